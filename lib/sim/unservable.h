/* The node pairs whose requests are blocked even on an empty network. */
#pragma once

#include "sweep.h"

enum {
    UNSERVABLE_MOST_TRIED = 5000
};

struct unservable {
    uint64_t pairs, tried; /* of the traffic; if they are many, some are tried at even steps */
    uint64_t at_any_rate;  /* of those tried: not even the lowest rate is served */
    uint64_t at_some_rate; /* the highest is not; these include the former */
    struct demand example; /* if there is any; one of the former if it can be */
    enum outcome outcome;  /* of the example */
};

/* Asks the algorithm `auto`, whose search is the most thorough. */
bool unservable_find(const struct sweep *sweep, struct unservable *found, struct error *error);

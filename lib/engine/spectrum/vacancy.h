/* Where the spectrum has room for a channel, whatever an algorithm would make of it. The searches
 * run for 64 first slots at once, one to a bit. */
#pragma once

#include "spectrum.h"

struct vacancy;

/* Channels of one width on one core: bit i of `starts` is the one from `first_slot` + i. */
struct slot_window {
    uint32_t core, first_slot;
    uint64_t starts;
    uint32_t width; /* with the guard; 0 fits anywhere */
    bool bidirectional;
};

struct vacancy_query {
    uint32_t source, destination;
    const bool *avoided; /* by link, or NULL */
    double most_impairment;
};

/* Borrows all three. `impairment` is by fibre. */
struct vacancy *vacancy_create(const struct graph *graph, const struct spectrum *spectrum,
                               const double *impairment);
void vacancy_destroy(struct vacancy *vacancy);

/* The least impairment of a route over links that are up on which a channel of `window` is free, or
 * infinity if there is none. Adds the work done to `*steps`. */
double vacancy_least_impairment(struct vacancy *vacancy, const struct slot_window *window,
                                const struct vacancy_query *query, uint64_t *steps);

/* Sets, by node, the channels of `window` that are free from that node to the end of some fibre of
 * `through`, and those that are free from the start of one to that node. */
void vacancy_spread(struct vacancy *vacancy, const struct slot_window *window,
                    const struct channel *through, uint64_t *upstream, uint64_t *downstream);

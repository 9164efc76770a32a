/* A lightpath as the controller records it, and a change to the set of them. */
#pragma once

#include "channel.h"
#include "demand.h"

struct lightpath {
    uint64_t id; /* never reused; 0 in a dry run */
    char *name;  /* or NULL */
    struct demand demand;
    char *algorithm;        /* NULL if the request gave the route */
    bool default_algorithm; /* the request named none */
    int64_t created_ms;     /* since 1970, UTC */
    struct channel *channel;
};

enum change_kind {
    CHANGE_CREATED,
    CHANGE_DELETED,
};

/* The unit that is committed to the store and then announced. */
struct change {
    enum change_kind kind;
    struct lightpath *lightpath;
};

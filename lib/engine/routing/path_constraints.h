/* What a request asks for beyond its ends and rate, with names looked up. */
#pragma once

#include "intent.h"

struct path_constraints {
    const bool *avoided; /* by link, or NULL */

    /* The limits of the route as a whole. */
    uint32_t via[CONSTRAINTS_MAX_VIA]; /* different nodes, in order, and neither of the ends */
    uint32_t via_count;
    uint32_t max_hops;
    uint64_t max_length_m;

    uint32_t format, core;       /* NO_INDEX: any */
    uint32_t low_slot, end_slot; /* the signal lies from the first, and below the second */
    uint32_t slots;              /* of the signal; 0: as its rate needs */
    double margin_db;            /* beyond the profile's */
};

/* Returns constraints that everything meets. */
static inline struct path_constraints path_constraints_none(void)
{
    return (struct path_constraints){.max_hops = UINT32_MAX,
                                     .max_length_m = UINT64_MAX,
                                     .format = NO_INDEX,
                                     .core = NO_INDEX,
                                     .end_slot = LP_MAX_SLOTS};
}

static inline bool path_constraints_limit_route(const struct path_constraints *constraints)
{
    return constraints->via_count || constraints->max_hops != UINT32_MAX ||
           constraints->max_length_m != UINT64_MAX;
}

/* Returns `constraints` without all that they say of the route. */
static inline struct path_constraints
path_constraints_of_spectrum(const struct path_constraints *constraints)
{
    struct path_constraints rest = *constraints;
    rest.avoided = NULL;
    rest.via_count = 0;
    rest.max_hops = UINT32_MAX;
    rest.max_length_m = UINT64_MAX;
    return rest;
}

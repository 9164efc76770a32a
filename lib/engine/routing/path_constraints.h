/* What a request asks for beyond its ends and rate, with names looked up. */
#pragma once

#include "intent.h"
#include "profile.h"

struct path_constraints {
    const bool *avoided; /* by link, or NULL */

    /* The limits of the route as a whole. */
    uint32_t via[CONSTRAINTS_MAX_VIA]; /* different nodes, in order, and neither of the ends */
    uint32_t via_count;
    uint32_t max_hops;
    uint64_t max_length_m;

    uint64_t formats;            /* a bit for each of the profile's that it may have */
    uint32_t core;               /* NO_INDEX: any */
    uint32_t low_half, end_half; /* the signal lies between these, in half slots */
    bool shifted;                /* and begins in the middle of a slot */
    uint32_t slots;              /* of the signal; 0: as its rate needs */
    double margin_db;            /* beyond the profile's */
};

/* Returns constraints that everything meets. */
static inline struct path_constraints path_constraints_none(void)
{
    return (struct path_constraints){.max_hops = UINT32_MAX,
                                     .max_length_m = UINT64_MAX,
                                     .formats = ALL_FORMATS,
                                     .core = NO_INDEX,
                                     .end_half = 2 * LP_MAX_SLOTS};
}

/* The slots that the signal may have. Those of a shifted one begin half a slot higher. */
static inline struct slot_range path_constraints_window(const struct path_constraints *constraints)
{
    uint32_t shift = constraints->shifted, end = constraints->end_half;
    return (struct slot_range){(constraints->low_half + 1 - shift) / 2,
                               end ? (end - shift) / 2 : 0};
}

/* Whether a shifted signal has more room than one in whole slots. */
static inline bool path_constraints_invite_shift(const struct path_constraints *constraints)
{
    return constraints->low_half % 2 && constraints->end_half % 2;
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

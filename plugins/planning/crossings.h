/* The ways in which each demand can cross a few chosen fibres, over all routes. */
#pragma once

#include "problem.h"

enum {
    MOST_CHOSEN = 64
};

/* It stands for all routes that take at least these fibres and at least so many slots. */
struct crossing {
    uint64_t fibres; /* a bit for each that is chosen */
    uint32_t width;
    struct lp_route route; /* one of them */
};

struct crossings {
    struct crossing *items; /* by fibres and then by width; none is needless beside another */
    uint32_t count;
};

/* Returns them by demand. `bits` has, by fibre, its bit or 0. Routes that cost more than `slack`
 * above their demand's least price are left out. Returns NULL if there are too many, or the time is
 * up. */
struct crossings *crossings_find(struct problem *problem, const uint64_t *bits, double slack);

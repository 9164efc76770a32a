/* The routes that have room, cheapest first: an A* search whose partial routes carry their free
 * slots. The cost of a route is the price of its fibres times the slots that its format needs.
 *
 * To be quick it prunes, and so may miss a route; last_resort.h does not. */
#pragma once

#include "frontier.h"
#include "partial_route.h"

struct cheapest {
    const struct route_space *space;
    const double *price, *price_to_go; /* by fibre, by node */
    struct frontier frontier;
    uint64_t **free; /* by fibre: its row, once asked for */
    struct visits {
        uint32_t count;
        uint64_t
            starts[]; /* a row: where the blocks of the partial routes that came here could begin */
    } * *visits;      /* by node */
    uint64_t *starts; /* a row: where a block fits along the partial route that came last */
    double haste;
    uint64_t steps;
};

struct cheapest cheapest_begin(const struct route_space *space, const double *price,
                               const double *price_to_go);

/* Returns the next partial route that ends at the destination, with its free slots as its row; or
 * NULL if there is none that costs at most `limit`. The limit must not rise from call to call. */
const struct partial_route *cheapest_next(struct cheapest *search, double limit);

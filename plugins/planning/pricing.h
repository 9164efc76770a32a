/* The cheapest way to serve a demand when each slot of a fibre has a price: over all routes, each
 * in the highest format that it can carry. */
#pragma once

#include "problem.h"

struct pricing;

struct pricing *pricing_create(struct problem *problem);

/* Searches from `source` for demands with this direction. Borrows `prices`, which are by fibre.
 * Returns false if the search outgrew its memory, and so proves nothing. */
bool pricing_search(struct pricing *pricing, const double *prices, uint32_t source,
                    bool bidirectional);

/* Returns a cost that no route of `demand`, which fits the last search, is below. Sets `route` to
 * the one that has it, valid until the next call. */
double pricing_cheapest(struct pricing *pricing, const struct lp_demand *demand,
                        struct lp_route *route);

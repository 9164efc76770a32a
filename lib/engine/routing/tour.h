/* Routes without loops that pass given nodes in order and keep to a length and a number of hops,
 * cheapest first.
 *
 * That problem is NP-hard. This is a best-first search over partial routes, guided and pruned by
 * the distances that remain. It stays polynomial by going on from only so many ways into each node,
 * and says when that made it pass some over. */
#pragma once

#include "arena.h"
#include "constraints.h"
#include "search.h"
#include "work.h"

struct tour_query {
    const struct graph *graph;
    struct search *search;
    struct work *work;
    struct arena *memory; /* holds the tour and its routes */
    uint32_t source, destination;
    const uint64_t *costs;
    const bool *usable;
    const struct constraints *constraints;
};

struct tour;

/* Borrows what `query` points to. */
struct tour *tour_begin(const struct tour_query *query);

/* Returns NULL if there is no such route, or the work ran out. */
const struct lp_route *tour_nth(struct tour *tour, uint32_t index);

/* Whether routes may have been passed over. */
bool tour_gave_up(const struct tour *tour);

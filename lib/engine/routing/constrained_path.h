/* Routes without loops that pass given nodes in order and keep to a length and a number of hops,
 * cheapest first.
 *
 * That problem is NP-hard. This is a best-first search over partial routes, guided and pruned by
 * the distances that remain. It stays polynomial by going on from only so many ways into each node,
 * and says when that made it pass some over. */
#pragma once

#include "arena.h"
#include "path_constraints.h"
#include "search.h"
#include "work.h"

struct constrained_path_query {
    const struct graph *graph;
    struct search *search;
    struct work *work;
    struct arena *memory; /* holds the search and its routes */
    uint32_t source, destination;
    const uint64_t *costs;
    const bool *usable;
    const struct path_constraints *constraints;
};

struct constrained_paths;

/* Borrows what `query` points to. */
struct constrained_paths *constrained_path_begin(const struct constrained_path_query *query);

/* Returns NULL if there is no such route, or the work ran out. */
const struct lp_route *constrained_path_nth(struct constrained_paths *paths, uint32_t index);

/* Whether routes may have been passed over. */
bool constrained_path_gave_up(const struct constrained_paths *paths);

/* One shortest-path search at a time over a graph: Dijkstra's, or A* when given estimates.
 * Among routes of equal cost the same one is found with or without estimates. */
#pragma once

#include "graph.h"

#define SEARCH_UNREACHABLE UINT64_MAX

struct search;

/* Borrows `graph`. */
struct search *search_create(const struct graph *graph);
void search_destroy(struct search *search);

/* Starts a new search, with nothing excluded. */
void search_begin(struct search *search);
void search_exclude_node(struct search *search, uint32_t node);
void search_exclude_fibre(struct search *search, uint32_t fibre);

struct search_query {
    uint32_t source, destination;
    const uint64_t *costs;     /* by fibre, each above 0 */
    const bool *usable;        /* by fibre */
    const uint64_t *estimates; /* NULL, or what search_distances_to gave for the same costs */
};

struct search_result {
    struct lp_route route; /* no hops if there is none; valid until the next search */
    uint64_t cost;
    uint64_t steps; /* the work done */
};

struct search_result search_run(struct search *search, const struct search_query *query);

/* Sets `distances`, by node, to the least cost of reaching `destination`. Returns the work done. */
uint64_t search_distances_to(struct search *search, uint32_t destination, const uint64_t *costs,
                             const bool *usable, uint64_t *distances);

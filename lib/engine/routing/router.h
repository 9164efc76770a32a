/* Shortest routes, k shortest routes and routes round links, with a cache of bounded size.
 * These are the routing functions of lp_host, which documents them. */
#pragma once

#include "graph.h"
#include "work.h"

enum {
    ROUTER_CACHE_BYTES = 64 << 20
};

struct router;

struct route_query {
    uint32_t source, destination;
    enum lp_order order;
};

struct router_counters {
    uint64_t hits, misses; /* routes answered from the cache, and by a search */
};

/* Borrows `graph`, `usable`, which is by fibre, and `work`, to which every search is charged. */
struct router *router_create(const struct graph *graph, const bool *usable, struct work *work,
                             size_t cache_bytes);
void router_destroy(struct router *router);

/* Ends the life of all routes returned so far, and empties the cache if it has outgrown its size.
 */
void router_begin_request(struct router *router);

/* Charges later searches to another `work`. */
void router_charge(struct router *router, struct work *work);

/* Empties the cache, as it must be after `usable` has changed. */
void router_forget(struct router *router);

/* The costs, by fibre, that stand for `order`. */
const uint64_t *router_costs(const struct router *router, enum lp_order order);

const struct lp_route *router_nth_between(struct router *router, uint32_t source,
                                          uint32_t destination, enum lp_order order,
                                          uint32_t index);

/* Inline, since passing a query whole would stall the processor on the hot path. */
static inline const struct lp_route *router_nth(struct router *router, struct route_query query,
                                                uint32_t index)
{
    return router_nth_between(router, query.source, query.destination, query.order, index);
}

const struct lp_route *router_without(struct router *router, struct route_query query,
                                      const uint32_t *links, uint32_t link_count);

/* With `costs` NULL, query.order decides. */
const struct lp_route *router_cheapest(struct router *router, struct route_query query,
                                       const uint64_t *costs, const uint32_t *links,
                                       uint32_t link_count);

struct router_counters router_counters(const struct router *router);

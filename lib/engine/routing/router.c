/* The k shortest routes come from Yen's algorithm, one at a time as they are asked for, with
 * Lawler's partition: each route stands for the set of routes that share its first `fixed` fibres
 * and then take none of its `banned` ones. Those sets are disjoint, so no route comes twice. */
#include "router.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "arena.h"
#include "search.h"

enum {
    RECENT_RANKINGS = 2048
};

struct ban {
    const struct ban *next;
    uint32_t fibre;
};

struct ranked_route {
    struct lp_route route;
    uint64_t cost;
    uint32_t fixed;
    const struct ban *banned;
    struct ranked_route *next_candidate;
};

/* The routes of one query. */
struct ranking {
    struct route_query query;
    uint32_t count, capacity;
    struct ranked_route **routes;    /* the shortest, in order */
    struct ranked_route *candidates; /* the best route of each set that is left */
    uint32_t next_branch;            /* the hop at which to branch off the last route next */
};

struct router {
    const struct graph *graph;
    const bool *usable;
    struct work *work;
    struct search *search;
    uint64_t *costs[2]; /* by order, then fibre */
    struct router_counters counters;

    size_t cache_bytes;
    struct arena cache, request;
    struct map rankings, detours;
    struct ranking *recent[RECENT_RANKINGS]; /* a quick way past the map */

    struct arena distance_memory;
    uint64_t **distances[2]; /* by order, then destination; NULL until needed */
};

struct router *router_create(const struct graph *graph, const bool *usable, struct work *work,
                             size_t cache_bytes)
{
    struct router *router = xmalloc(sizeof *router);
    *router = (struct router){
        .graph = graph,
        .usable = usable,
        .work = work,
        .search = search_create(graph),
        .cache_bytes = cache_bytes,
    };
    for (int order = LP_BY_KM; order <= LP_BY_HOPS; order++) {
        router->costs[order] = xcalloc(graph->fibre_count, sizeof(uint64_t));
        router->distances[order] = xcalloc(graph->node_count, sizeof(uint64_t *));
    }
    /* One number holds both criteria: a route has under 2^14 hops and under 2^40 metres. */
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        uint64_t length_m = graph->fibres[fibre].length_m;
        router->costs[LP_BY_KM][fibre] = length_m << 16 | 1;
        router->costs[LP_BY_HOPS][fibre] = (uint64_t)1 << 42 | length_m;
    }
    return router;
}

void router_charge(struct router *router, struct work *work)
{
    router->work = work;
}

void router_forget(struct router *router)
{
    arena_free(&router->cache);
    map_clear(&router->rankings);
    map_clear(&router->detours);
    memset(router->recent, 0, sizeof router->recent);
}

void router_destroy(struct router *router)
{
    if (!router)
        return;
    router_forget(router);
    for (int order = LP_BY_KM; order <= LP_BY_HOPS; order++) {
        free(router->costs[order]);
        free(router->distances[order]);
    }
    arena_free(&router->request);
    arena_free(&router->distance_memory);
    search_destroy(router->search);
    free(router);
}

void router_begin_request(struct router *router)
{
    if (router->request.bytes)
        arena_reset(&router->request);
    if (router->cache.bytes > router->cache_bytes)
        router_forget(router);
}

const uint64_t *router_costs(const struct router *router, enum lp_order order)
{
    return router->costs[order];
}

struct router_counters router_counters(const struct router *router)
{
    return router->counters;
}

/* The distances to the destination, which guide a search. NULL once they fill their memory. */
static const uint64_t *estimates_for(struct router *router, struct route_query query)
{
    uint64_t **distances = &router->distances[query.order][query.destination];
    if (!*distances && router->distance_memory.bytes < router->cache_bytes) {
        *distances =
            arena_alloc(&router->distance_memory, router->graph->node_count * sizeof **distances);
        work_spend(router->work, search_distances_to(router->search, query.destination,
                                                     router->costs[query.order],
                                                     router->graph->present, *distances));
    }
    return *distances;
}

/* Begins a guided search. The caller adds exclusions, then runs it. */
static struct search_query begin_search(struct router *router, struct route_query query)
{
    const uint64_t *estimates = estimates_for(router, query);
    search_begin(router->search);
    return (struct search_query){query.source, query.destination, router->costs[query.order],
                                 router->usable, estimates};
}

static struct search_result run_search(struct router *router, const struct search_query *query)
{
    struct search_result found = search_run(router->search, query);
    work_spend(router->work, found.steps + found.route.hops);
    return found;
}

/* Adds as a candidate the best route that begins with `root` and then takes no `banned` fibre. */
static void add_candidate(struct router *router, struct ranking *ranking, struct lp_route root,
                          const struct ban *banned)
{
    struct search_query query = begin_search(router, ranking->query);
    uint64_t root_cost = 0;
    for (uint32_t hop = 0; hop < root.hops; hop++) {
        search_exclude_node(router->search, query.source);
        query.source = router->graph->fibres[root.fibres[hop]].to;
        root_cost += query.costs[root.fibres[hop]];
    }
    for (const struct ban *ban = banned; ban; ban = ban->next)
        search_exclude_fibre(router->search, ban->fibre);
    work_spend(router->work, root.hops);
    struct search_result spur = run_search(router, &query);
    if (!spur.route.hops)
        return;

    uint32_t hops = root.hops + spur.route.hops;
    struct ranked_route *added =
        arena_alloc(&router->cache, sizeof *added + hops * sizeof(uint32_t));
    uint32_t *fibres = (uint32_t *)(added + 1);
    for (uint32_t hop = 0; hop < hops; hop++)
        fibres[hop] = hop < root.hops ? root.fibres[hop] : spur.route.fibres[hop - root.hops];
    *added = (struct ranked_route){
        {fibres, hops}, root_cost + spur.cost, root.hops, banned, ranking->candidates};
    ranking->candidates = added;
}

/* Splits the rest of the last route's set by the hop at which each route leaves it. If the work
 * runs out, returns false, and goes on from there next time. */
static bool branch(struct router *router, struct ranking *ranking)
{
    const struct ranked_route *last = ranking->routes[ranking->count - 1];
    for (; ranking->next_branch < last->route.hops; ranking->next_branch++) {
        if (work_exhausted(router->work))
            return false;
        uint32_t hop = ranking->next_branch;
        struct ban ban = {hop == last->fixed ? last->banned : NULL, last->route.fibres[hop]};
        add_candidate(router, ranking, (struct lp_route){last->route.fibres, hop},
                      arena_copy(&router->cache, &ban, sizeof ban));
    }
    return true;
}

/* Ranks one more route. Returns false if there is none, or the work ran out. */
static bool extend(struct router *router, struct ranking *ranking)
{
    if ((ranking->count && !branch(router, ranking)) || !ranking->candidates)
        return false;
    struct ranked_route **best = &ranking->candidates;
    for (struct ranked_route **at = best; *at; at = &(*at)->next_candidate) {
        if ((*at)->cost <= (*best)->cost)
            best = at;
        work_spend(router->work, 1);
    }
    if (ranking->count == ranking->capacity) {
        struct ranked_route **old = ranking->routes;
        ranking->capacity = 2 * ranking->capacity + 4;
        ranking->routes = arena_alloc(&router->cache, ranking->capacity * sizeof *old);
        for (uint32_t i = 0; i < ranking->count; i++)
            ranking->routes[i] = old[i];
    }
    ranking->routes[ranking->count++] = *best;
    ranking->next_branch = (*best)->fixed;
    *best = (*best)->next_candidate;
    return true;
}

static struct ranking **recent_ranking(struct router *router, uint32_t source, uint32_t destination,
                                       enum lp_order order)
{
    return &router->recent[(2 * (source * router->graph->node_count + destination) + order) %
                           RECENT_RANKINGS];
}

static struct ranking *find_ranking(struct router *router, struct route_query query)
{
    const union map_value *found = map_find(&router->rankings, &query, sizeof query);
    if (found)
        return found->pointer;
    if (work_exhausted(router->work))
        return NULL;
    struct ranking *ranking =
        arena_copy(&router->cache, &(struct ranking){.query = query}, sizeof *ranking);
    map_add(&router->rankings, &ranking->query, sizeof query)->pointer = ranking;
    add_candidate(router, ranking, (struct lp_route){0}, NULL);
    return ranking;
}

__attribute__((noinline)) static const struct lp_route *
rank_up_to(struct router *router, struct route_query query, uint32_t index)
{
    uint64_t work_before = router->work->done;
    struct ranking *ranking = find_ranking(router, query);
    *recent_ranking(router, query.source, query.destination, query.order) = ranking;
    if (!ranking)
        return NULL;
    while (ranking->count <= index && extend(router, ranking))
        continue;
    ++*(router->work->done == work_before ? &router->counters.hits : &router->counters.misses);
    return index < ranking->count ? &ranking->routes[index]->route : NULL;
}

const struct lp_route *router_nth_between(struct router *router, uint32_t source,
                                          uint32_t destination, enum lp_order order, uint32_t index)
{
    const struct ranking *ranking = *recent_ranking(router, source, destination, order);
    if (!ranking || ranking->query.source != source || ranking->query.destination != destination ||
        index >= ranking->count)
        return rank_up_to(router, (struct route_query){source, destination, order}, index);
    router->counters.hits++;
    return &ranking->routes[index]->route;
}

/* Runs a search that has begun, without `links`, and keeps its route in `memory`. */
static struct lp_route *search_without(struct router *router, const struct search_query *query,
                                       const uint32_t *links, uint32_t link_count,
                                       struct arena *memory)
{
    for (uint32_t i = 0; i < link_count; i++) {
        search_exclude_fibre(router->search, 2 * links[i]);
        search_exclude_fibre(router->search, 2 * links[i] + 1);
    }
    router->counters.misses++;
    struct lp_route route = run_search(router, query).route;
    if (!route.hops)
        return NULL;
    route.fibres = arena_copy(memory, route.fibres, route.hops * sizeof *route.fibres);
    return arena_copy(memory, &route, sizeof route);
}

/* Sorts `links` into `set` without repeats. Returns their number. */
static uint32_t make_set(uint32_t *set, const uint32_t *links, uint32_t link_count)
{
    uint32_t size = 0;
    for (uint32_t i = 0; i < link_count; i++) {
        uint32_t at = size;
        while (at && set[at - 1] > links[i])
            at--;
        if (at && set[at - 1] == links[i])
            continue;
        memmove(set + at + 1, set + at, (size++ - at) * sizeof *set);
        set[at] = links[i];
    }
    return size;
}

const struct lp_route *router_without(struct router *router, struct route_query query,
                                      const uint32_t *links, uint32_t link_count)
{
    if (!link_count)
        return router_nth(router, query, 0);
    struct detour_key {
        struct route_query query;
        uint32_t links[];
    } *key = arena_alloc(&router->request, sizeof *key + link_count * sizeof *links);
    key->query = query;
    size_t size = sizeof *key + make_set(key->links, links, link_count) * sizeof *links;

    const union map_value *found = map_find(&router->detours, key, size);
    if (found) {
        router->counters.hits++;
        return found->pointer;
    }
    if (work_exhausted(router->work))
        return NULL;
    struct search_query search = begin_search(router, query);
    struct lp_route *route = search_without(router, &search, links, link_count, &router->cache);
    map_add(&router->detours, arena_copy(&router->cache, key, size), size)->pointer = route;
    return route;
}

const struct lp_route *router_cheapest(struct router *router, struct route_query query,
                                       const uint64_t *costs, const uint32_t *links,
                                       uint32_t link_count)
{
    if (work_exhausted(router->work))
        return NULL;
    struct search_query search = {query.source, query.destination,
                                  costs ? costs : router->costs[query.order], router->usable, NULL};
    search_begin(router->search);
    return search_without(router, &search, links, link_count, &router->request);
}

/* Two routes that share no link, by the algorithm of Suurballe (1974): the second search may go
 * backwards over the first route, and such links cancel out. */
#include "engine_private.h"

#include <string.h>

struct lp_route disjoint_find(struct engine *engine, uint32_t *fibres)
{
    const struct graph *graph = &engine->graph;
    const struct lp_request *request = &engine->attempt.request;
    size_t count = graph->fibre_count;
    uint64_t *costs =
        arena_copy(&engine->scratch, router_costs(engine->router, LP_BY_KM), count * sizeof *costs);
    uint64_t *left = arena_alloc(&engine->scratch, graph->node_count * sizeof *left);
    bool *usable = arena_copy(&engine->scratch, request->usable, count * sizeof *usable);
    bool *used =
        memset(arena_alloc(&engine->scratch, count * sizeof *used), 0, count * sizeof *used);
    work_spend(&engine->work,
               3 * search_distances_to(engine->search, request->destination, costs, usable, left));

    /* Less the progress that it makes, no fibre costs under nothing, and the first route is free.
     */
    for (uint32_t fibre = 0; fibre < count; fibre++) {
        const struct lp_fibre *each = &graph->fibres[fibre];
        usable[fibre] &= left[each->to] != SEARCH_UNREACHABLE;
        costs[fibre] =
            usable[fibre] ? 4 * (costs[fibre] + left[each->to] - left[each->from]) + 1 : 1;
    }
    struct search_query query = {request->source, request->destination, costs, usable, NULL};
    for (int pass = 0; pass < 2; pass++) {
        search_begin(engine->search);
        struct lp_route found = search_run(engine->search, &query).route;
        if (!found.hops)
            return found;
        for (uint32_t hop = 0; hop < found.hops; hop++) {
            uint32_t fibre = found.fibres[hop], back = lp_reverse_of(fibre);
            used[fibre] = !used[back];
            used[back] = usable[fibre] = false;
            usable[back] = true;
            costs[back] = 1;
        }
    }
    query.usable = used;
    search_begin(engine->search);
    struct lp_route route = search_run(engine->search, &query).route;
    route.fibres = route.hops ? memcpy(fibres, route.fibres, route.hops * sizeof *fibres) : NULL;
    return route;
}

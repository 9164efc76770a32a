/* Cutting a route into segments at nodes that have regenerators free. */
#include "engine_private.h"

struct lp_route cutting_part(const struct lp_route *route, uint32_t first_hop, uint32_t end_hop)
{
    return (struct lp_route){route->fibres + first_hop, end_hop - first_hop};
}

bool cutting_can_regenerate(const struct engine *engine, uint32_t node)
{
    return pools_spare(engine->pools, node, POOL_REGENERATOR_INPUTS) &&
           pools_spare(engine->pools, node, POOL_REGENERATOR_OUTPUTS);
}

uint32_t cutting_try(struct engine *engine, const struct lp_route *segment, struct cuts cuts,
                     const struct lp_placement *wanted)
{
    struct attempt *attempt = &engine->attempt;
    const struct lp_fibre *fibres = engine->graph.fibres;
    attempt->cuts = cuts;
    attempt->most_carriers = pools_most_carriers(
        engine->pools, pools_at(fibres[segment->fibres[0]].from,
                                fibres[segment->fibres[segment->hops - 1]].to, cuts));
    struct lp_placement placement = *wanted;
    placement.route = *segment;
    work_spend(&engine->work, segment->hops);
    return placement_first_fit(engine, &placement) ? attempt->menu.width[placement.format] : 0;
}

/* The best way to a node of the route, with a cut there. */
struct stop {
    uint32_t segments, before; /* the latter is the hop at which the last one begins */
    uint64_t slots;            /* on all fibres together */
};

static bool is_better(struct stop a, struct stop b)
{
    return a.segments != b.segments ? a.segments < b.segments : a.slots < b.slots;
}

static double widest_budget(const struct menu *menu)
{
    double widest = -HUGE_VAL;
    for (uint32_t place = 0; place < menu->count; place++)
        widest = fmax(widest, menu->budget[place]);
    return widest;
}

static void reach_stop(struct engine *engine, const struct lp_route *route, uint32_t end,
                       const struct lp_placement *wanted, struct stop *stops)
{
    double left = widest_budget(&engine->attempt.menu) * (1 + 1e-9);
    for (uint32_t first = end; first-- && !work_exhausted(&engine->work);) {
        left -= engine->qot.impairment[route->fibres[first]];
        if (left < 0)
            return;
        if (stops[first].segments >= stops[end].segments)
            continue;
        struct lp_route segment = cutting_part(route, first, end);
        uint64_t width =
            cutting_try(engine, &segment, (struct cuts){first > 0, end < route->hops}, wanted);
        struct stop stop = {stops[first].segments + 1, first,
                            stops[first].slots + width * segment.hops};
        if (width && is_better(stop, stops[end]))
            stops[end] = stop;
    }
}

static bool is_stop(const struct engine *engine, const struct lp_route *route, uint32_t hop)
{
    return hop == route->hops ||
           cutting_can_regenerate(engine, engine->graph.fibres[route->fibres[hop]].from);
}

/* Leaves the attempt with the reason why no segment goes on from the last node that is reached. */
static void explain_gap(struct engine *engine, const struct lp_route *route,
                        const struct lp_placement *wanted, const struct stop *stops)
{
    struct attempt *attempt = &engine->attempt;
    uint32_t first = route->hops - 1;
    while (stops[first].segments == NO_INDEX)
        first--;
    uint32_t end = first + 1;
    attempt->busy_regenerator = NO_INDEX;
    for (; !is_stop(engine, route, end); end++) {
        uint32_t node = engine->graph.fibres[route->fibres[end]].from;
        if (engine->pools[node].size[POOL_REGENERATOR_INPUTS])
            attempt->busy_regenerator = node;
    }
    struct lp_route segment = cutting_part(route, first, end);
    attempt->reason = REJECT_NONE;
    cutting_try(engine, &segment, (struct cuts){first > 0, end < route->hops}, wanted);
}

uint32_t cutting_find(struct engine *engine, const struct lp_route *route,
                      const struct lp_placement *wanted, uint32_t *ends)
{
    struct stop *stops = arena_alloc(&engine->scratch, (route->hops + 1) * sizeof *stops);
    stops[0] = (struct stop){0};
    for (uint32_t end = 1; end <= route->hops; end++) {
        stops[end] = (struct stop){.segments = NO_INDEX};
        if (is_stop(engine, route, end))
            reach_stop(engine, route, end, wanted, stops);
    }
    uint32_t count = stops[route->hops].segments;
    if (count == NO_INDEX) {
        explain_gap(engine, route, wanted, stops);
        return 0;
    }
    for (uint32_t end = route->hops, i = count; i--; end = stops[end].before)
        ends[i] = end;
    return count;
}

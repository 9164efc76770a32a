/* The functions that plugins call. Each checks its arguments: a wrong one fails the request, and
 * touches no memory that it should not. */
#include "engine_private.h"

#include <string.h>

static struct engine *engine_of(struct lp_host *host)
{
    return (struct engine *)host;
}

/* Returns `condition`. If it is false, records how the plugin went wrong and ends its work. */
static bool require(struct engine *engine, bool condition, const char *misuse)
{
    if (!condition) {
        engine->attempt.misuse = misuse;
        engine->work.done = UINT64_MAX;
    }
    return condition;
}

static inline bool valid_query(struct engine *engine, struct route_query query,
                               const uint32_t *links, uint32_t link_count)
{
    uint32_t nodes = engine->graph.node_count;
    bool links_exist = links || !link_count;
    for (uint32_t i = 0; links_exist && i < link_count; i++)
        links_exist = links[i] < engine->network->link_count;
    return require(engine,
                   query.source < nodes && query.destination < nodes && query.order <= LP_BY_HOPS &&
                       links_exist,
                   "asked for a route with a node, link or order that does not exist");
}

static bool has_request_ends(const struct engine *engine, uint32_t source, uint32_t destination)
{
    return source == engine->attempt.request.source &&
           destination == engine->attempt.request.destination;
}

/* Whether the limits of the request's route apply to `query`. */
static bool is_constrained(const struct engine *engine, struct route_query query)
{
    return engine->attempt.limits_route &&
           has_request_ends(engine, query.source, query.destination);
}

/* Returns `route`, which the router has made for `query`, so that first fit need not check it. */
static inline const struct lp_route *note_own(struct engine *engine, struct route_query query,
                                              const struct lp_route *route)
{
    engine->attempt.own_route =
        has_request_ends(engine, query.source, query.destination) ? route : NULL;
    return route;
}

static const struct lp_route *nth_route(struct lp_host *host, uint32_t source, uint32_t destination,
                                        enum lp_order order, uint32_t index)
{
    struct engine *engine = engine_of(host);
    struct route_query query = {source, destination, order};
    if (!valid_query(engine, query, NULL, 0))
        return NULL;
    if (is_constrained(engine, query))
        return narrowing_nth_constrained_path(engine, order, index);
    return note_own(engine, query, router_nth(engine->attempt.router, query, index));
}

static const struct lp_route *route_without(struct lp_host *host, uint32_t source,
                                            uint32_t destination, enum lp_order order,
                                            const uint32_t *links, uint32_t link_count)
{
    struct engine *engine = engine_of(host);
    struct route_query query = {source, destination, order};
    if (!valid_query(engine, query, links, link_count))
        return NULL;
    if (is_constrained(engine, query))
        return narrowing_cheapest_constrained_path(engine, router_costs(engine->router, order),
                                                   links, link_count);
    return note_own(engine, query,
                    router_without(engine->attempt.router, query, links, link_count));
}

static bool valid_costs(struct engine *engine, const uint64_t *costs)
{
    uint64_t bits = 0;
    for (uint32_t fibre = 0; costs && fibre < engine->graph.fibre_count; fibre++)
        bits |= costs[fibre] - 1;
    return require(engine, bits >> 48 == 0, "gave a fibre a cost outside 1 to 2^48");
}

static const struct lp_route *cheapest_route(struct lp_host *host, uint32_t source,
                                             uint32_t destination, const uint64_t *costs,
                                             const uint32_t *links, uint32_t link_count)
{
    struct engine *engine = engine_of(host);
    struct route_query query = {source, destination, LP_BY_KM};
    if (!valid_query(engine, query, links, link_count) || !valid_costs(engine, costs))
        return NULL;
    if (is_constrained(engine, query))
        return narrowing_cheapest_constrained_path(
            engine, costs ? costs : router_costs(engine->router, LP_BY_KM), links, link_count);
    return router_cheapest(engine->attempt.router, query, costs, links, link_count);
}

static bool allows_core(const struct engine *engine, uint32_t core)
{
    const struct path_constraints *constraints = engine->attempt.constraints;
    return !constraints || constraints->core == NO_INDEX || constraints->core == core;
}

static void clear_mask(const struct engine *engine, uint64_t *mask)
{
    memset(mask, 0, engine->spectrum.words * sizeof *mask);
}

static void free_slots(struct lp_host *host, uint32_t fibre, uint32_t core, uint64_t *mask)
{
    struct engine *engine = engine_of(host);
    if (require(engine, fibre < engine->graph.fibre_count && core < engine->graph.cores,
                "asked for the slots of a fibre or core that does not exist") &&
        engine->attempt.request.usable[fibre] && allows_core(engine, core))
        attempt_find_free(engine, &(struct lp_route){&fibre, 1}, core, mask);
    else
        clear_mask(engine, mask);
}

/* Whether the request may take `route`, which may be NULL. */
static inline bool allows_route(struct engine *engine, const struct lp_route *route)
{
    struct error ignored;
    return route &&
           require(engine,
                   route == engine->attempt.own_route ||
                       placement_check_route(engine, route, &ignored),
                   "asked for slots on a route that does not join the request's ends") &&
           (!engine->attempt.constraints || narrowing_admits_route(engine, route));
}

static bool allows_route_and_core(struct engine *engine, const struct lp_route *route,
                                  uint32_t core)
{
    return require(engine, core < engine->graph.cores,
                   "asked for the slots of a core that does not exist") &&
           allows_route(engine, route) && allows_core(engine, core);
}

static void route_slots(struct lp_host *host, const struct lp_route *route, uint32_t core,
                        uint64_t *mask)
{
    struct engine *engine = engine_of(host);
    if (allows_route_and_core(engine, route, core))
        attempt_find_free(engine, route, core, mask);
    else
        clear_mask(engine, mask);
}

static void first_slots(struct lp_host *host, const struct lp_route *route, uint32_t core,
                        uint64_t *mask)
{
    struct engine *engine = engine_of(host);
    if (allows_route_and_core(engine, route, core))
        placement_find_first_slots(engine, route, core, mask);
    else
        clear_mask(engine, mask);
}

static bool first_fit(struct lp_host *host, const struct lp_route *route,
                      struct lp_placement *placement)
{
    struct engine *engine = engine_of(host);
    return allows_route(engine, route) && placement_first_fit_on(engine, route, placement);
}

static bool fit_at(struct lp_host *host, const struct lp_route *route, uint32_t core,
                   uint32_t first_slot, struct lp_placement *placement)
{
    struct engine *engine = engine_of(host);
    if (!allows_route_and_core(engine, route, core) || first_slot >= engine->graph.slots)
        return false;
    struct lp_placement found = {*route, NO_INDEX, core, first_slot};
    attempt_align(engine, &found);
    if (!placement_first_fit(engine, &found))
        return false;
    *placement = found;
    return true;
}

static bool check(struct lp_host *host, const struct lp_placement *proposal)
{
    struct engine *engine = engine_of(host);
    struct lp_placement aligned = *proposal, *placement = &aligned;
    attempt_align(engine, placement);
    struct error ignored;
    if (!placement_check_shape(engine, placement, false, &ignored))
        return false;
    work_spend(&engine->work, placement->route.hops);
    if (engine->attempt.constraints && !(narrowing_admits_spectrum(engine, placement) &&
                                         narrowing_admits_route(engine, &placement->route)))
        return false;
    placement_to_channel(engine, placement, engine->candidate);
    enum reject_reason reason = placement_judge(engine, engine->candidate);
    if (reason)
        placement_reject(engine, reason, placement);
    return !reason;
}

static double draw_random(struct lp_host *host)
{
    struct engine *engine = engine_of(host);
    struct attempt *attempt = &engine->attempt;
    if (!attempt->drew_random)
        attempt->random = random_stream(engine->seed, attempt->request.number);
    attempt->drew_random = true;
    return random_unit(&attempt->random);
}

static void *scratch(struct lp_host *host, size_t count, size_t size)
{
    return memset(arena_alloc(&engine_of(host)->scratch, count * size), 0, count * size);
}

static bool spend(struct lp_host *host, uint64_t steps)
{
    return work_spend(&engine_of(host)->work, steps);
}

static void fail_request(struct lp_host *host, const char *message)
{
    struct engine *engine = engine_of(host);
    require(engine, false, arena_printf(&engine->scratch, "failed: %s", message ? message : ""));
}

void host_init(struct lp_host *host, const struct lp_network *network)
{
    *host = (struct lp_host){
        .network = network,
        .nth_route = nth_route,
        .route_without = route_without,
        .cheapest_route = cheapest_route,
        .free_slots = free_slots,
        .first_fit = first_fit,
        .check = check,
        .random = draw_random,
        .scratch = scratch,
        .spend = spend,
        .route_slots = route_slots,
        .first_slots = first_slots,
        .fit_at = fit_at,
        .fail_request = fail_request,
    };
}

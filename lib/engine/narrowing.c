/* Constraints, as the view that a plugin gets: fewer usable fibres, fewer free slots, smaller
 * budgets, and routes that keep the limits. */
#include "engine_private.h"

#include <string.h>

static double noise_share(const struct path_constraints *constraints)
{
    return constraints->margin_db > 0 ? from_db(-constraints->margin_db) : 1;
}

bool narrowing_limit_formats(const struct engine *engine,
                             const struct path_constraints *constraints, uint32_t *width,
                             double *budget)
{
    const struct profile *profile = &engine->profile;
    double share = noise_share(constraints);
    bool any = false;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        bool allowed = constraints->format == NO_INDEX || constraints->format == format;
        if (constraints->slots) {
            allowed &= width[format] <= constraints->slots + profile->guard_slots;
            width[format] = constraints->slots + profile->guard_slots;
        }
        budget[format] = allowed ? qot_budget(&engine->qot, format, share) : -HUGE_VAL;
        any |= allowed;
    }
    return any;
}

static bool narrow_formats(struct engine *engine, const struct path_constraints *constraints,
                           struct error *error)
{
    struct attempt *attempt = &engine->attempt;
    if (constraints->margin_db > 0 && engine->profile.qot == QOT_REACH)
        return fail(error, ERROR_INVALID, "a least margin needs a GN model, and this is \"reach\"");
    attempt->noise_share = noise_share(constraints);
    engine->view.budget = attempt->budget;
    return narrowing_limit_formats(engine, constraints, attempt->width, attempt->budget) ||
           fail(error, ERROR_INVALID, "%.15g Gb/s do not fit in %u slot%s", attempt->request.gbps,
                constraints->slots, constraints->slots == 1 ? "" : "s");
}

static void use_narrowed(struct engine *engine)
{
    engine->attempt.request.usable = engine->narrowed;
    engine->attempt.router = engine->narrowed_router;
    router_forget(engine->narrowed_router);
    router_begin_request(engine->narrowed_router);
    work_spend(&engine->work, engine->graph.fibre_count / 8);
}

bool narrowing_apply(struct engine *engine, const struct path_constraints *constraints,
                     struct error *error)
{
    struct attempt *attempt = &engine->attempt;
    if (!constraints)
        return true;
    attempt->constraints = constraints;
    attempt->limits_route = path_constraints_limit_route(constraints);
    attempt->constrained[0] = attempt->constrained[1] = NULL;
    uint32_t end = constraints->end_slot + engine->profile.guard_slots;
    for (uint32_t word = 0, first = 0; word < engine->spectrum.words; word++, first += 64) {
        uint32_t low = constraints->low_slot > first ? constraints->low_slot - first : 0;
        uint32_t high = end > first ? end - first : 0;
        attempt->allowed_slots[word] =
            (low < 64 ? UINT64_MAX << low : 0) & ~(high < 64 ? UINT64_MAX << high : 0);
    }
    if (constraints->avoided) {
        for (uint32_t fibre = 0; fibre < engine->graph.fibre_count; fibre++)
            engine->narrowed[fibre] =
                engine->graph.usable[fibre] && !constraints->avoided[lp_link_of(fibre)];
        use_narrowed(engine);
    }
    return narrow_formats(engine, constraints, error);
}

void narrowing_confine(struct engine *engine, const struct lp_route *route)
{
    memset(engine->narrowed, 0, engine->graph.fibre_count * sizeof *engine->narrowed);
    for (uint32_t hop = 0; hop < route->hops; hop++)
        engine->narrowed[route->fibres[hop]] = true;
    engine->attempt.limits_route = false;
    use_narrowed(engine);
}

bool narrowing_admits_route(struct engine *engine, const struct lp_route *route)
{
    const struct path_constraints *constraints = engine->attempt.constraints;
    uint32_t passed = 0;
    for (uint32_t hop = 0; hop < route->hops && passed < constraints->via_count; hop++)
        passed += engine->graph.fibres[route->fibres[hop]].to == constraints->via[passed];
    bool admitted = passed == constraints->via_count && route->hops <= constraints->max_hops &&
                    lp_length_m(&engine->view, route) <= constraints->max_length_m;
    engine->attempt.strayed |= !admitted;
    return admitted;
}

bool narrowing_admits_spectrum(const struct engine *engine, const struct lp_placement *placement)
{
    const struct attempt *attempt = &engine->attempt;
    const struct path_constraints *constraints = attempt->constraints;
    uint32_t end =
        placement->first_slot + attempt->width[placement->format] - engine->profile.guard_slots;
    return attempt->budget[placement->format] > -HUGE_VAL &&
           (constraints->core == NO_INDEX || constraints->core == placement->core) &&
           placement->first_slot >= constraints->low_slot && end <= constraints->end_slot;
}

static struct constrained_paths *begin_constrained_path(struct engine *engine,
                                                        const uint64_t *costs, const bool *usable)
{
    const struct attempt *attempt = &engine->attempt;
    return constrained_path_begin(&(struct constrained_path_query){
        &engine->graph, engine->search, &engine->work, &engine->scratch, attempt->request.source,
        attempt->request.destination, costs, usable, attempt->constraints});
}

const struct lp_route *narrowing_nth_constrained_path(struct engine *engine, enum lp_order order,
                                                      uint32_t index)
{
    struct constrained_paths **paths = &engine->attempt.constrained[order];
    if (!*paths)
        *paths = begin_constrained_path(engine, router_costs(engine->router, order),
                                        engine->attempt.request.usable);
    return constrained_path_nth(*paths, index);
}

const struct lp_route *narrowing_cheapest_constrained_path(struct engine *engine,
                                                           const uint64_t *costs,
                                                           const uint32_t *links,
                                                           uint32_t link_count)
{
    if (work_exhausted(&engine->work))
        return NULL;
    bool *usable = arena_copy(&engine->scratch, engine->attempt.request.usable,
                              engine->graph.fibre_count * sizeof *usable);
    for (uint32_t i = 0; i < link_count; i++)
        usable[2 * links[i]] = usable[2 * links[i] + 1] = false;
    return constrained_path_nth(begin_constrained_path(engine, costs, usable), 0);
}

const struct lp_route *narrowing_nth_route(struct engine *engine, uint32_t index)
{
    const struct attempt *attempt = &engine->attempt;
    struct route_query query = {attempt->request.source, attempt->request.destination,
                                profile_counts_hops(&engine->profile) ? LP_BY_HOPS : LP_BY_KM};
    return attempt->limits_route ? narrowing_nth_constrained_path(engine, query.order, index)
                                 : router_nth(attempt->router, query, index);
}

/* Constraints, as the view that a plugin gets: fewer usable fibres, fewer free slots, smaller
 * budgets, and routes that keep the limits. */
#include "engine_private.h"

#include <string.h>

/* No route of the request is shorter, or has fewer hops. */
static bool find_least_route(struct engine *engine, uint64_t *length_m, uint32_t *hops)
{
    const struct lp_request *request = &engine->attempt.request;
    struct route_query query = {request->source, request->destination, LP_BY_KM};
    const struct lp_route *route = router_nth(engine->router, query, 0);
    if (!route)
        return false;
    *length_m = lp_length_m(&engine->view, route);
    query.order = LP_BY_HOPS;
    route = router_nth(engine->router, query, 0);
    *hops = route ? route->hops : 1;
    return true;
}

/* A plugin prunes its search by the budgets alone. So they lose what the penalties of a mode must
 * cost between these two nodes, or it would try every route for one that cannot work. */
void narrowing_show_budgets(struct engine *engine)
{
    struct attempt *attempt = &engine->attempt;
    const struct menu *menu = &attempt->menu;
    uint64_t length_m = 0;
    uint32_t hops = 0;
    for (uint32_t place = 0; place < menu->count; place++) {
        uint32_t format = menu->format[place];
        double *shown = &attempt->shown_budget[place];
        *shown = menu->carriers[place] <= attempt->most_carriers ? menu->budget[place] : -HUGE_VAL;
        if (*shown > 0 && engine->qot.limits[format].has_penalties &&
            (hops || find_least_route(engine, &length_m, &hops))) {
            double share = qot_best_share(&engine->qot, format, length_m, hops);
            *shown = fmin(*shown, qot_budget(&engine->qot, format, menu->noise_share * share));
        }
    }
    engine->view.budget = attempt->shown_budget;
}

static bool narrow_formats(struct engine *engine, const struct path_constraints *constraints,
                           struct error *error)
{
    struct attempt *attempt = &engine->attempt;
    if (constraints->margin_db > 0 && engine->profile.qot == QOT_REACH)
        return fail(error, ERROR_INVALID, "a least margin needs a GN model, and this is \"reach\"");
    if (!(attempt->menu.offered & constraints->formats))
        return fail(error, ERROR_INVALID,
                    "the transponders at its ends do not have that mode or format");
    return menu_constrain(&attempt->menu, &engine->qot, constraints) ||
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
    attempt->plain = false;
    attempt->shifted = constraints->shifted;
    attempt->limits_route = path_constraints_limit_route(constraints);
    attempt->constrained[0] = attempt->constrained[1] = NULL;
    struct slot_range window =
        profile_whole_channels(&engine->profile, path_constraints_window(constraints));
    window.end += engine->profile.guard_slots;
    memset(attempt->allowed_slots, 0, engine->spectrum.words * sizeof *attempt->allowed_slots);
    slot_range_mark(window, attempt->allowed_slots, engine->spectrum.words);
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
    struct slot_range window = path_constraints_window(constraints);
    uint32_t end = placement->first_slot + attempt->menu.width[placement->format] -
                   engine->profile.guard_slots;
    return formats_have(attempt->menu.allowed, placement->format) &&
           (constraints->core == NO_INDEX || constraints->core == placement->core) &&
           placement->first_slot >= window.first && end <= window.end;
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

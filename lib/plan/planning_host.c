/* What a planner is given, and the functions that it calls. */
#include "planning_private.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"
#include "two_way.h"

enum {
    SHORT_ROUTES = 16
};

/* What it takes to find each demand's route of least impairment. */
struct admission {
    uint64_t *costs[2];      /* by fibre: for one direction, and for both */
    struct two_way *two_way; /* NULL if the costs alone find it */
};

static struct planning *planning_of(struct lp_planning *host)
{
    return (struct planning *)host;
}

static void *allocate(struct lp_planning *host, size_t count, size_t size)
{
    return memset(arena_alloc(&planning_of(host)->memory, count * size + 1), 0, count * size);
}

static struct route_query begin_query(struct planning *planning, const struct demand *demand)
{
    planning->work = (struct work){.limit = ENGINE_WORK_LIMIT};
    router_begin_request(planning->router);
    return (struct route_query){
        demand->source, demand->destination,
        profile_counts_hops(engine_profile(planning->settings.engine)) ? LP_BY_HOPS : LP_BY_KM};
}

static const struct demand *demand_at(const struct planning *planning, uint32_t index)
{
    return &planning->settings.demands[planning->numbers[index]];
}

static const struct lp_route *nth_route(struct lp_planning *host, uint32_t demand, uint32_t index)
{
    struct planning *planning = planning_of(host);
    return demand < host->demand_count
               ? router_nth(planning->router, begin_query(planning, demand_at(planning, demand)),
                            index)
               : NULL;
}

static const struct lp_route *cheapest_route(struct lp_planning *host, uint32_t demand,
                                             const uint64_t *costs)
{
    struct planning *planning = planning_of(host);
    return demand < host->demand_count
               ? router_cheapest(planning->router,
                                 begin_query(planning, demand_at(planning, demand)), costs, NULL, 0)
               : NULL;
}

static double seconds_left(struct lp_planning *host)
{
    struct planning *planning = planning_of(host);
    return planning->stopping
               ? 0
               : fmax(0, planning->started + planning->settings.seconds - clock_seconds());
}

static bool is_usable(const struct lp_planning *host, const struct lp_route *route,
                      bool bidirectional)
{
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        uint32_t fibre = route->fibres[hop];
        if (fibre >= host->network->fibre_count || !host->usable[fibre] ||
            !host->usable[fibre ^ bidirectional])
            return false;
    }
    return route->hops > 0 && route->hops < host->network->node_count;
}

static bool choose_format(struct lp_planning *host, uint32_t demand, const struct lp_route *route,
                          uint32_t *format)
{
    struct planning *planning = planning_of(host);
    if (demand >= host->demand_count ||
        !is_usable(host, route, demand_at(planning, demand)->bidirectional))
        return false;
    pthread_mutex_lock(&planning->lock);
    bool found =
        !planning->closed &&
        engine_choose_format(planning->settings.engine, demand_at(planning, demand), route, format);
    pthread_mutex_unlock(&planning->lock);
    return found;
}

/* What the planner could not know is no fault of its own: the demand is just left out. */
static bool is_excused(const struct planning *planning, enum outcome outcome)
{
    return outcome == OUTCOME_NO_TRANSCEIVER || (outcome == OUTCOME_QOT && planning->blindfolded);
}

static bool verify(struct planning *planning, uint32_t index, const struct lp_placement *proposal)
{
    struct engine *engine = planning->settings.engine;
    struct lp_placement placement = *proposal;
    placement.first_slot -= placement.first_slot % engine_profile(engine)->grid_slots;
    struct decision decision = {0};
    bool decided = engine_decide_request(
        engine, &(struct path_request){*demand_at(planning, index), .placement = &placement},
        &decision, &planning->error);
    planning->outcomes[index] = decision.outcome;
    if (decided && is_excused(planning, decision.outcome))
        return true;
    if (decided && !decision.channel)
        engine_fail_as_refused(engine, &planning->error);
    if (!decision.channel) {
        planning->error.code = ERROR_PLUGIN;
        return fail_in(&planning->error, "a plan of %s is refused at demand %u",
                       planning->settings.method->text, planning->numbers[index] + 1);
    }
    engine_reserve(engine, planning->trial[index] = decision.channel);
    return true;
}

static struct plan_entry make_entry(struct channel *channel, enum outcome outcome)
{
    if (outcome == OUTCOME_NO_TRANSCEIVER)
        return (struct plan_entry){
            NULL, outcome, "earlier demands have taken the transceivers at one of its ends"};
    if (outcome == OUTCOME_QOT)
        return (struct plan_entry){NULL, outcome, "its signal does not work on the plan's route"};
    return (struct plan_entry){channel, OUTCOME_NO_SPECTRUM,
                               "the plan has no room for it in the band"};
}

static void take_proposal(struct planning *planning, const struct lp_placement *placements)
{
    struct plan *plan = &planning->plan;
    uint32_t count = planning->host.demand_count, left_out = 0, highest = 0;
    for (uint32_t i = 0; i < count; i++) {
        planning->trial[i] = NULL;
        planning->outcomes[i] = OUTCOME_NO_SPECTRUM;
        planning->failed =
            planning->failed || (placements[i].route.hops && !verify(planning, i, &placements[i]));
        const struct channel *channel = planning->trial[i];
        left_out += !channel;
        if (channel && channel->first_slot + channel->slots > highest)
            highest = channel->first_slot + channel->slots;
    }
    bool better =
        !planning->failed && (!plan->found || left_out < planning->left_out ||
                              (left_out == planning->left_out && highest < plan->highest_slot));
    for (uint32_t i = 0; i < count; i++) {
        struct channel **kept = &plan->entries[planning->numbers[i]].channel,
                       *channel = planning->trial[i];
        if (channel)
            engine_release(planning->settings.engine, channel);
        engine_discard(planning->settings.engine, better ? *kept : channel);
        if (better)
            planning->plan.entries[planning->numbers[i]] =
                make_entry(channel, planning->outcomes[i]);
    }
    if (better) {
        plan->found = true;
        plan->highest_slot = highest;
        plan->seconds_to_best = clock_seconds() - planning->started;
        planning->left_out = left_out;
    }
}

static void propose(struct lp_planning *host, const struct lp_placement *placements)
{
    struct planning *planning = planning_of(host);
    pthread_mutex_lock(&planning->lock);
    if (!planning->closed && !planning->failed)
        take_proposal(planning, placements);
    if (planning->failed)
        planning->stopping = true;
    pthread_mutex_unlock(&planning->lock);
}

static void bound(struct lp_planning *host, uint32_t slots, bool own_routes)
{
    struct planning *planning = planning_of(host);
    pthread_mutex_lock(&planning->lock);
    if (!planning->closed && !planning->blindfolded && slots > planning->bounds[own_routes])
        planning->bounds[own_routes] = slots;
    pthread_mutex_unlock(&planning->lock);
}

/* The greatest impairment of a fibre that matters. One far beyond all reach must not set the scale,
 * or the others would all round to the same cost. */
static double impairment_scale(const struct lp_planning *host)
{
    const struct lp_network *view = host->network;
    double most = 0, reach = 0;
    for (uint32_t fibre = 0; fibre < view->fibre_count; fibre++) {
        if (host->usable[fibre] && isfinite(view->impairment[fibre]))
            most = fmax(most, view->impairment[fibre]);
    }
    for (uint32_t format = 0; format < view->format_count; format++)
        reach = fmax(reach, view->budget[format]);
    return fmax(1e-300, fmin(most, 2 * reach));
}

/* Costs that follow the impairments: first those of one direction, then the worse of each link's
 * two. A fibre that has no way back is more expensive than any route without it. */
static void make_costs(struct planning *planning, uint64_t *costs[2])
{
    const struct lp_network *view = planning->host.network;
    const bool *usable = planning->host.usable;
    double most = impairment_scale(&planning->host);
    for (uint32_t both = 0; both < 2; both++) {
        costs[both] = allocate(&planning->host, view->fibre_count, sizeof(uint64_t));
        for (uint32_t fibre = 0; fibre < view->fibre_count; fibre++) {
            double share =
                fmin(1, fmax(view->impairment[fibre], view->impairment[fibre ^ both]) / most);
            costs[both][fibre] = usable[fibre] && usable[fibre ^ both]
                                     ? 1 + (uint64_t)(share * 0x1p33)
                                     : (uint64_t)1 << 47;
        }
    }
}

/* Sets `route` to the one of least impairment, without hops if there is none. Returns false if that
 * is only the best that was found. */
static bool find_route(struct planning *planning, const struct admission *admission,
                       const struct demand *demand, struct lp_route *route)
{
    const struct lp_route *cheapest =
        router_cheapest(planning->router, begin_query(planning, demand),
                        admission->costs[demand->bidirectional], NULL, 0);
    *route = (struct lp_route){0};
    if (!cheapest)
        return true;
    if (!is_usable(&planning->host, cheapest, demand->bidirectional))
        return true;
    *route = *cheapest;
    if (!demand->bidirectional || !admission->two_way)
        return true;
    return two_way_improve(admission->two_way, route, ENGINE_WORK_LIMIT);
}

/* Gives the entry the reason of the engine's last decision. */
static void refuse(struct planning *planning, struct plan_entry *entry, enum outcome outcome,
                   bool route_is_best)
{
    char detail[1024];
    engine_explain(planning->settings.engine, detail, sizeof detail);
    if (outcome == OUTCOME_QOT && !route_is_best) {
        text_append(detail, sizeof detail,
                    "; the search for a better route reached its limit, so there may be one");
        outcome = OUTCOME_SEARCH_LIMIT;
        planning->undecided = true;
    }
    *entry = (struct plan_entry){NULL, outcome,
                                 arena_copy(&planning->memory, detail, strlen(detail) + 1)};
}

/* Whether the planner will find a format for `route`. */
static bool is_plannable(const struct planning *planning, const struct demand *demand,
                         const struct lp_route *route)
{
    const struct engine *engine = planning->settings.engine;
    uint32_t format;
    if (!planning->blindfolded)
        return engine_choose_format(engine, demand, route, &format);
    double impairment = qot_impairment(engine_qot(engine), route, demand->bidirectional);
    for (format = 0; format < planning->view.format_count; format++) {
        if (impairment <= planning->safe_budget[format])
            return true;
    }
    return false;
}

/* Where quality is no sum, a route with more impairment may work though that with the least does
 * not.
 */
static void try_short_routes(struct planning *planning, const struct demand *demand,
                             struct lp_route *route)
{
    struct lp_route least = {
        arena_copy(&planning->memory, route->fibres, route->hops * sizeof(uint32_t)), route->hops};
    *route = least;
    for (uint32_t i = 0; i < SHORT_ROUTES && !is_plannable(planning, demand, route); i++) {
        const struct lp_route *other =
            router_nth(planning->router, begin_query(planning, demand), i);
        bool works = other && is_usable(&planning->host, other, demand->bidirectional) &&
                     is_plannable(planning, demand, other);
        *route = works ? *other : least;
    }
}

/* Fills in `out`, or else says in the demand's entry why no plan can serve it. */
static bool admit(struct planning *planning, uint32_t index, const struct admission *admission,
                  struct lp_demand *out)
{
    struct engine *engine = planning->settings.engine;
    const struct profile *profile = engine_profile(engine);
    const struct demand *demand = &planning->settings.demands[index];
    struct plan_entry *entry = &planning->plan.entries[index];
    struct lp_route route;
    bool route_is_best = find_route(planning, admission, demand, &route);
    if (route.hops && engine_qot(engine)->detailed)
        try_short_routes(planning, demand, &route);
    *entry = (struct plan_entry){NULL, OUTCOME_NO_ROUTE, "no route joins the two nodes"};
    struct decision decision;
    if (!route.hops ||
        !engine_decide_request(
            engine,
            &(struct path_request){
                *demand, .placement = &(struct lp_placement){route, NO_INDEX, NO_INDEX, NO_INDEX}},
            &decision, &planning->error))
        return false;
    engine_discard(engine, decision.channel);
    uint32_t *width = allocate(&planning->host, profile->format_count, sizeof *width);
    uint32_t narrowest = UINT32_MAX;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        width[format] = profile_signal_slots(profile, format, demand->gbps) + profile->guard_slots;
        narrowest = width[format] < narrowest ? width[format] : narrowest;
    }
    if (decision.outcome == OUTCOME_QOT || decision.outcome == OUTCOME_NO_TRANSCEIVER ||
        narrowest > planning->host.network->slots) {
        refuse(planning, entry, decision.outcome, route_is_best);
        return false;
    }
    if (!is_plannable(planning, demand, &route)) {
        *entry = (struct plan_entry){
            NULL, OUTCOME_QOT,
            "its signal works only in some slots, or with too little to spare for this planner"};
        planning->undecided = true;
        return false;
    }
    *entry = make_entry(NULL, OUTCOME_NO_SPECTRUM);
    *out = (struct lp_demand){
        demand->source,
        demand->destination,
        demand->gbps,
        demand->bidirectional,
        width,
        {arena_copy(&planning->memory, route.fibres, route.hops * sizeof(uint32_t)), route.hops}};
    return true;
}

static void prepare_view(struct planning *planning)
{
    const struct qot *qot = engine_qot(planning->settings.engine);
    planning->view = *engine_view(planning->settings.engine);
    planning->view.budget = qot->budget;
    const struct lp_planner *planner = &planning->settings.method->entry->planner;
    planning->blindfolded = !(planner->abi_revision >= 1 && planner->asks_for_formats) &&
                            (qot->detailed || qot->profile->has_modes);
    if (!planning->blindfolded)
        return;
    for (uint32_t format = 0; format < planning->view.format_count; format++)
        planning->safe_budget[format] = qot_safe_budget(qot, format);
    planning->view.budget = planning->safe_budget;
}

void planning_prepare_host(struct planning *planning)
{
    const struct planning_settings *settings = &planning->settings;
    const struct graph *graph = engine_graph(settings->engine);
    struct lp_planning *host = &planning->host;
    prepare_view(planning);
    *host = (struct lp_planning){
        .network = &planning->view,
        .usable = graph->usable,
        .parameters = settings->method->parameters,
        .seed = settings->seed,
        .model = settings->model,
        .model_as_mps = settings->model_as_mps,
        .nth_route = nth_route,
        .cheapest_route = cheapest_route,
        .propose = propose,
        .bound = bound,
        .seconds_left = seconds_left,
        .allocate = allocate,
        .choose_format = choose_format,
    };
    planning->router = router_create(graph, graph->usable, &planning->work, ROUTER_CACHE_BYTES);
    planning->plan.entries = allocate(host, settings->demand_count, sizeof *planning->plan.entries);
    planning->numbers = allocate(host, settings->demand_count, sizeof *planning->numbers);
    planning->trial = allocate(host, settings->demand_count, sizeof *planning->trial);
    planning->outcomes = allocate(host, settings->demand_count, sizeof *planning->outcomes);
    struct lp_demand *demands = allocate(host, settings->demand_count, sizeof *demands);
    struct admission admission = {.two_way = two_way_create(host->network, host->usable)};
    make_costs(planning, admission.costs);
    for (uint32_t index = 0; index < settings->demand_count && seconds_left(host) > 0; index++) {
        if (admit(planning, index, &admission, &demands[host->demand_count]))
            planning->numbers[host->demand_count++] = index;
    }
    two_way_destroy(admission.two_way);
    host->demands = demands;
}

/* What a planner is given, and the functions that it calls. */
#include "planning_private.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"
#include "two_way.h"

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

static bool verify(struct planning *planning, uint32_t index, const struct lp_placement *placement)
{
    struct engine *engine = planning->settings.engine;
    struct decision decision = {0};
    bool decided = engine_decide_request(
        engine, &(struct path_request){*demand_at(planning, index), .placement = placement},
        &decision, &planning->error);
    if (decided && !decision.channel)
        engine_explain(engine, planning->error.message, sizeof planning->error.message);
    if (!decision.channel) {
        planning->error.code = ERROR_PLUGIN;
        return fail_in(&planning->error, "a plan of %s is refused at demand %u",
                       planning->settings.method->text, planning->numbers[index] + 1);
    }
    engine_reserve(engine, planning->trial[index] = decision.channel);
    return true;
}

static void take_proposal(struct planning *planning, const struct lp_placement *placements)
{
    struct plan *plan = &planning->plan;
    uint32_t count = planning->host.demand_count, left_out = 0, highest = 0;
    for (uint32_t i = 0; i < count; i++) {
        planning->trial[i] = NULL;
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
        *kept = better ? channel : *kept;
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
    if (!planning->closed && slots > planning->bounds[own_routes])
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
    for (uint32_t hop = 0; hop < cheapest->hops; hop++) {
        if (!planning->host.usable[cheapest->fibres[hop] ^ demand->bidirectional])
            return true;
    }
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
    for (uint32_t format = 0; format < profile->format_count; format++)
        width[format] = profile_signal_slots(profile, format, demand->gbps) + profile->guard_slots;
    if (decision.outcome == OUTCOME_QOT ||
        width[profile->format_count - 1] > planning->host.network->slots) {
        refuse(planning, entry, decision.outcome, route_is_best);
        return false;
    }
    *entry =
        (struct plan_entry){NULL, OUTCOME_NO_SPECTRUM, "the plan has no room for it in the band"};
    *out = (struct lp_demand){
        demand->source,
        demand->destination,
        demand->gbps,
        demand->bidirectional,
        width,
        {arena_copy(&planning->memory, route.fibres, route.hops * sizeof(uint32_t)), route.hops}};
    return true;
}

void planning_prepare_host(struct planning *planning)
{
    const struct planning_settings *settings = &planning->settings;
    const struct graph *graph = engine_graph(settings->engine);
    struct lp_planning *host = &planning->host;
    *host = (struct lp_planning){
        .network = engine_view(settings->engine),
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
    };
    planning->router = router_create(graph, graph->usable, &planning->work, ROUTER_CACHE_BYTES);
    planning->plan.entries = allocate(host, settings->demand_count, sizeof *planning->plan.entries);
    planning->numbers = allocate(host, settings->demand_count, sizeof *planning->numbers);
    planning->trial = allocate(host, settings->demand_count, sizeof *planning->trial);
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

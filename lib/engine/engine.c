#include "engine_private.h"

#include <stdlib.h>

#include "alloc.h"

static struct lp_network make_view(const struct engine *engine)
{
    const struct graph *graph = &engine->graph;
    return (struct lp_network){
        .node_count = graph->node_count,
        .fibre_count = graph->fibre_count,
        .cores = graph->cores,
        .slots = graph->slots,
        .mask_words = engine->spectrum.words,
        .guard_slots = engine->profile.guard_slots,
        .format_count = engine->profile.format_count,
        .fibres = graph->fibres,
        .first_out = graph->first_out,
        .out = graph->out,
        .free = engine->spectrum.free,
        .used_slots = engine->spectrum.used_slots,
        .impairment = engine->qot.impairment,
        .budget = engine->qot.budget,
        .band_count = engine->profile.band_count,
        .closed_slots = engine->spectrum.closed_slots,
    };
}

/* Under the model equipment a fibre has only the slots that all its amplifiers pass. */
static uint32_t find_open_ranges(const struct engine *engine, uint32_t fibre,
                                 struct slot_range *ranges)
{
    struct slot_range limit = {0, engine->graph.fibres[fibre].slots};
    if (engine->qot.combs) {
        double low = 0, high = HUGE_VAL;
        chain_narrow_band(&comb_table_plant(engine->qot.combs)->chains[fibre], &low, &high);
        limit =
            slot_range_meet(limit, profile_slots_within(&engine->profile, low / 1e12, high / 1e12));
    }
    return profile_open_slots(&engine->profile, &engine->network->links[lp_link_of(fibre)], limit,
                              ranges);
}

struct open_slots engine_open_slots(const struct engine *engine, uint32_t fibre)
{
    struct open_slots open = {0};
    open.range_count = find_open_ranges(engine, fibre, open.ranges);
    for (uint32_t i = 0; i < open.range_count; i++)
        open.count += open.ranges[i].end - open.ranges[i].first;
    open.used = engine->spectrum.used_slots[fibre] - engine->spectrum.closed_slots[fibre];
    return open;
}

static void close_gaps(struct engine *engine)
{
    for (uint32_t fibre = 0; fibre < engine->graph.fibre_count; fibre++) {
        const struct lp_fibre *shape = &engine->graph.fibres[fibre];
        struct slot_range ranges[PROFILE_MAX_BANDS];
        uint32_t count = find_open_ranges(engine, fibre, ranges);
        for (uint32_t i = 0; i <= count; i++) {
            struct slot_range gap = {i ? ranges[i - 1].end : 0,
                                     i < count ? ranges[i].first : shape->slots};
            spectrum_close(&engine->spectrum, fibre, shape->cores, gap);
        }
    }
}

struct engine *engine_create(const struct network *network, const struct profile *profile,
                             uint64_t seed, struct error *error)
{
    struct engine *engine = xcalloc(1, sizeof *engine);
    engine->network = network;
    engine->profile = *profile;
    engine->seed = seed;
    engine->work.limit = ENGINE_WORK_LIMIT;
    graph_init(&engine->graph, network, profile);
    if (!spectrum_init(&engine->spectrum, &engine->graph, error) ||
        !qot_init(&engine->qot, network, &engine->graph, &engine->profile, error)) {
        engine_destroy(engine);
        return NULL;
    }
    close_gaps(engine);
    engine->pools = pools_create(network, profile, NULL);
    engine->plain = !profile->has_modes && !engine->qot.detailed && !engine->pools;
    menu_init(&engine->attempt.menu, profile);
    engine->router =
        router_create(&engine->graph, engine->graph.usable, &engine->work, ROUTER_CACHE_BYTES);
    engine->narrowed = xcalloc(engine->graph.fibre_count, sizeof *engine->narrowed);
    engine->narrowed_router =
        router_create(&engine->graph, engine->narrowed, &engine->work, ROUTER_CACHE_BYTES / 4);
    engine->search = search_create(&engine->graph);
    engine->vacancy = vacancy_create(&engine->graph, &engine->spectrum, engine->qot.impairment);
    engine->candidate = channel_pool_take(&engine->channels, network->node_count);
    engine->attempt.rejected = channel_pool_take(&engine->channels, network->node_count);
    engine->visits = xcalloc(network->node_count, sizeof *engine->visits);
    for (uint32_t link = 0; link < network->link_count; link++)
        engine->some_one_way |= network->links[link].one_way;
    engine->view = make_view(engine);
    host_init(&engine->host, &engine->view);
    return engine;
}

void engine_limit(struct engine *engine, const struct device_limits *limits)
{
    free(engine->pools);
    engine->pools = pools_create(engine->network, &engine->profile, limits);
    engine->devices = device_rules_create(limits, engine->network, &engine->profile, &engine->graph,
                                          &engine->spectrum);
    engine->plain = false;
}

void engine_borrow_routes(struct engine *engine, const struct engine *lender)
{
    router_destroy(engine->router);
    engine->router = lender->router;
    engine->borrows_router = true;
}

void engine_destroy(struct engine *engine)
{
    if (!engine)
        return;
    free(engine->visits);
    free(engine->candidate);
    free(engine->attempt.rejected);
    arena_free(&engine->scratch);
    channel_pool_free(&engine->channels);
    if (!engine->borrows_router)
        router_destroy(engine->router);
    router_destroy(engine->narrowed_router);
    search_destroy(engine->search);
    vacancy_destroy(engine->vacancy);
    free(engine->narrowed);
    free(engine->pools);
    device_rules_destroy(engine->devices);
    qot_free(&engine->qot);
    spectrum_free(&engine->spectrum);
    graph_free(&engine->graph);
    free(engine);
}

const struct network *engine_network(const struct engine *engine)
{
    return engine->network;
}

const struct profile *engine_profile(const struct engine *engine)
{
    return &engine->profile;
}

const struct lp_network *engine_view(const struct engine *engine)
{
    return &engine->view;
}

const struct graph *engine_graph(const struct engine *engine)
{
    return &engine->graph;
}

const struct qot *engine_qot(const struct engine *engine)
{
    return &engine->qot;
}

const struct node_pools *engine_pools(const struct engine *engine)
{
    return engine->pools;
}

struct engine_counters engine_counters(const struct engine *engine)
{
    return (struct engine_counters){engine->spectrum.total_slots, engine->spectrum.total_used_slots,
                                    router_counters(engine->router)};
}

double engine_core_fragmentation(const struct engine *engine, uint32_t fibre, uint32_t core)
{
    return spectrum_fragmentation(&engine->spectrum, fibre, core, &engine->profile);
}

double engine_fragmentation(const struct engine *engine)
{
    double sum = 0, cores = 0;
    for (uint32_t fibre = 0; fibre < engine->graph.fibre_count; fibre++) {
        for (uint32_t core = 0; core < engine->graph.fibres[fibre].cores; core++)
            sum += engine_core_fragmentation(engine, fibre, core);
        cores += engine->graph.fibres[fibre].cores;
    }
    return cores > 0 ? sum / cores : 0;
}

void engine_limit_work(struct engine *engine, uint64_t steps)
{
    engine->work.limit = steps;
}

void engine_set_down(struct engine *engine, const bool *down)
{
    struct graph *graph = &engine->graph;
    engine->some_down = false;
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        graph->usable[fibre] = graph->present[fibre] && !down[lp_link_of(fibre)];
        engine->some_down |= graph->usable[fibre] != graph->present[fibre];
    }
    router_forget(engine->router);
}

void attempt_begin(struct engine *engine, const struct demand *demand, struct cuts cuts)
{
    struct attempt *attempt = &engine->attempt;
    menu_set_rate(&attempt->menu, &engine->profile, demand->gbps);
    attempt->request = (struct lp_request){
        .source = demand->source,
        .destination = demand->destination,
        .gbps = demand->gbps,
        .bidirectional = demand->bidirectional,
        .width = attempt->menu.width,
        .usable = engine->graph.usable,
    };
    attempt->algorithm = NULL;
    attempt->drew_random = false;
    attempt->misuse = NULL;
    attempt->reason = REJECT_NONE;
    attempt->constraints = NULL;
    attempt->router = engine->router;
    attempt->limits_route = attempt->strayed = attempt->for_backup = false;
    attempt->shifted = attempt->in_segments = false;
    attempt->plain = engine->plain;
    attempt->cuts = cuts;
    attempt->most_carriers = POOL_UNLIMITED;
    attempt->menu.noise_share = 1;
    attempt->menu.allowed = ALL_FORMATS;
    engine->view.budget = engine->qot.budget;
    engine->work.done = 0;
    if (engine->scratch.bytes)
        arena_reset(&engine->scratch);
    router_charge(engine->router, &engine->work); /* another engine may have used it last */
    router_begin_request(engine->router);
    if (attempt->plain)
        return;
    attempt->most_carriers =
        pools_most_carriers(engine->pools, pools_at(demand->source, demand->destination, cuts));
    if (engine->devices) {
        const struct node_rules *nodes = engine->devices->nodes;
        attempt->menu.least_slots = engine->devices->least_slots;
        attempt->menu.offered = nodes[demand->source].formats & nodes[demand->destination].formats;
        menu_set_rate(&attempt->menu, &engine->profile, demand->gbps);
    }
    menu_constrain(&attempt->menu, &engine->qot, NULL);
}

struct lp_placement attempt_translate(const struct engine *engine, const struct lp_placement *given)
{
    struct lp_placement placement = *given;
    placement.format = menu_place_of(&engine->attempt.menu, given->format);
    return placement;
}

struct channel *attempt_make_channel(struct engine *engine, const struct lp_placement *placement)
{
    struct channel *channel = channel_pool_take(&engine->channels, placement->route.hops);
    placement_to_channel(engine, placement, channel);
    memset(channel->accumulated, 0, sizeof channel->accumulated); /* records hold it in any model */
    return channel;
}

/* Discards `channel`, with an error that says what `reason` it met. Returns NULL. */
static struct channel *turn_down(struct engine *engine, struct channel *channel,
                                 enum reject_reason reason, struct error *error)
{
    *error = (struct error){.code = ERROR_CONFLICT};
    refusal_describe(engine, reason, channel, error->message, sizeof error->message);
    engine_discard(engine, channel);
    return NULL;
}

/* Trusts nothing in a plugin's proposal. One whose route only breaks a limit that plugins cannot
 * see is no fault of the plugin's, and gives no channel. */
static bool verify(struct engine *engine, const struct lp_placement *proposal,
                   struct channel **channel, struct error *error)
{
    if (!placement_check_shape(engine, proposal, false, error))
        return false;
    if (engine->attempt.constraints) {
        if (!narrowing_admits_spectrum(engine, proposal))
            return fail(error, ERROR_INVALID, "its format, core or slots break the constraints");
        if (!narrowing_admits_route(engine, &proposal->route))
            return true;
    }
    *channel = attempt_make_channel(engine, proposal);
    enum reject_reason reason = placement_judge(engine, *channel);
    if (reason)
        *channel = turn_down(engine, *channel, reason, error);
    return !reason;
}

bool attempt_conclude(struct engine *engine, struct channel *channel, struct decision *decision)
{
    *decision = (struct decision){.channel = channel, .work = engine->work.done};
    decision->outcome = channel ? OUTCOME_ACCEPTED : refusal_diagnose(engine);
    engine->attempt.outcome = decision->outcome;
    return true;
}

bool attempt_ask(struct engine *engine, struct algorithm *algorithm, bool dry_run,
                 struct channel **channel, struct error *error)
{
    *channel = NULL;
    if (!algorithm->started && !algorithm_start(algorithm, &engine->view, error))
        return false;
    struct attempt *attempt = &engine->attempt;
    attempt->algorithm = algorithm;
    attempt->own_route = NULL;
    attempt->request.dry_run = dry_run;
    attempt->request.number = algorithm->requests;
    algorithm->requests += !dry_run;
    if (!attempt->plain)
        narrowing_show_budgets(engine);
    engine->host.parameters = algorithm->parameters;
    engine->host.state = algorithm->state;

    const struct lp_plugin *plugin = &algorithm->entry->plugin;
    struct lp_placement proposal = {0};
    engine->running = algorithm->entry;
    bool proposed = plugin->place(&engine->host, &attempt->request, &proposal);
    engine->running = NULL;
    if (attempt->misuse)
        return fail(error, ERROR_PLUGIN, "plugin %s %s", plugin->name, attempt->misuse);
    attempt_align(engine, &proposal);
    if (!proposed || verify(engine, &proposal, channel, error))
        return true;
    error->code = ERROR_PLUGIN;
    return fail_in(error, "the proposal of plugin %s is refused", plugin->name);
}

const struct catalog_entry *engine_running_plugin(const struct engine *engine)
{
    return engine->running;
}

bool engine_decide(struct engine *engine, struct algorithm *algorithm, const struct demand *demand,
                   bool dry_run, struct decision *decision, struct error *error)
{
    if (!demand_check(demand, engine->network, error))
        return false;
    struct channel *channel;
    attempt_begin(engine, demand, (struct cuts){0});
    return attempt_ask(engine, algorithm, dry_run, &channel, error) &&
           attempt_conclude(engine, channel, decision);
}

void engine_show(struct engine *engine, const struct demand *demand, engine_looker *look,
                 void *context)
{
    attempt_begin(engine, demand, (struct cuts){0});
    engine->attempt.own_route = NULL;
    if (!engine->attempt.plain)
        narrowing_show_budgets(engine);
    look(context, &engine->host, &engine->attempt.request);
}

struct channel *engine_load(struct engine *engine, const struct path_request *request,
                            struct error *error)
{
    if (!demand_check(&request->demand, engine->network, error))
        return NULL;
    attempt_begin(engine, &request->demand, request->cuts);
    if (engine->devices) { /* the channel may be older than their limits */
        menu_init(&engine->attempt.menu, &engine->profile);
        menu_set_rate(&engine->attempt.menu, &engine->profile, request->demand.gbps);
    }
    if (!narrowing_apply(engine, request->constraints, error))
        return NULL;
    engine->attempt.request.usable = engine->graph.present;
    struct lp_placement placement = attempt_translate(engine, request->placement);
    if (!placement_check_shape(engine, &placement, false, error))
        return NULL;
    struct channel *channel = attempt_make_channel(engine, &placement);
    if (spectrum_find_conflict(&engine->spectrum, channel) != NO_INDEX)
        return turn_down(engine, channel, REJECT_TAKEN, error);
    return channel;
}

struct channel *engine_make_foreign(struct engine *engine, uint32_t fibre, uint32_t core,
                                    uint32_t first_slot, uint32_t slots, bool judge,
                                    struct error *error)
{
    const struct lp_fibre *shape = &engine->graph.fibres[fibre];
    if (core >= shape->cores || !slots || first_slot >= shape->slots ||
        slots > shape->slots - first_slot) {
        error_set(error, ERROR_INVALID, "link \"%s\" has cores 0 to %u and slots 0 to %u",
                  engine->network->links[lp_link_of(fibre)].name, shape->cores - 1,
                  shape->slots - 1);
        return NULL;
    }
    uint32_t grid = engine->profile.grid_slots;
    if (grid > 1 && (first_slot % grid || slots % grid)) {
        error_set(error, ERROR_INVALID, "on this fixed grid slots go in whole channels of %u",
                  grid);
        return NULL;
    }
    struct channel *channel = channel_pool_take(&engine->channels, 1);
    *channel = (struct channel){.foreign = true,
                                .noise_share = 1,
                                .length_m = shape->length_m,
                                .core = core,
                                .first_slot = first_slot,
                                .slots = slots,
                                .hops = 1};
    channel->fibres[0] = fibre;
    enum reject_reason reason = placement_judge(engine, channel);
    return reason == REJECT_TAKEN || (reason && judge) ? turn_down(engine, channel, reason, error)
                                                       : channel;
}

void engine_reserve(struct engine *engine, struct channel *channel)
{
    spectrum_reserve(&engine->spectrum, channel);
    if (engine->pools)
        pools_change(engine->pools, &engine->graph, channel, 1);
    if (engine->devices)
        device_rules_change(engine->devices, channel, 1);
    qot_light(&engine->qot, channel);
}

void engine_release(struct engine *engine, struct channel *channel)
{
    spectrum_release(&engine->spectrum, channel);
    if (engine->pools)
        pools_change(engine->pools, &engine->graph, channel, -1);
    if (engine->devices)
        device_rules_change(engine->devices, channel, -1);
    qot_put_out(&engine->qot, channel);
}

void engine_discard(struct engine *engine, struct channel *channel)
{
    channel_pool_give(&engine->channels, channel);
}

void engine_discard_all(struct engine *engine, struct channel *first)
{
    for (struct channel *next; first; first = next) {
        next = first->next;
        engine_discard(engine, first);
    }
}

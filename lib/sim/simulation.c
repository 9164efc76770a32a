#include "simulation.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"
#include "departures.h"

/* What live lightpaths hold, or that times a duration. */
struct holdings {
    double lightpaths, gbps, used_slots, signal_slots;
};

struct simulation {
    struct simulation_settings settings;
    struct control *control;
    const struct engine *engine;  /* the control's, which stays, since the network does */
    struct departures departures; /* of lightpaths */

    /* The ids, rising, of those that were hit during the warm-up and have not been restored. */
    uint64_t *uncounted;
    size_t uncounted_count, uncounted_capacity;

    double now, since; /* `since` is NaN until the first arrival that counts */
    struct holdings live, integral;
    double sums[SUM_COUNT];
    struct rate_tally rates[RATE_CLASSES];
    struct priority_tallies priorities;
    struct router_counters routes_before;

    /* Two measures cost more than a decision, and so are taken of every so many requests. */
    uint64_t timing_period, until_timing, look_period, until_look;
    struct histogram latency;
};

static uint64_t at_most(uint64_t value, uint64_t most)
{
    return value < most ? value : most;
}

static void add_holdings(struct holdings *total, const struct holdings *more, double times)
{
    total->lightpaths += more->lightpaths * times;
    total->gbps += more->gbps * times;
    total->used_slots += more->used_slots * times;
    total->signal_slots += more->signal_slots * times;
}

static inline void count_slots(struct path path, uint32_t *used, uint32_t *signal)
{
    FOR_EACH_SEGMENT (segment, path) {
        uint32_t fibres = segment->hops << segment->bidirectional;
        *used += fibres * (segment->slots + segment->guard_slots);
        *signal += fibres * segment->slots;
    }
}

/* `sign` is 1 for a lightpath that comes and -1 for one that leaves. */
static inline void hold(struct simulation *simulation, const struct lightpath *lightpath,
                        double sign)
{
    uint32_t used = 0, signal = 0;
    count_slots(lightpath->working, &used, &signal);
    count_slots(lightpath->backup, &used, &signal);
    double active = lightpath->state == LIGHTPATH_ACTIVE;
    struct holdings one = {active, active * lightpath->intent.demand.gbps, used, signal};
    add_holdings(&simulation->live, &one, sign);
}

/* Whether a lightpath was hit during the warm-up. It says so only once. */
static bool take_uncounted(struct simulation *simulation, uint64_t id)
{
    for (size_t i = 0; i < simulation->uncounted_count && simulation->uncounted[i] <= id; i++) {
        if (simulation->uncounted[i] == id) {
            simulation->uncounted[i] = 0;
            return true;
        }
    }
    return false;
}

/* Follows what failures, restoration and moves do. */
static void on_revision(void *context, const struct change *change)
{
    struct simulation *simulation = context;
    hold(simulation, change->before, -1);
    hold(simulation, change->after, 1);
    simulation->sums[SUM_MOVES] += change->kind == CHANGE_MOVED;

    bool hit = change->kind == CHANGE_FAILED || change->kind == CHANGE_SWITCHED;
    bool restored =
        change->kind == CHANGE_SWITCHED ||
        (change->kind == CHANGE_RESTORED && !take_uncounted(simulation, change->after->id));
    if (hit || restored) {
        struct priority_tally *tally =
            tally_of_priority(&simulation->priorities, change->after->intent.priority);
        tally->hit += hit;
        tally->restored += restored;
    }
}

struct simulation *simulation_create(const struct simulation_settings *settings,
                                     struct error *error)
{
    struct simulation *simulation = xcalloc(1, sizeof *simulation);
    simulation->settings = *settings;
    simulation->control = control_create(
        &(struct control_settings){
            .network = (struct network *)settings->network, /* nothing here changes its shape */
            .profile = settings->profile,
            .seed = settings->seed,
            .max_moves = settings->max_moves,
            .route_lender = settings->route_lender,
            .on_revision = on_revision,
            .context = simulation,
        },
        error);
    if (!simulation->control ||
        !control_use_plugins(simulation->control, settings->catalog, settings->algorithm, error)) {
        simulation_destroy(simulation);
        return NULL;
    }
    simulation->engine = control_engine(simulation->control);
    const struct lp_network *view = engine_view(simulation->engine);
    uint64_t requests = settings->requests ? settings->requests : UINT32_MAX;
    simulation->timing_period = at_most(1 + settings->requests / 5000, 101);
    simulation->look_period =
        1 + at_most(requests / 200, (uint64_t)32 * view->fibre_count * view->cores);
    simulation_start_measuring(simulation);
    if (settings->warms_up)
        simulation->until_look = simulation->until_timing = UINT64_MAX;
    return simulation;
}

void simulation_destroy(struct simulation *simulation)
{
    if (!simulation)
        return;
    control_destroy(simulation->control);
    departures_free(&simulation->departures);
    free(simulation->priorities.items);
    free(simulation->uncounted);
    free(simulation);
}

static void pass_time(struct simulation *simulation, double until)
{
    add_holdings(&simulation->integral, &simulation->live, until - simulation->now);
    simulation->now = until;
}

/* A daemon spreads much work over several turns. Here time stands still until it is done. */
static bool restore(struct simulation *simulation, struct error *error)
{
    while (control_is_restoring(simulation->control)) {
        if (!control_restore(simulation->control, error))
            return false;
    }
    return true;
}

static inline bool let_leave(struct simulation *simulation, struct departure leaving,
                             struct error *error)
{
    if (simulation->departures.count) { /* the next to leave has long left the processor's cache */
        const struct lightpath *next = simulation->departures.heap[0].pointer;
        __builtin_prefetch(&next->state);
        __builtin_prefetch(&next->working);
    }
    pass_time(simulation, leaving.time);
    hold(simulation, leaving.pointer, -1);
    control_teardown(simulation->control, leaving.pointer);
    return restore(simulation, error);
}

static int compare_ages(const void *left, const void *right)
{
    const struct lightpath *a = ((const struct departure *)left)->pointer;
    const struct lightpath *b = ((const struct departure *)right)->pointer;
    return (a->id > b->id) - (a->id < b->id);
}

/* Of those that leave at one time the oldest goes first, as in a replay. That matters only while
 * lightpaths wait for their slots. */
static bool let_next_leave(struct simulation *simulation, struct error *error)
{
    if (!control_has_waiting(simulation->control))
        return let_leave(simulation, departures_take(&simulation->departures), error);
    const struct departure *group;
    size_t count = departures_take_group(&simulation->departures, compare_ages, &group);
    for (size_t i = 0; i < count; i++) {
        if (!let_leave(simulation, group[i], error))
            return false;
    }
    return true;
}

static bool advance(struct simulation *simulation, double time, struct error *error)
{
    while (departures_due(&simulation->departures, time)) {
        if (!let_next_leave(simulation, error))
            return false;
    }
    pass_time(simulation, time);
    if (isnan(simulation->since)) {
        simulation->since = time;
        simulation->integral = (struct holdings){0};
    }
    return true;
}

static bool decide(struct simulation *simulation, const struct intent *intent,
                   struct verdict *verdict, struct error *error)
{
    bool timed = --simulation->until_timing == 0;
    double start = timed ? clock_seconds() : 0;
    bool ok = control_propose(simulation->control, intent, false, verdict, error);
    if (timed) {
        histogram_add(&simulation->latency, clock_seconds() - start);
        simulation->until_timing = simulation->timing_period;
    }
    return ok;
}

static void count_request(struct simulation *simulation, double gbps, const struct verdict *verdict)
{
    simulation->sums[SUM_OUTCOMES + verdict->outcome]++;
    simulation->sums[SUM_OUTCOME_GBPS + verdict->outcome] += gbps;
    struct rate_tally *rate = &simulation->rates[tally_rate_class(gbps)];
    rate->least_gbps = rate->requests > 0 && rate->least_gbps < gbps ? rate->least_gbps : gbps;
    rate->most_gbps = rate->most_gbps > gbps ? rate->most_gbps : gbps;
    rate->requests++;
    rate->blocked += !verdict->lightpath;
    if (!verdict->lightpath)
        return;
    FOR_EACH_SEGMENT (segment, verdict->lightpath->working) {
        simulation->sums[SUM_REGENERATIONS] += segment->next != NULL;
        simulation->sums[SUM_HOPS] += segment->hops;
        simulation->sums[SUM_KM] += (double)(int64_t)segment->length_m * 1e-3;
    }
}

static bool take_request(struct simulation *simulation, const struct arrival *arrival,
                         struct error *error)
{
    const struct simulation_settings *settings = &simulation->settings;
    if (--simulation->until_look == 0) {
        simulation->until_look = simulation->look_period;
        simulation->sums[SUM_LOOKS]++;
        simulation->sums[SUM_FRAGMENTATION] += engine_fragmentation(simulation->engine);
    }
    struct intent intent = {.demand = arrival->demand,
                            .protect = arrival->protect || settings->protect,
                            .regenerate = settings->regenerate,
                            .priority = arrival->priority};
    struct verdict verdict;
    if (!decide(simulation, &intent, &verdict, error))
        return false;
    if (settings->observe)
        settings->observe(settings->context, simulation->control, &verdict);
    count_request(simulation, arrival->demand.gbps, &verdict);
    if (settings->max_moves)
        simulation->sums[SUM_MOVERS] += control_planned_moves(simulation->control)->count > 0;
    if (verdict.lightpath) {
        const struct lightpath *lightpath = control_admit(simulation->control, 0);
        hold(simulation, lightpath, 1);
        departures_add(&simulation->departures, (struct departure){arrival->time + arrival->holding,
                                                                   .pointer = (void *)lightpath});
    }
    return true;
}

bool simulation_offer(struct simulation *simulation, const struct arrival *arrival,
                      struct error *error)
{
    if (!advance(simulation, arrival->time, error))
        return false;
    if (arrival->kind == ARRIVAL_REQUEST)
        return take_request(simulation, arrival, error);
    return control_set_faults(simulation->control, &arrival->fault, 1,
                              arrival->kind == ARRIVAL_DOWN, error) &&
           restore(simulation, error);
}

bool simulation_show(struct simulation *simulation, const struct arrival *arrival,
                     engine_looker *look, void *context, struct error *error)
{
    if (!advance(simulation, arrival->time, error))
        return false;
    control_show(simulation->control, &arrival->demand, look, context);
    return true;
}

static void clear_counts(struct simulation *simulation, double since)
{
    simulation->since = since;
    simulation->integral = (struct holdings){0};
    simulation->routes_before = engine_counters(simulation->engine).routes;
    memset(simulation->sums, 0, sizeof simulation->sums);
    memset(simulation->rates, 0, sizeof simulation->rates);
    simulation->priorities.count = 0;
}

void simulation_start_measuring(struct simulation *simulation)
{
    clear_counts(simulation, NAN);
    simulation->uncounted_count = 0;
    for (const struct lightpath *each = control_next(simulation->control, 0); each;
         each = control_next(simulation->control, each->id)) {
        if (each->state != LIGHTPATH_FAILED)
            continue;
        RESERVE(simulation->uncounted, simulation->uncounted_capacity,
                simulation->uncounted_count + 1);
        simulation->uncounted[simulation->uncounted_count++] = each->id;
    }
    simulation->latency = (struct histogram){0};
    simulation->until_timing = simulation->timing_period;
    simulation->until_look = (simulation->look_period + 1) / 2;
}

static void derive_sums(const struct simulation *simulation, double *sums)
{
    for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        bool blocked = outcome != OUTCOME_ACCEPTED;
        sums[SUM_REQUESTS] += sums[SUM_OUTCOMES + outcome];
        sums[SUM_GBPS] += sums[SUM_OUTCOME_GBPS + outcome];
        sums[SUM_BLOCKED] += blocked * sums[SUM_OUTCOMES + outcome];
        sums[SUM_BLOCKED_GBPS] += blocked * sums[SUM_OUTCOME_GBPS + outcome];
    }
    struct engine_counters counters = engine_counters(simulation->engine);
    sums[SUM_CACHED_ROUTES] = (double)(counters.routes.hits - simulation->routes_before.hits);
    sums[SUM_ROUTES] = sums[SUM_CACHED_ROUTES] +
                       (double)(counters.routes.misses - simulation->routes_before.misses);
    sums[SUM_TIME] = isnan(simulation->since) ? 0 : simulation->now - simulation->since;
    sums[SUM_SLOT_TIME] = sums[SUM_TIME] * (double)counters.slots;
    sums[SUM_USED_SLOT_TIME] = simulation->integral.used_slots;
    sums[SUM_SIGNAL_SLOT_TIME] = simulation->integral.signal_slots;
    sums[SUM_LIGHTPATH_TIME] = simulation->integral.lightpaths;
    sums[SUM_GBPS_TIME] = simulation->integral.gbps;
}

struct tally simulation_take_sample(struct simulation *simulation, bool last)
{
    struct tally tally = {0};
    memcpy(tally.sums, simulation->sums, sizeof tally.sums);
    derive_sums(simulation, tally.sums);
    if (last) {
        tally.sums[SUM_ENDS] = 1;
        tally.sums[SUM_FINAL_SLOTS] = simulation->live.used_slots;
        tally.sums[SUM_FINAL_FRAGMENTATION] = engine_fragmentation(simulation->engine);
    }
    for (uint32_t index = 0; index < RATE_CLASSES; index++) {
        simulation->rates[index].index = index;
        if (simulation->rates[index].requests > 0)
            simulation->rates[tally.rate_count++] = simulation->rates[index];
    }
    tally.rates = xmemdup(simulation->rates, tally.rate_count * sizeof *tally.rates);
    tally.priorities = simulation->priorities;
    simulation->priorities = (struct priority_tallies){0};
    clear_counts(simulation, simulation->now);
    return tally;
}

const struct histogram *simulation_latency(const struct simulation *simulation)
{
    return &simulation->latency;
}

#include "simulation_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

static uint64_t at_most(uint64_t value, uint64_t most)
{
    return value < most ? value : most;
}

struct simulation *simulation_create(const struct simulation_settings *settings,
                                     struct error *error)
{
    struct simulation *simulation = xcalloc(1, sizeof *simulation);
    simulation->settings = *settings;
    simulation->guard_slots = settings->profile->guard_slots;
    simulation->algorithm = algorithm_create(settings->catalog, settings->algorithm, error);
    if (simulation->algorithm)
        simulation->engine =
            engine_create(settings->network, settings->profile, settings->seed, error);
    if (!simulation->engine) {
        simulation_destroy(simulation);
        return NULL;
    }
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
    for (size_t i = 0; i < simulation->departures.count; i++)
        engine_discard(simulation->engine, simulation->departures.heap[i].pointer);
    departures_free(&simulation->departures);
    faults_free(&simulation->faults);
    free(simulation->victims);
    algorithm_destroy(simulation->algorithm);
    engine_destroy(simulation->engine);
    free(simulation);
}

static void add_holdings(struct holdings *total, const struct holdings *more, double times)
{
    total->lightpaths += more->lightpaths * times;
    total->gbps += more->gbps * times;
    total->used_slots += more->used_slots * times;
    total->signal_slots += more->signal_slots * times;
}

/* `sign` is 1 for a channel that comes and -1 for one that leaves. */
static void hold(struct simulation *simulation, const struct channel *channel, double sign)
{
    double fibres = channel->hops << channel->bidirectional;
    struct holdings one = {1, channel->gbps, fibres * (channel->slots + simulation->guard_slots),
                           fibres * channel->slots};
    add_holdings(&simulation->live, &one, sign);
}

static void pass_time(struct simulation *simulation, double until)
{
    add_holdings(&simulation->integral, &simulation->live, until - simulation->now);
    simulation->now = until;
}

void simulation_light(struct simulation *simulation, struct channel *channel, uint64_t number,
                      double leaves)
{
    channel->number = number;
    engine_reserve(simulation->engine, channel);
    hold(simulation, channel, 1);
    departures_add(&simulation->departures, (struct departure){leaves, .pointer = channel});
}

void simulation_put_out(struct simulation *simulation, struct channel *channel)
{
    hold(simulation, channel, -1);
    engine_release(simulation->engine, channel);
    engine_discard(simulation->engine, channel);
}

static bool advance(struct simulation *simulation, double time, struct error *error)
{
    while (departures_due(&simulation->departures, time)) {
        struct departure leaving = departures_take(&simulation->departures);
        pass_time(simulation, leaving.time);
        simulation_put_out(simulation, leaving.pointer);
        if (simulation->victim_count && !restoration_try(simulation, error))
            return false;
    }
    pass_time(simulation, time);
    if (isnan(simulation->since)) {
        simulation->since = time;
        simulation->integral = (struct holdings){0};
    }
    return true;
}

static bool decide(struct simulation *simulation, const struct demand *demand,
                   struct decision *decision, struct error *error)
{
    bool timed = --simulation->until_timing == 0;
    double start = timed ? clock_seconds() : 0;
    bool ok =
        engine_decide(simulation->engine, simulation->algorithm, demand, false, decision, error);
    if (timed) {
        histogram_add(&simulation->latency, clock_seconds() - start);
        simulation->until_timing = simulation->timing_period;
    }
    return ok;
}

static void count_request(struct simulation *simulation, double gbps,
                          const struct decision *decision)
{
    simulation->sums[SUM_OUTCOMES + decision->outcome]++;
    simulation->sums[SUM_OUTCOME_GBPS + decision->outcome] += gbps;
    struct rate_tally *rate = &simulation->rates[tally_rate_class(gbps)];
    rate->least_gbps = rate->requests > 0 && rate->least_gbps < gbps ? rate->least_gbps : gbps;
    rate->most_gbps = rate->most_gbps > gbps ? rate->most_gbps : gbps;
    rate->requests++;
    rate->blocked += !decision->channel;
    if (decision->channel) {
        simulation->sums[SUM_HOPS] += decision->channel->hops;
        simulation->sums[SUM_KM] += (double)(int64_t)decision->channel->length_m * 1e-3;
    }
}

bool simulation_offer(struct simulation *simulation, const struct arrival *arrival,
                      struct error *error)
{
    if (!advance(simulation, arrival->time, error))
        return false;
    if (arrival->kind != ARRIVAL_REQUEST)
        return restoration_take_event(simulation, arrival, error);
    if (--simulation->until_look == 0) {
        simulation->until_look = simulation->look_period;
        simulation->sums[SUM_LOOKS]++;
        simulation->sums[SUM_FRAGMENTATION] += engine_fragmentation(simulation->engine);
    }
    struct decision decision;
    if (!decide(simulation, &arrival->demand, &decision, error))
        return false;
    if (simulation->settings.observe)
        simulation->settings.observe(simulation->settings.context, simulation->engine,
                                     simulation->algorithm, &arrival->demand, &decision);
    count_request(simulation, arrival->demand.gbps, &decision);
    if (decision.channel)
        simulation_light(simulation, decision.channel, simulation->admitted++,
                         arrival->time + arrival->holding);
    return true;
}

static void clear_counts(struct simulation *simulation, double since)
{
    simulation->since = since;
    simulation->integral = (struct holdings){0};
    simulation->routes_before = engine_counters(simulation->engine).routes;
    memset(simulation->sums, 0, sizeof simulation->sums);
    memset(simulation->rates, 0, sizeof simulation->rates);
}

void simulation_start_measuring(struct simulation *simulation)
{
    clear_counts(simulation, NAN);
    for (size_t i = 0; i < simulation->victim_count; i++)
        simulation->victims[i].counted = false;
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
    clear_counts(simulation, simulation->now);
    return tally;
}

const struct histogram *simulation_latency(const struct simulation *simulation)
{
    return &simulation->latency;
}

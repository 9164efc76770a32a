#include "sweep.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"
#include "outages.h"

enum {
    DRAWN_AT_ONCE = 32, /* so that the processor overlaps their logarithms */
    REPORT_EVERY = 512  /* requests */
};

/* What the threads share. A task is one run of one point. */
struct crew {
    struct sweep *sweep;
    atomic_size_t next_task;
    atomic_uint_fast64_t done;
    atomic_bool failed;
    pthread_mutex_t lock; /* for `error`, and for the timings of the points */
    struct error *error;
};

static bool offer_some(struct simulation *simulation, struct traffic *traffic,
                       struct outages *outages, uint64_t count, struct error *error)
{
    struct arrival arrivals[DRAWN_AT_ONCE], event;
    for (uint64_t i = 0; i < count; i++)
        traffic_next(traffic, &arrivals[i]);
    for (uint64_t i = 0; i < count; i++) {
        while (outages->next_time <= arrivals[i].time) {
            outages_next(outages, &event);
            if (!simulation_offer(simulation, &event, error))
                return false;
        }
        if (!simulation_offer(simulation, &arrivals[i], error))
            return false;
    }
    return true;
}

static bool offer_many(struct crew *crew, struct simulation *simulation, struct traffic *traffic,
                       struct outages *outages, uint64_t count, struct error *error)
{
    while (count && !crew->failed) {
        uint64_t some = count < REPORT_EVERY ? count : REPORT_EVERY;
        for (uint64_t done = 0; done < some; done += DRAWN_AT_ONCE) {
            if (!offer_some(simulation, traffic, outages,
                            some - done < DRAWN_AT_ONCE ? some - done : DRAWN_AT_ONCE, error))
                return false;
        }
        crew->done += some;
        count -= some;
    }
    return true;
}

static bool run_task(struct crew *crew, struct sweep_point *point, uint32_t run,
                     struct error *error)
{
    const struct sweep *sweep = crew->sweep;
    struct simulation_settings settings = sweep->settings;
    settings.algorithm = point->algorithm;
    settings.warms_up = true;
    if (run) /* run 0 decides as a daemon with this seed would */
        settings.seed = random_stream(settings.seed, run).state;
    struct traffic_model model = sweep->traffic;
    model.load = point->load;
    struct traffic traffic;
    traffic_start(&traffic, &model, sweep->settings.seed, run);

    double start = clock_seconds();
    struct simulation *simulation = simulation_create(&settings, error);
    if (!simulation)
        return false;
    struct outages outages;
    outages_start(&outages, &model, settings.network, sweep->settings.seed, run);
    bool ok = offer_many(crew, simulation, &traffic, &outages, point->warmup, error);
    simulation_start_measuring(simulation);
    size_t batches = point->sample_count / sweep->runs;
    for (size_t batch = 0; ok && batch < batches; batch++) {
        ok = offer_many(crew, simulation, &traffic, &outages, (settings.requests + batch) / batches,
                        error);
        point->samples[run * batches + batch] =
            simulation_take_sample(simulation, batch + 1 == batches);
    }
    pthread_mutex_lock(&crew->lock);
    histogram_merge(&point->latency, simulation_latency(simulation));
    point->seconds += clock_seconds() - start;
    pthread_mutex_unlock(&crew->lock);
    simulation_destroy(simulation);
    outages_free(&outages);
    return ok;
}

static void *work(void *context)
{
    struct crew *crew = context;
    const struct sweep *sweep = crew->sweep;
    for (size_t task;
         !crew->failed && (task = crew->next_task++) < sweep->point_count * sweep->runs;) {
        struct error error;
        if (!run_task(crew, &sweep->points[task / sweep->runs], (uint32_t)(task % sweep->runs),
                      &error) &&
            !atomic_exchange(&crew->failed, true))
            *crew->error = error;
    }
    return NULL;
}

static void await(const struct crew *crew, pthread_t thread)
{
    struct timespec deadline;
    do {
        crew->sweep->progress(crew->sweep->progress_context, crew->done);
        int64_t ms = clock_unix_ms() + 100;
        deadline = (struct timespec){ms / 1000, ms % 1000 * 1000000};
    } while (pthread_timedjoin_np(thread, NULL, &deadline) != 0);
}

static void make_room(struct sweep *sweep, size_t samples)
{
    for (size_t i = 0; i < sweep->point_count; i++) {
        sweep->points[i].sample_count = samples;
        sweep->points[i].samples = xcalloc(samples, sizeof(struct tally));
    }
}

bool sweep_run(struct sweep *sweep, struct error *error)
{
    /* Without departures there is no steady state, so the parts of a run are not alike. */
    bool batched = sweep->runs == 1 && sweep->traffic.mix.holding != HOLDING_INFINITE;
    make_room(sweep, batched ? SWEEP_BATCHES : sweep->runs);
    struct crew crew = {sweep, .lock = PTHREAD_MUTEX_INITIALIZER, .error = error};
    pthread_t *threads = xcalloc(sweep->jobs, sizeof *threads);
    size_t started = 0;
    while (started < sweep->jobs && started < sweep->point_count * sweep->runs &&
           pthread_create(&threads[started], NULL, work, &crew) == 0)
        started++;
    if (!started)
        work(&crew);
    while (started)
        await(&crew, threads[--started]);
    free(threads);
    return !crew.failed;
}

/* The load of a trace: its holding times, over the time in which its requests arrive. */
struct offered {
    uint64_t count;
    double first, last, holding;
};

static bool play(struct sweep *sweep, struct simulation **simulations, sweep_source *source,
                 void *context, uint64_t most, struct error *error)
{
    uint64_t warmup = sweep->points[0].warmup;
    struct offered offered = {0};
    double start = clock_seconds();
    for (bool more = true; offered.count < warmup + most;) {
        struct arrival arrival;
        if (!source(context, &arrival, &more, error))
            return false;
        if (!more)
            break;
        for (size_t i = 0; i < sweep->point_count; i++) {
            if (warmup && offered.count == warmup && arrival.kind == ARRIVAL_REQUEST)
                simulation_start_measuring(simulations[i]);
            if (!simulation_offer(simulations[i], &arrival, error))
                return false;
        }
        if (arrival.kind != ARRIVAL_REQUEST)
            continue;
        offered.first = offered.count ? offered.first : arrival.time;
        offered.last = arrival.time;
        offered.holding += arrival.holding;
        if (++offered.count % REPORT_EVERY == 0)
            sweep->progress(sweep->progress_context, offered.count * sweep->point_count);
    }
    if (offered.count <= warmup)
        return fail(error, ERROR_INVALID, "the trace has no requests%s",
                    warmup ? " after the warm-up" : "");
    for (size_t i = 0; i < sweep->point_count; i++) {
        struct sweep_point *point = &sweep->points[i];
        point->load = offered.holding / (offered.last - offered.first);
        point->samples[0] = simulation_take_sample(simulations[i], true);
        point->latency = *simulation_latency(simulations[i]);
        point->seconds = clock_seconds() - start;
    }
    return true;
}

bool sweep_play(struct sweep *sweep, sweep_source *source, void *context, uint64_t most,
                struct error *error)
{
    make_room(sweep, 1);
    struct simulation **simulations = xcalloc(sweep->point_count, sizeof *simulations);
    bool ok = true;
    for (size_t i = 0; ok && i < sweep->point_count; i++) {
        struct simulation_settings settings = sweep->settings;
        settings.algorithm = sweep->points[i].algorithm;
        simulations[i] = simulation_create(&settings, error);
        ok = simulations[i] != NULL;
    }
    ok = ok && play(sweep, simulations, source, context, most, error);
    for (size_t i = 0; i < sweep->point_count; i++)
        simulation_destroy(simulations[i]);
    free(simulations);
    return ok;
}

bool sweep_full_load(const struct sweep *sweep, double *load, struct error *error)
{
    const struct simulation_settings *settings = &sweep->settings;
    struct algorithm *sp = algorithm_create(settings->catalog, "sp", error);
    struct engine *engine =
        sp ? engine_create(settings->network, settings->profile, 0, error) : NULL;
    struct traffic_model model = sweep->traffic;
    model.load = 1;
    struct traffic traffic;
    traffic_start(&traffic, &model, 0, 0);
    double slots = 0;
    int requests = 0;
    bool ok = engine != NULL;
    for (; ok && requests < 1000; requests++) {
        struct arrival arrival;
        struct decision decision = {0};
        traffic_next(&traffic, &arrival);
        ok = engine_decide(engine, sp, &arrival.demand, true, &decision, error);
        const struct channel *channel = decision.channel;
        if (channel)
            slots += (channel->hops << channel->bidirectional) *
                     (channel->slots + settings->profile->guard_slots);
        engine_discard(engine, decision.channel);
    }
    *load = slots > 0 ? (double)engine_counters(engine).slots * requests / slots : 1;
    algorithm_destroy(sp);
    engine_destroy(engine);
    return ok;
}

void sweep_free(struct sweep *sweep)
{
    for (size_t i = 0; i < sweep->point_count; i++) {
        for (size_t sample = 0; sample < sweep->points[i].sample_count; sample++)
            tally_free(&sweep->points[i].samples[sample]);
        free(sweep->points[i].samples);
    }
    free(sweep->points);
}

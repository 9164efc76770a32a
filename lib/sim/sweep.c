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

struct task {
    struct sweep_point *point;
    uint32_t run;
};

/* What the threads share. */
struct crew {
    struct sweep *sweep;
    struct task *tasks;
    size_t task_count, task_capacity;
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
    size_t batches = point->sample_count / point->runs;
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
    for (size_t task; !crew->failed && (task = crew->next_task++) < crew->task_count;) {
        struct error error;
        if (!run_task(crew, crew->tasks[task].point, crew->tasks[task].run, &error) &&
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

static void free_samples(struct sweep_point *point)
{
    for (size_t sample = 0; sample < point->sample_count; sample++)
        tally_free(&point->samples[sample]);
    free(point->samples);
}

void sweep_aim(const struct sweep *sweep, struct sweep_point *point, double load)
{
    free_samples(point);
    /* The usual warm-up is the arrivals of ten mean holding times. */
    *point = (struct sweep_point){point->algorithm, load,
                                  sweep->warmup ? *sweep->warmup : (uint64_t)fmax(1000, 10 * load),
                                  .runs = sweep->runs};
}

static void make_room(struct sweep_point *point, size_t samples)
{
    point->samples = must(reallocarray(point->samples, samples, sizeof *point->samples));
    while (point->sample_count < samples)
        point->samples[point->sample_count++] = (struct tally){0};
}

static void add_tasks(struct crew *crew, struct sweep_point *point)
{
    /* Without departures there is no steady state, so the parts of a run are not alike. */
    bool batched = point->runs == 1 && crew->sweep->traffic.mix.holding != HOLDING_INFINITE;
    make_room(point, batched ? SWEEP_BATCHES : point->runs);
    while (point->runs_made < point->runs) {
        RESERVE(crew->tasks, crew->task_capacity, crew->task_count + 1);
        crew->tasks[crew->task_count++] = (struct task){point, point->runs_made++};
    }
}

bool sweep_run(struct sweep *sweep, struct error *error)
{
    struct crew crew = {sweep, .done = sweep->done, .lock = PTHREAD_MUTEX_INITIALIZER,
                        .error = error};
    for (size_t i = 0; i < sweep->point_count; i++)
        add_tasks(&crew, &sweep->points[i]);
    pthread_t *threads = xcalloc(sweep->jobs, sizeof *threads);
    size_t started = 0;
    while (started < sweep->jobs && started < crew.task_count &&
           pthread_create(&threads[started], NULL, work, &crew) == 0)
        started++;
    if (!started)
        work(&crew);
    while (started)
        await(&crew, threads[--started]);
    free(threads);
    free(crew.tasks);
    sweep->done = crew.done;
    return !crew.failed;
}

static struct estimate estimate_blocking(const struct sweep_point *point)
{
    return tally_estimate(point->samples, point->sample_count, SUM_BLOCKED, SUM_REQUESTS);
}

double sweep_blocking(const struct sweep_point *point)
{
    struct estimate blocking = estimate_blocking(point);
    return estimate_value(&blocking);
}

struct interval sweep_blocking_interval(const struct sweep *sweep, const struct sweep_point *point)
{
    struct estimate blocking = estimate_blocking(point);
    return estimate_share(&blocking, blocking.denominator, sweep->confidence);
}

/* It is infinite without blocking. */
static double relative_reach(const struct sweep *sweep, const struct sweep_point *point)
{
    double blocking = sweep_blocking(point);
    return blocking > 0 ? interval_reach(sweep_blocking_interval(sweep, point), blocking) / blocking
                        : HUGE_VAL;
}

bool sweep_is_precise(const struct sweep *sweep, const struct sweep_point *point, double precision)
{
    return relative_reach(sweep, point) <= precision;
}

/* An interval narrows with the root of the runs. Steps are large, since stopping at the first
 * moment at which it looks narrow would favour intervals that are narrow by luck. */
bool sweep_refine(struct sweep *sweep, double precision, uint32_t most_runs, struct error *error)
{
    for (bool goes_on = true; goes_on;) {
        if (!sweep_run(sweep, error))
            return false;
        goes_on = false;
        for (struct sweep_point *point = sweep->points; point < sweep->points + sweep->point_count;
             point++) {
            if (sweep_is_precise(sweep, point, precision) || point->runs >= most_runs)
                continue;
            double times = pow(relative_reach(sweep, point) / precision, 2);
            point->runs = (uint32_t)fmin(most_runs, ceil(point->runs * fmin(fmax(times, 1.5), 4)));
            goes_on = true;
        }
    }
    return true;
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
    struct simulation **simulations = xcalloc(sweep->point_count, sizeof *simulations);
    bool ok = true;
    for (size_t i = 0; ok && i < sweep->point_count; i++) {
        struct simulation_settings settings = sweep->settings;
        settings.algorithm = sweep->points[i].algorithm;
        make_room(&sweep->points[i], 1);
        simulations[i] = simulation_create(&settings, error);
        ok = simulations[i] != NULL;
    }
    ok = ok && play(sweep, simulations, source, context, most, error);
    for (size_t i = 0; i < sweep->point_count; i++)
        simulation_destroy(simulations[i]);
    free(simulations);
    return ok;
}

void sweep_free(struct sweep *sweep)
{
    for (size_t i = 0; i < sweep->point_count; i++)
        free_samples(&sweep->points[i]);
    free(sweep->points);
}

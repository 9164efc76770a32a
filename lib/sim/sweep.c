#include "sweep.h"

#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "crew.h"

enum {
    REPORT_EVERY = 512 /* requests of a trace */
};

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

/* A lone run is cut into parts, for the sake of its intervals. But without departures there is no
 * steady state, so the parts would not be alike. */
static uint32_t samples_of_a_run(const struct sweep *sweep, const struct sweep_point *point)
{
    bool is_cut = point->runs == 1 && sweep->traffic.mix.holding != HOLDING_INFINITE;
    return is_cut ? RUN_MAX_SAMPLES : 1;
}

bool sweep_run(struct sweep *sweep, struct error *error)
{
    struct crew_job *jobs = NULL;
    size_t count = 0, capacity = 0;
    for (size_t i = 0; i < sweep->point_count; i++) {
        struct sweep_point *point = &sweep->points[i];
        struct run_task task = {
            .algorithm = point->algorithm,
            .load = point->load,
            .warmup = point->warmup,
            .requests = sweep->settings.requests,
            .sample_count = samples_of_a_run(sweep, point),
            .has_outages = sweep->traffic.mean_up > 0,
        };
        make_room(point, (size_t)point->runs * task.sample_count);
        while (point->runs_made < point->runs) {
            task.number = point->runs_made++;
            RESERVE(jobs, capacity, count + 1);
            jobs[count++] = (struct crew_job){point, task};
        }
    }
    bool ok = crew_run(sweep, jobs, count, error);
    free(jobs);
    return ok;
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
        if (++offered.count % REPORT_EVERY == 0 &&
            !sweep->progress(sweep->progress_context, offered.count * sweep->point_count, error))
            return false;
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

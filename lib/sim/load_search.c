#include "load_search.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"

#define STRIDE 1.5      /* between loads, until one lies on each side */
#define FINE 1.002      /* how close the two must come, for a result */
#define ROUGH 1.05      /* the same, for choosing the loads of a sweep */
#define SLOPE_STEP 1.08 /* to the load that shows how steeply blocking rises */

enum {
    PILOT_REQUESTS = 20000
};

/* The load that would fill the spectrum, if every request took what `sp` gives it on an empty
 * network and nothing were wasted. */
static bool find_full_load(const struct sweep *sweep, double *load, struct error *error)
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

/* One algorithm's search. It takes blocking to rise with the load. */
struct search {
    double wanted;
    double below, above; /* loads at which it blocks less, and no less; 0 until there is one */
    bool has_ended;
};

/* Takes note of the point's result, and gives it the next load unless the search has ended. */
static void take_step(const struct sweep *sweep, struct sweep_point *point, struct search *search,
                      double closeness)
{
    if (sweep_blocking(point) < search->wanted)
        search->below = point->load;
    else
        search->above = point->load;
    double next = sqrt(search->below * search->above);
    if (search->above == 0)
        next = search->below * STRIDE;
    else if (search->below == 0)
        next = search->above / STRIDE;
    search->has_ended = next < TRAFFIC_LEAST_LOAD || next > TRAFFIC_MOST_LOAD ||
                        (search->above > 0 && search->above <= search->below * closeness);
    if (!search->has_ended)
        sweep_aim(sweep, point, next);
}

/* All points search at once, so that they share the threads. Each load has the same traffic, so
 * the noise is much the same from one to the next. */
static bool run_searches(struct sweep *sweep, struct search *searches, double closeness,
                         struct error *error)
{
    for (bool goes_on = true; goes_on;) {
        if (!sweep_run(sweep, error))
            return false;
        goes_on = false;
        for (size_t i = 0; i < sweep->point_count; i++) {
            if (!searches[i].has_ended)
                take_step(sweep, &sweep->points[i], &searches[i], closeness);
            goes_on |= !searches[i].has_ended;
        }
    }
    return true;
}

/* A sweep with the same settings and algorithms, at `times` the loads. */
static struct sweep copy_sweep(const struct sweep *sweep, double times)
{
    struct sweep copy = *sweep;
    copy.points = xcalloc(sweep->point_count, sizeof *copy.points);
    for (size_t i = 0; i < sweep->point_count; i++) {
        copy.points[i].algorithm = sweep->points[i].algorithm;
        sweep_aim(&copy, &copy.points[i], times * sweep->points[i].load);
    }
    return copy;
}

static void aim_all(struct sweep *sweep, double load)
{
    for (size_t i = 0; i < sweep->point_count; i++)
        sweep_aim(sweep, &sweep->points[i], fmax(load, TRAFFIC_LEAST_LOAD));
}

static bool check_found(const struct sweep_point *point, const struct search *search,
                        struct error *error)
{
    return (search->below > 0 && search->above > 0) ||
           fail(error, ERROR_INVALID,
                "%s blocks %.3g %% even at %.3g Erlang, so no load gives %g %%", point->algorithm,
                100 * sweep_blocking(point), point->load, 100 * search->wanted);
}

/* Near the load, blocking goes as a power of it. That turns the interval of the one into that of
 * the other. */
static bool find_intervals(struct sweep *sweep, double blocking, struct error *error)
{
    struct sweep higher = copy_sweep(sweep, SLOPE_STEP), lower = copy_sweep(sweep, 1 / SLOPE_STEP);
    bool ok = sweep_run(&higher, error);
    lower.done = higher.done;
    ok = ok && sweep_run(&lower, error);
    for (size_t i = 0; ok && i < sweep->point_count; i++) {
        struct sweep_point *point = &sweep->points[i];
        double rise = sweep_blocking(&higher.points[i]) / sweep_blocking(&lower.points[i]);
        double power = isfinite(rise) && rise > 1 ? log(rise) / (2 * log(SLOPE_STEP)) : (double)NAN;
        struct interval found = sweep_blocking_interval(sweep, point);
        point->loads = (struct interval){point->load * pow(blocking / found.high, 1 / power),
                                         point->load * pow(blocking / found.low, 1 / power)};
    }
    sweep_free(&higher);
    sweep_free(&lower);
    return ok;
}

bool load_search_find(struct sweep *sweep, double blocking, struct error *error)
{
    double full;
    if (!find_full_load(sweep, &full, error))
        return false;
    aim_all(sweep, full / 2);
    struct search *searches = xcalloc(sweep->point_count, sizeof *searches);
    for (size_t i = 0; i < sweep->point_count; i++)
        searches[i].wanted = blocking;
    bool ok = run_searches(sweep, searches, FINE, error);
    for (size_t i = 0; ok && i < sweep->point_count; i++)
        ok = check_found(&sweep->points[i], &searches[i], error);
    free(searches);
    return ok && find_intervals(sweep, blocking, error);
}

/* Finds the lowest and the highest of the loads at which the algorithms block `share` of the
 * requests that they could serve. `unserved` has the others. */
static bool find_span(struct sweep *pilot, const double *unserved, double share, double start,
                      struct interval *span, struct error *error)
{
    aim_all(pilot, start);
    struct search *searches = xcalloc(pilot->point_count, sizeof *searches);
    for (size_t i = 0; i < pilot->point_count; i++)
        searches[i].wanted = unserved[i] + share * (1 - unserved[i]);
    bool ok = run_searches(pilot, searches, ROUGH, error);
    free(searches);
    *span = (struct interval){HUGE_VAL, 0};
    for (size_t i = 0; i < pilot->point_count; i++)
        *span = (struct interval){fmin(span->low, pilot->points[i].load),
                                  fmax(span->high, pilot->points[i].load)};
    return ok;
}

bool load_search_range(const struct sweep *sweep, struct interval *range, struct error *error)
{
    double full;
    if (!find_full_load(sweep, &full, error))
        return false;
    /* With the same requests at every load, those that are never served are always as many. */
    uint64_t warmup = (uint64_t)fmax(1000, 3 * full);
    struct sweep pilot = copy_sweep(sweep, 1);
    pilot.runs = 1;
    pilot.warmup = &warmup;
    pilot.settings.requests =
        sweep->settings.requests < PILOT_REQUESTS ? PILOT_REQUESTS / 4 : PILOT_REQUESTS;
    pilot.traffic.mean_up = 0;
    aim_all(&pilot, TRAFFIC_LEAST_LOAD);
    bool ok = sweep_run(&pilot, error);
    double *unserved = xcalloc(pilot.point_count, sizeof *unserved);
    for (size_t i = 0; ok && i < pilot.point_count; i++)
        unserved[i] = sweep_blocking(&pilot.points[i]);

    struct interval begins, is_high;
    ok = ok && find_span(&pilot, unserved, 0.001, full / 2, &begins, error) &&
         find_span(&pilot, unserved, 0.05, begins.high * STRIDE, &is_high, error);
    if (ok)
        *range = (struct interval){begins.low, is_high.high};
    free(unserved);
    sweep_free(&pilot);
    return ok;
}

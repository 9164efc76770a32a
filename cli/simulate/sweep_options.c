#include "sweep_options.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "load_search.h"
#include "number.h"

enum {
    DEFAULT_REQUESTS = 100000,
    MOST_LOADS = 200,
    MOST_JOBS = 1024,
    BLOCKED_FOR_A_LOAD = 2000, /* the requests that --find-load wants to see blocked */
    FIRST_RUNS_FOR_PRECISION = 5,
    MOST_RUNS_FOR_PRECISION = 2000, /* of each point */
};

struct loads {
    double items[MOST_LOADS];
    size_t count;
};

static bool add_load(struct loads *loads, double load, struct error *error)
{
    if (loads->count == MOST_LOADS)
        return fail(error, ERROR_USAGE, "--load has more than the limit of %d loads", MOST_LOADS);
    loads->items[loads->count++] = load;
    return true;
}

/* Parses E, or FIRST:LAST:STEP. */
static bool parse_load_item(char *text, struct loads *loads, struct error *error)
{
    double first, last, step;
    if (!traffic_parse_load(strsep(&text, ":"), &first, error))
        return false;
    if (!text)
        return add_load(loads, first, error);
    if (!traffic_parse_load(strsep(&text, ":"), &last, error))
        return false;
    if (!text || last < first)
        return fail(error, ERROR_USAGE, "a range of loads is FIRST:LAST:STEP, like 100:300:50");
    bool ok = traffic_parse_load(text, &step, error);
    for (int i = 0; ok && first + i * step <= last * (1 + 1e-12); i++)
        ok = add_load(loads, first + i * step, error);
    return ok;
}

static bool parse_loads(const struct words *typed, struct loads *loads, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < typed->count; i++) {
        char *copy = xstrdup(typed->items[i]);
        for (char *rest = copy; ok && rest;)
            ok = parse_load_item(strsep(&rest, ","), loads, error);
        free(copy);
    }
    return ok;
}

/* Five round loads that cover the range in which the algorithms block. */
static bool choose_loads(const struct sweep *sweep, struct loads *loads, struct error *error)
{
    struct interval range;
    if (!load_search_range(sweep, &range, error))
        return false;
    double unit = pow(10, floor(log10(fmax(range.high - range.low, range.high / 4) / 4)));
    double first = unit * fmax(1, floor(range.low / unit));
    double step = unit * fmax(1, ceil((range.high - first) / 4 / unit));
    for (int i = 0; i < 5; i++)
        loads->items[loads->count++] = fmax(TRAFFIC_LEAST_LOAD, first + i * step);
    return true;
}

static bool parse_count(const char *text, const char *what, uint64_t least, uint64_t most,
                        uint64_t *value, struct error *error)
{
    return !text || number_parse_whole(text, what, least, most, value, error) || fail_usage(error);
}

static bool check_algorithms(const struct words *typed, const struct catalog *catalog,
                             struct error *error)
{
    for (size_t i = 0; i < typed->count; i++) {
        struct algorithm *algorithm = algorithm_create(catalog, typed->items[i], error);
        if (!algorithm)
            return false;
        algorithm_destroy(algorithm);
        for (size_t j = 0; j < i; j++) {
            if (strcmp(typed->items[i], typed->items[j]) == 0)
                return fail(error, ERROR_USAGE, "--algorithm %s is given twice", typed->items[i]);
        }
    }
    return true;
}

static bool parse_share(const char *text, const char *what, double least, double most,
                        double *value, struct error *error)
{
    return !text || number_parse_between(text, what, least, most, value, error) ||
           fail_usage(error);
}

static bool is_steady(const struct simulate_options *options, const struct sweep *sweep)
{
    return !options->trace && sweep->traffic.mix.holding != HOLDING_INFINITE;
}

/* Each algorithm at each load, in place of the points that there are. */
static void make_points(const struct words *algorithms, const struct loads *loads,
                        struct sweep *sweep)
{
    static const struct words standard = {{DEFAULT_ALGORITHM}, 1};
    if (!algorithms->count)
        algorithms = &standard;
    sweep_free(sweep);
    sweep->point_count = algorithms->count * loads->count;
    sweep->points = xcalloc(sweep->point_count, sizeof *sweep->points);
    for (size_t i = 0; i < sweep->point_count; i++) {
        sweep->points[i].algorithm = algorithms->items[i / loads->count];
        sweep_aim(sweep, &sweep->points[i], loads->items[i % loads->count]);
    }
}

bool sweep_options_settle_loads(const struct simulate_options *options,
                                struct experiment *experiment, struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    struct loads loads = {0};
    if (!parse_loads(&options->loads, &loads, error))
        return false;
    if (options->find_load && !is_steady(options, sweep))
        return fail(error, ERROR_USAGE, "--find-load needs random traffic that leaves again");
    make_points(&options->algorithms, &(struct loads){{1}, 1}, sweep);
    if (!loads.count && is_steady(options, sweep) && !options->find_load &&
        !choose_loads(sweep, &loads, error))
        return false;
    if (loads.count)
        make_points(&options->algorithms, &loads, sweep);

    size_t runs = sweep->point_count * sweep->runs;
    if (runs > SWEEP_MAX_RUNS)
        return fail(error, ERROR_USAGE, "algorithms x loads x runs is more than the limit of %d",
                    SWEEP_MAX_RUNS);
    if (options->decisions && (runs > 1 || options->find_load))
        return fail(error, ERROR_USAGE, "--decisions needs one algorithm, one --load and one run");
    experiment->most_runs = (uint32_t)fmin(MOST_RUNS_FOR_PRECISION,
                                           (double)SWEEP_MAX_RUNS / (double)sweep->point_count);
    return true;
}

bool sweep_options_check(const struct simulate_options *options, struct error *error)
{
    const struct traffic_options *shape = &options->shape;
    if (options->trace && (options->loads.count || shape->rates || shape->holding ||
                           shape->matrix || shape->mean_holding || shape->mtbf ||
                           shape->priorities || shape->bidirectional || shape->unidirectional))
        return fail(error, ERROR_USAGE,
                    "a trace brings its own traffic; leave out --load and what else shapes it");
    if (options->find_load && options->loads.count)
        return fail(error, ERROR_USAGE, "give either --load or --find-load");
    if (options->find_load && options->precision)
        return fail(error, ERROR_USAGE,
                    "--precision does not go with --find-load; give more --requests instead");
    if (options->trace && options->precision)
        return fail(error, ERROR_USAGE, "a trace has no interval, and so no --precision");
    return true;
}

static uint64_t count_processors(void)
{
    cpu_set_t processors;
    bool is_known = sched_getaffinity(0, sizeof processors, &processors) == 0;
    return is_known ? (uint64_t)CPU_COUNT(&processors) : 1;
}

static bool parse_numbers(const struct simulate_options *options, struct experiment *experiment,
                          struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    sweep->confidence = 0.95;
    if (!parse_share(options->confidence, "--confidence", 0.5, 0.9999, &sweep->confidence, error) ||
        !parse_share(options->precision, "--precision", 0.001, 1, &experiment->precision, error) ||
        !parse_share(options->find_load, "--find-load", 1e-7, 0.9, &experiment->blocking, error))
        return false;
    uint64_t runs = options->precision ? FIRST_RUNS_FOR_PRECISION : 1, jobs = count_processors();
    if (!parse_count(options->runs, options->trace ? "--runs with a trace" : "--runs",
                     options->precision ? 2 : 1, options->trace ? 1 : SWEEP_MAX_RUNS, &runs,
                     error) ||
        !parse_count(options->jobs, "--jobs", 1, MOST_JOBS, &jobs, error))
        return false;
    sweep->runs = (uint32_t)runs;
    sweep->jobs = (uint32_t)jobs;

    uint64_t *requests = &sweep->settings.requests;
    *requests = options->trace ? TRAFFIC_MAX_REQUESTS : DEFAULT_REQUESTS;
    if (options->find_load)
        *requests = (uint64_t)fmax(DEFAULT_REQUESTS,
                                   round(BLOCKED_FOR_A_LOAD / experiment->blocking / sweep->runs));
    return parse_count(options->requests, "--requests", 1, TRAFFIC_MAX_REQUESTS, requests, error) &&
           parse_count(options->warmup, "--warmup", 0, TRAFFIC_MAX_REQUESTS, &experiment->warmup,
                       error);
}

bool sweep_options_apply(const struct simulate_options *options, const struct scenario *scenario,
                         struct experiment *experiment, struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    sweep->settings = (struct simulation_settings){
        .network = scenario->network,
        .profile = &scenario->profile,
        .catalog = scenario->catalog,
        .seed = scenario->seed,
        .protect = options->shape.protect,
        .regenerate = options->regenerate,
        .max_moves = scenario->max_moves,
    };
    if (!parse_numbers(options, experiment, error) ||
        !check_algorithms(&options->algorithms, scenario->catalog, error) ||
        !traffic_options_apply(&options->shape, scenario, &sweep->traffic, error))
        return false;
    if (options->warmup || !is_steady(options, sweep))
        sweep->warmup = &experiment->warmup;
    return true;
}

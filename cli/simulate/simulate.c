/* lightpath simulate */
#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "describe.h"
#include "number.h"
#include "output_file.h"
#include "plot.h"
#include "progress.h"
#include "render.h"
#include "render_moves.h"
#include "results.h"
#include "simulate_commands.h"
#include "trace_file.h"
#include "traffic_options.h"

enum {
    DEFAULT_REQUESTS = 100000,
    MOST_LOADS = 200,
    MOST_JOBS = 1024,
};

/* As typed. */
struct simulate_options {
    struct scenario_options common;
    struct traffic_options shape;
    struct words algorithms, loads;
    const char *requests, *warmup, *runs, *jobs, *confidence, *trace, *decisions, *report;
    bool regenerate, json, csv;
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

/* Five round loads in the range where blocking begins. */
static bool guess_loads(const struct sweep *sweep, struct loads *loads, struct error *error)
{
    double full;
    if (!sweep_full_load(sweep, &full, error))
        return false;
    double unit = pow(10, floor(log10(full / 10))), step = unit * round(full / 10 / unit);
    for (int steps = 3; steps <= 7; steps++)
        loads->items[loads->count++] = steps * step;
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

static bool make_points(const struct simulate_options *options, struct sweep *sweep,
                        struct error *error)
{
    struct loads loads = {0};
    bool steady = !options->trace && sweep->traffic.mix.holding != HOLDING_INFINITE;
    uint64_t warmup = 0;
    if (!parse_loads(&options->loads, &loads, error) ||
        !parse_count(options->warmup, "--warmup", 0, TRAFFIC_MAX_REQUESTS, &warmup, error) ||
        (!loads.count &&
         !(steady ? guess_loads(sweep, &loads, error) : add_load(&loads, 1, error))))
        return false;
    size_t count = options->algorithms.count * loads.count;
    if (count * sweep->runs > SWEEP_MAX_RUNS)
        return fail(error, ERROR_USAGE, "algorithms x loads x runs is more than the limit of %d",
                    SWEEP_MAX_RUNS);
    if (options->decisions && count * sweep->runs > 1)
        return fail(error, ERROR_USAGE, "--decisions needs one algorithm, one --load and one run");
    sweep->points = xcalloc(count, sizeof *sweep->points);
    for (; sweep->point_count < count; sweep->point_count++) {
        struct sweep_point *point = &sweep->points[sweep->point_count];
        point->algorithm = options->algorithms.items[sweep->point_count / loads.count];
        point->load = loads.items[sweep->point_count % loads.count];
        /* The arrivals of ten mean holding times. */
        point->warmup =
            options->warmup || !steady ? warmup : (uint64_t)fmax(1000, 10 * point->load);
    }
    return true;
}

static bool check_combination(const struct simulate_options *options, struct error *error)
{
    const struct traffic_options *shape = &options->shape;
    if (options->json && options->csv)
        return fail(error, ERROR_USAGE, "give either --json or --csv");
    if (options->trace && (options->loads.count || shape->rates || shape->holding ||
                           shape->matrix || shape->mean_holding || shape->mtbf ||
                           shape->priorities || shape->bidirectional || shape->unidirectional))
        return fail(error, ERROR_USAGE,
                    "a trace brings its own traffic; leave out --load and what else shapes it");
    return true;
}

static bool make_sweep(const struct simulate_options *options, const struct scenario *scenario,
                       struct sweep *sweep, struct error *error)
{
    cpu_set_t processors;
    uint64_t runs = 1, jobs = 1;
    if (sched_getaffinity(0, sizeof processors, &processors) == 0)
        jobs = (uint64_t)CPU_COUNT(&processors);
    sweep->settings = (struct simulation_settings){
        .network = scenario->network,
        .profile = &scenario->profile,
        .catalog = scenario->catalog,
        .seed = scenario->seed,
        .protect = options->shape.protect,
        .regenerate = options->regenerate,
        .max_moves = scenario->max_moves,
        .requests = options->trace ? TRAFFIC_MAX_REQUESTS : DEFAULT_REQUESTS,
    };
    if (!parse_count(options->requests, "--requests", 1, TRAFFIC_MAX_REQUESTS,
                     &sweep->settings.requests, error) ||
        !parse_count(options->runs, options->trace ? "--runs with a trace" : "--runs", 1,
                     options->trace ? 1 : SWEEP_MAX_RUNS, &runs, error) ||
        !parse_count(options->jobs, "--jobs", 1, MOST_JOBS, &jobs, error))
        return false;
    sweep->runs = (uint32_t)runs;
    sweep->jobs = (uint32_t)jobs;
    return check_algorithms(&options->algorithms, scenario->catalog, error) &&
           traffic_options_apply(&options->shape, scenario, &sweep->traffic, error) &&
           make_points(options, sweep, error);
}

struct decision_log {
    FILE *out;
    json_int_t count;
    struct arena arena;
};

static void log_decision(void *context, const struct control *control,
                         const struct verdict *verdict)
{
    struct decision_log *log = context;
    json_t *line = json_pack("{sI}", "request", log->count++);
    if (verdict->lightpath) {
        struct lightpath named = *verdict->lightpath;
        named.intent.algorithm = verdict->algorithm->text;
        render_decision_json(line, describe_lightpath(&log->arena, control_engine(control), &named),
                             NULL);
        size_t count;
        Lightpath__Move **moves = describe_moves(&log->arena, control, &count);
        render_moves_json(line, moves, count);
    } else {
        render_decision_json(line, NULL, describe_refusal(&log->arena, control, verdict->outcome));
    }
    json_text_write(line, log->out, false);
    arena_reset(&log->arena);
}

static void show_progress(void *progress, uint64_t done)
{
    progress_update(progress, done);
}

static bool next_in_trace(void *trace, struct arrival *arrival, bool *more, struct error *error)
{
    return trace_next(trace, arrival, more, error);
}

static bool play_trace(struct sweep *sweep, const char *path, struct progress *progress,
                       struct error *error)
{
    uint64_t most = sweep->settings.requests, length;
    if (!trace_check(path, sweep->settings.network, &length, error))
        return false;
    sweep->settings.requests = length < most ? length : most;
    progress->total = sweep->settings.requests * sweep->point_count;
    struct trace *trace = trace_open(path, sweep->settings.network, error);
    bool ok = trace && sweep_play(sweep, next_in_trace, trace, most, error);
    trace_close(trace);
    return ok;
}

static bool run(const struct simulate_options *options, struct sweep *sweep, struct error *error)
{
    struct decision_log log = {0};
    if (options->decisions) {
        log.out = output_file_open(options->decisions, options->trace, error);
        if (!log.out)
            return false;
        sweep->settings.observe = log_decision;
        sweep->settings.context = &log;
    }
    struct progress progress = progress_start("requests", 0);
    for (size_t i = 0; i < sweep->point_count; i++)
        progress.total += (sweep->points[i].warmup + sweep->settings.requests) * sweep->runs;
    sweep->progress = show_progress;
    sweep->progress_context = &progress;
    bool ok = options->trace ? play_trace(sweep, options->trace, &progress, error)
                             : sweep_run(sweep, error);
    progress_finish(&progress);
    sweep->progress_context = sweep->settings.context = NULL;
    arena_free(&log.arena);
    return output_file_close(log.out, options->decisions, ok, error);
}

static void print_results(const struct simulate_options *options, json_t *document)
{
    bool taken = (options->decisions && strcmp(options->decisions, "-") == 0) ||
                 (options->report && strcmp(options->report, "-") == 0);
    FILE *out = taken ? stderr : stdout;
    if (options->json) {
        json_text_write(json_incref(document), out, true);
    } else if (options->csv) {
        results_write_csv(document, out);
    } else {
        char *summary = results_summary(document);
        fprintf(out, "%s\n\n", summary);
        free(summary);
        struct table table = results_table(document);
        table_print(&table, out);
        table = results_priority_table(document);
        if (table.count) {
            fputc('\n', out);
            table_print(&table, out);
        }
    }
}

static bool simulate(const struct simulate_options *options, struct provenance *provenance,
                     struct error *error)
{
    struct scenario scenario = {0};
    struct sweep sweep = {0};
    bool ok = check_combination(options, error) &&
              (!options->confidence ||
               number_parse_between(options->confidence, "--confidence", 0.5, 0.9999,
                                    &provenance->confidence, error) ||
               fail_usage(error)) &&
              scenario_load(&scenario, &options->common, error) &&
              make_sweep(options, &scenario, &sweep, error) &&
              (!options->report || (plot_check_tool(error) &&
                                    output_file_check(options->report, options->trace, error))) &&
              run(options, &sweep, error);
    json_t *document = ok ? results_document(&sweep, &scenario, provenance) : NULL;
    if (ok)
        print_results(options, document);
    if (ok && options->report) {
        FILE *report = output_file_open(options->report, NULL, error);
        ok = output_file_close(report, options->report,
                               report && results_write_report(document, report, error), error);
    }
    json_decref(document);
    traffic_model_free(&sweep.traffic);
    sweep_free(&sweep);
    scenario_free(&scenario);
    return ok;
}

int command_simulate(char **argv)
{
    struct simulate_options typed = {0};
    const struct usage usage = {
        "lightpath simulate", "",
        "Runs each algorithm at each load on the same traffic, with the daemon's engine and "
        "plugins.\nWhat the options leave open about the traffic comes from the profile.",
        0, 0};
    const struct option_spec options[] = {
        {"algorithm", "NAME[:K=V]", "may be repeated (default " DEFAULT_ALGORITHM ")",
         .list = &typed.algorithms},
        {"load", "E[,E...]", "Erlang offered to the whole network, or FIRST:LAST:STEP",
         .list = &typed.loads},
        {"requests", "N", "in each run, after the warm-up (default 100000)",
         .text = &typed.requests},
        {"warmup", "N", "requests that are not counted (default 10 x load, at least 1000)",
         .text = &typed.warmup},
        {"runs", "N", "independent runs of each case (default 1)", .text = &typed.runs},
        {"jobs", "N", "threads (default: one for each processor)", .text = &typed.jobs},
        {"confidence", "P", "of the intervals (default 0.95)", .text = &typed.confidence},
        TRAFFIC_OPTIONS(typed.shape),
        {"regenerate", NULL, "cut a request into segments if no transparent route will do",
         .flag = &typed.regenerate},
        MOVES_OPTION(typed.common),
        {"trace", "FILE", "take the requests from a trace instead", .text = &typed.trace},
        SCENARIO_OPTIONS(typed.common),
        {"decisions", "FILE", "write each decision as a line of JSON", .text = &typed.decisions},
        {"report", "FILE.html", "write a page with plots", .text = &typed.report},
        {"json", NULL, "print JSON", .flag = &typed.json},
        {"csv", NULL, "print CSV", .flag = &typed.csv},
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    if (!typed.algorithms.count)
        typed.algorithms.items[typed.algorithms.count++] = DEFAULT_ALGORITHM;
    struct provenance provenance = {argv, typed.trace, typed.shape.matrix, 0.95};
    struct error error;
    return simulate(&typed, &provenance, &error) ? EXIT_SUCCESS : options_report(&error);
}

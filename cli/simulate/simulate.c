/* lightpath simulate */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "describe.h"
#include "load_search.h"
#include "log.h"
#include "output_file.h"
#include "plot.h"
#include "progress.h"
#include "render.h"
#include "render_moves.h"
#include "results.h"
#include "simulate_commands.h"
#include "sweep_options.h"
#include "trace_file.h"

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

static bool run_random(struct experiment *experiment, struct progress *progress,
                       struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    if (experiment->blocking > 0)
        return load_search_find(sweep, experiment->blocking, error);
    if (experiment->precision > 0)
        return sweep_refine(sweep, experiment->precision, experiment->most_runs, error);
    for (size_t i = 0; i < sweep->point_count; i++)
        progress->total += (sweep->points[i].warmup + sweep->settings.requests) * sweep->runs;
    return sweep_run(sweep, error);
}

static bool run(const struct simulate_options *options, struct experiment *experiment,
                struct progress *progress, struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    struct decision_log log = {0};
    if (options->decisions) {
        log.out = output_file_open(options->decisions, options->trace, error);
        if (!log.out)
            return false;
        sweep->settings.observe = log_decision;
        sweep->settings.context = &log;
    }
    bool ok = options->trace ? play_trace(sweep, options->trace, progress, error)
                             : run_random(experiment, progress, error);
    sweep->settings.context = NULL;
    arena_free(&log.arena);
    return output_file_close(log.out, options->decisions, ok, error);
}

static void warn_of_imprecision(const struct experiment *experiment)
{
    const struct sweep *sweep = &experiment->sweep;
    for (size_t i = 0; experiment->precision > 0 && i < sweep->point_count; i++) {
        const struct sweep_point *point = &sweep->points[i];
        if (!sweep_is_precise(sweep, point, experiment->precision))
            log_warning("%s at %g Erlang has not reached that precision in %u runs, which is the "
                        "limit; give more --requests",
                        point->algorithm, point->load, point->runs);
    }
}

/* The search takes time, so it is left out if all blocking was for want of spectrum. */
static bool may_have_unservable(const struct sweep *sweep)
{
    for (size_t i = 0; i < sweep->point_count; i++) {
        const struct sweep_point *point = &sweep->points[i];
        for (size_t j = 0; j < point->sample_count; j++) {
            const double *sums = point->samples[j].sums;
            if (sums[SUM_OUTCOMES + OUTCOME_NO_SPECTRUM] < sums[SUM_BLOCKED])
                return true;
        }
    }
    return false;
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

static bool check_report(const struct simulate_options *options, struct error *error)
{
    if (options->figure && (!options->report || plot_format_of(options->report) == PLOT_IN_PAGE))
        return fail(error, ERROR_USAGE,
                    "--figure needs a --report that ends in .svg, .pdf or .png");
    return !options->report ||
           (results_check_figure(options->figure, error) && plot_check_tool(error) &&
            output_file_check(options->report, options->trace, error));
}

static bool write_report(const struct simulate_options *options, const json_t *document,
                         struct error *error)
{
    enum plot_format format = plot_format_of(options->report);
    FILE *out = output_file_open(options->report, NULL, error);
    bool ok = out && (format == PLOT_IN_PAGE
                          ? results_write_report(document, out, error)
                          : results_write_figure(document, options->figure, format, out, error));
    return output_file_close(out, options->report, ok, error);
}

static bool conclude(const struct simulate_options *options, const struct scenario *scenario,
                     const struct experiment *experiment, char **argv, struct error *error)
{
    const struct sweep *sweep = &experiment->sweep;
    struct unservable unservable = {0};
    if (!options->trace && may_have_unservable(sweep) &&
        !unservable_find(sweep, &unservable, error))
        return false;
    json_t *document = results_document(
        sweep, scenario,
        &(struct provenance){argv, options->trace, options->shape.matrix, experiment->precision,
                             experiment->blocking, &unservable});
    print_results(options, document);
    fflush(stdout);
    char *warning = results_warning(document);
    if (warning)
        log_warning("%s", warning);
    free(warning);
    warn_of_imprecision(experiment);
    bool ok = !options->report || write_report(options, document, error);
    json_decref(document);
    return ok;
}

static bool simulate(const struct simulate_options *options, char **argv, struct error *error)
{
    struct scenario scenario = {0};
    struct progress progress = progress_start("requests", 0);
    struct experiment experiment = {
        .sweep = {.progress = show_progress, .progress_context = &progress}};
    bool ok = sweep_options_check(options, error) && check_report(options, error) &&
              scenario_load(&scenario, &options->common, error) &&
              sweep_options_apply(options, &scenario, &experiment, error) &&
              run(options, &experiment, &progress, error);
    progress_finish(&progress);
    ok = ok && conclude(options, &scenario, &experiment, argv, error);
    traffic_model_free(&experiment.sweep.traffic);
    sweep_free(&experiment.sweep);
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
        {"find-load", "BLOCKING",
         "find the load at which each algorithm blocks this share, like 0.01",
         .text = &typed.find_load},
        {"requests", "N", "in each run, after the warm-up (default 100000)",
         .text = &typed.requests},
        {"warmup", "N", "requests that are not counted (default 10 x load, at least 1000)",
         .text = &typed.warmup},
        {"runs", "N", "independent runs of each case (default 1)", .text = &typed.runs},
        {"jobs", "N", "threads (default: one for each processor)", .text = &typed.jobs},
        {"confidence", "P", "of the intervals (default 0.95)", .text = &typed.confidence},
        {"precision", "SHARE", "add runs until blocking is known to this share of itself, like 0.1",
         .text = &typed.precision},
        TRAFFIC_OPTIONS(typed.shape),
        {"regenerate", NULL, "cut a request into segments if no transparent route will do",
         .flag = &typed.regenerate},
        MOVES_OPTION(typed.common),
        {"trace", "FILE", "take the requests from a trace instead", .text = &typed.trace},
        SCENARIO_OPTIONS(typed.common),
        {"decisions", "FILE", "write each decision as a line of JSON", .text = &typed.decisions},
        {"report", "FILE", "write a page with plots; or for .svg, .pdf and .png, one figure",
         .text = &typed.report},
        {"figure", "KEY", "what that figure shows (default blocking)", .text = &typed.figure},
        {"json", NULL, "print JSON", .flag = &typed.json},
        {"csv", NULL, "print CSV", .flag = &typed.csv},
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    if (!typed.algorithms.count)
        typed.algorithms.items[typed.algorithms.count++] = DEFAULT_ALGORITHM;
    struct error error;
    return simulate(&typed, argv, &error) ? EXIT_SUCCESS : options_report(&error);
}

#include "experiment.h"

#include <stdlib.h>
#include <string.h>

#include "describe.h"
#include "load_search.h"
#include "log.h"
#include "output_file.h"
#include "render.h"
#include "render_moves.h"
#include "results.h"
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

static bool next_in_trace(void *trace, struct arrival *arrival, bool *more, struct error *error)
{
    return trace_next(trace, arrival, more, error);
}

static bool play_trace(struct sweep *sweep, const char *path, uint64_t *total, struct error *error)
{
    uint64_t most = sweep->settings.requests, length;
    if (!trace_check(path, sweep->settings.network, &length, error))
        return false;
    sweep->settings.requests = length < most ? length : most;
    *total = sweep->settings.requests * sweep->point_count;
    struct trace *trace = trace_open(path, sweep->settings.network, error);
    bool ok = trace && sweep_play(sweep, next_in_trace, trace, most, error);
    trace_close(trace);
    return ok;
}

static bool run_random(struct experiment *experiment, uint64_t *total, struct error *error)
{
    struct sweep *sweep = &experiment->sweep;
    if (experiment->blocking > 0)
        return load_search_find(sweep, experiment->blocking, error);
    if (experiment->precision > 0)
        return sweep_refine(sweep, experiment->precision, experiment->most_runs, error);
    for (size_t i = 0; i < sweep->point_count; i++)
        *total += (sweep->points[i].warmup + sweep->settings.requests) * sweep->runs;
    return sweep_run(sweep, error);
}

static bool run(const struct simulate_options *options, struct experiment *experiment,
                uint64_t *total, struct error *error)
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
    bool ok = options->trace ? play_trace(sweep, options->trace, total, error)
                             : run_random(experiment, total, error);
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

static bool check_report(const struct simulate_options *options, struct error *error)
{
    if (options->figure && (!options->report || plot_format_of(options->report) == PLOT_IN_PAGE))
        return fail(error, ERROR_USAGE,
                    "--figure needs a --report that ends in .svg, .pdf or .png");
    return !options->report ||
           (results_check_figure(options->figure, error) && plot_check_tool(error) &&
            output_file_check(options->report, options->trace, error));
}

/* The file is opened last, so that one that is there outlasts a figure that cannot be drawn. */
static bool write_report(const struct simulate_options *options, const json_t *document,
                         struct error *error)
{
    enum plot_format format = plot_format_of(options->report);
    char *bytes = NULL;
    size_t size;
    FILE *memory = must(open_memstream(&bytes, &size));
    bool ok = format == PLOT_IN_PAGE
                  ? results_write_report(document, memory, error)
                  : results_write_figure(document, options->figure, format, memory, error);
    fclose(memory);
    FILE *out = ok ? output_file_open(options->report, NULL, error) : NULL;
    if (out)
        fwrite(bytes, 1, size, out);
    free(bytes);
    return output_file_close(out, options->report, out != NULL, error);
}

static bool conclude(const struct simulate_options *options, const struct scenario *scenario,
                     const struct experiment *experiment, struct experiment_caller *caller,
                     struct error *error)
{
    const struct sweep *sweep = &experiment->sweep;
    json_t *document = results_document(
        sweep, scenario,
        &(struct provenance){caller->options, options->trace, options->shape.matrix,
                             experiment->precision, experiment->blocking});
    /* The search takes time, so it is left out if all blocking was for want of spectrum. */
    struct unservable unservable = {0};
    if (!options->trace && !results_have_only_congestion(document) &&
        !unservable_find(sweep, &unservable, error)) {
        json_decref(document);
        return false;
    }
    results_add_unservable(document, &unservable, scenario->network);
    caller->take_results(caller->context, document);

    char *warning = results_warning(document);
    if (warning)
        log_warning("%s", warning);
    free(warning);
    warn_of_imprecision(experiment);
    bool ok = !options->report || write_report(options, document, error);
    json_decref(document);
    return ok;
}

bool experiment_run(const struct simulate_options *options, struct experiment_caller *caller,
                    struct error *error)
{
    struct scenario scenario = {0};
    struct experiment experiment = {.sweep = {.delegate = caller->delegate,
                                              .progress = caller->progress,
                                              .progress_context = caller->context}};
    caller->sweep = &experiment.sweep;
    caller->scenario = &scenario;
    bool ok = sweep_options_check(options, error) && check_report(options, error) &&
              scenario_load(&scenario, &options->common, error) &&
              sweep_options_apply(options, &scenario, &experiment, error) &&
              sweep_options_settle_loads(options, &experiment, error) &&
              run(options, &experiment, &caller->total, error) &&
              conclude(options, &scenario, &experiment, caller, error);
    caller->sweep = NULL;
    caller->scenario = NULL;
    traffic_model_free(&experiment.sweep.traffic);
    sweep_free(&experiment.sweep);
    scenario_free(&scenario);
    return ok;
}

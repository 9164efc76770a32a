/* The results of a simulation as plots. */
#include "results.h"

#include <stdlib.h>

#include "alloc.h"
#include "arena.h"

#define REASONS "blocking_by_reason"

static const struct figure {
    const char *key, *title, *unit;
    double scale;
    bool log_y;
} figures[] = {
    {"blocking", "Request blocking", "%", 100, true},
    {REASONS, "Blocking by reason", "%", 100, true},
    {"bandwidth_blocking", "Bandwidth blocking", "%", 100, true},
    {"load", "Load", "Erlang", 1, false},
    {"spectrum_utilisation", "Spectrum utilisation", "%", 100, false},
    {"fragmentation", "Network average fragmentation", "", 1, false},
    {"mean_hops", "Mean route length", "hops", 1, false},
    {"latency_us", "Mean decision latency", "µs", 1, true},
};

/* Results come algorithm by algorithm, each with as many loads. */
struct drawing {
    const json_t *results;
    size_t algorithms, loads;
    const struct figure *figure;
    struct arena arena;
    struct plot plot;
    const char **names;
    struct plot_point *points;
};

static const json_t *result_at(const struct drawing *drawing, size_t algorithm, size_t load)
{
    return json_array_get(drawing->results, algorithm * drawing->loads + load);
}

/* Shows `key` of each result, or of its member `part` unless that is NULL. A reason that never
 * occurs gets no series. */
static void add_series(struct drawing *drawing, size_t algorithm, const char *part, const char *key,
                       bool is_reason)
{
    struct plot *plot = &drawing->plot;
    const char *name =
        json_string_value(json_object_get(result_at(drawing, algorithm, 0), "algorithm"));
    double scale = drawing->figure->scale;
    bool occurs = !is_reason;
    for (size_t i = 0; i < drawing->loads; i++) {
        const json_t *result = result_at(drawing, algorithm, i);
        const json_t *holder = part ? json_object_get(result, part) : result;
        struct interval ends = results_interval(holder, key);
        occurs |= results_number(holder, key) > 0;
        drawing->points[plot->point_count + i] = (struct plot_point){
            .series = plot->series_count,
            .x = drawing->loads > 1 ? results_number(result, "load") : (double)algorithm,
            .y = scale * results_number(holder, key),
            .low = scale * ends.low,
            .high = scale * ends.high,
        };
    }
    if (!occurs)
        return;
    plot->point_count += drawing->loads;
    drawing->names[plot->series_count++] =
        is_reason ? arena_printf(&drawing->arena, "%s, %s", name, key) : name;
}

/* The caller frees its arena. */
static struct drawing make_drawing(const json_t *document, const struct figure *figure)
{
    const json_t *settings = json_object_get(document, "settings");
    struct drawing drawing = {json_object_get(document, "results"),
                              json_object_size(json_object_get(settings, "algorithms")),
                              .figure = figure};
    size_t most = json_array_size(drawing.results) * OUTCOME_COUNT;
    drawing.loads = json_array_size(drawing.results) / drawing.algorithms;
    drawing.names = arena_alloc(&drawing.arena, most * sizeof *drawing.names);
    drawing.points = arena_alloc(&drawing.arena, most * sizeof *drawing.points);
    bool by_reason = text_same(figure->key, REASONS);
    double found = results_number(settings, "find_load");
    drawing.plot = (struct plot){
        .title = text_same(figure->key, "load") && found > 0
                     ? arena_printf(&drawing.arena, "Load at %g %% blocking", 100 * found)
                     : figure->title,
        .x_label = drawing.loads > 1 ? "Offered load (Erlang)" : NULL,
        .unit = figure->unit,
        .log_y = figure->log_y,
        .series = drawing.names,
        .points = drawing.points,
    };
    for (size_t i = 0; i < drawing.algorithms; i++) {
        for (int outcome = OUTCOME_ACCEPTED + 1; by_reason && outcome < OUTCOME_COUNT; outcome++)
            add_series(&drawing, i, REASONS, outcome_names[outcome], true);
        if (!by_reason)
            add_series(&drawing, i, text_same(figure->key, "latency_us") ? "timing" : NULL,
                       figure->key, false);
    }
    return drawing;
}

static const struct figure *find_figure(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        if (text_same(figures[i].key, key))
            return &figures[i];
    }
    return NULL;
}

bool results_check_figure(const char *key, struct error *error)
{
    char known[256] = "";
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        text_append_item(known, sizeof known, figures[i].key);
    return !key || find_figure(key) ||
           fail(error, ERROR_USAGE, "there is no figure \"%.100s\"; there are %s", key, known);
}

static bool has_found_loads(const json_t *document)
{
    return json_object_get(json_object_get(document, "settings"), "find_load");
}

bool results_write_figure(const json_t *document, const char *key, enum plot_format format,
                          FILE *out, struct error *error)
{
    if (!key)
        key = has_found_loads(document) ? "load" : "blocking";
    struct drawing drawing = make_drawing(document, find_figure(key));
    bool ok = plot_has_points(&drawing.plot)
                  ? plot_draw(&drawing.plot, format, out, error)
                  : fail(error, ERROR_INVALID,
                         "the figure would be empty, since %s is never above 0", key);
    arena_free(&drawing.arena);
    return ok;
}

bool results_write_figures(const json_t *document, FILE *out, struct error *error)
{
    bool ok = true;
    for (const struct figure *each = figures; ok && each < figures + COUNT_OF(figures); each++) {
        /* The first would repeat the blocking, and the second its own axis. */
        if ((text_same(each->key, REASONS) && results_have_only_congestion(document)) ||
            (text_same(each->key, "load") && !has_found_loads(document)))
            continue;
        struct drawing drawing = make_drawing(document, each);
        ok = !plot_has_points(&drawing.plot) || plot_draw(&drawing.plot, PLOT_IN_PAGE, out, error);
        arena_free(&drawing.arena);
    }
    return ok;
}

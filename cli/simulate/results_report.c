/* The results of a simulation as one HTML page with plots. */
#include "results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "html.h"
#include "plot.h"

static const struct figure {
    const char *key, *title, *unit;
    double scale;
    bool log_y;
} figures[] = {
    {"blocking", "Request blocking", "%", 100, true},
    {"bandwidth_blocking", "Bandwidth blocking", "%", 100, true},
    {"spectrum_utilisation", "Spectrum utilisation", "% of all slots", 100, false},
    {"fragmentation", "Network average fragmentation", "", 1, false},
    {"mean_hops", "Mean route length", "hops", 1, false},
    {"latency_us", "Mean decision latency", "µs", 1, true},
};

/* Results come algorithm by algorithm, each with the same loads. */
static bool write_figure(const struct figure *figure, const json_t *results, size_t algorithms,
                         FILE *out, struct error *error)
{
    size_t count = json_array_size(results), loads = count / algorithms;
    const char **names = xcalloc(algorithms, sizeof *names);
    struct plot_point *points = xcalloc(count, sizeof *points);
    for (size_t i = 0; i < count; i++) {
        const json_t *result = json_array_get(results, i);
        const json_t *holder =
            json_object_get(result, figure->key) ? result : json_object_get(result, "timing");
        size_t series = i / loads;
        names[series] = json_string_value(json_object_get(result, "algorithm"));
        points[i] = (struct plot_point){
            .series = series,
            .x = loads > 1 ? results_number(result, "load") : (double)series,
            .y = figure->scale * results_number(holder, figure->key),
            .half_width = figure->scale * results_interval(holder, figure->key),
            .tick = loads > 1 ? NULL : names[series],
        };
    }
    struct plot plot = {figure->title, loads > 1 ? "offered load (Erlang)" : "",
                        figure->unit,  figure->log_y,
                        names,         algorithms,
                        points,        count};
    bool ok = plot_draw(&plot, out, error);
    free(points);
    free(names);
    return ok;
}

bool results_write_report(const json_t *document, FILE *out, struct error *error)
{
    const json_t *settings = json_object_get(document, "settings");
    char *summary = results_summary(document);
    html_begin(out, "Simulation results");
    fputs("<p>", out);
    html_text(out, "%s. A point with no blocking has no place on a log axis, and is left out.",
              summary);
    free(summary);
    fputs("</p>\n<div class=\"plots\">\n", out);
    size_t algorithms = json_object_size(json_object_get(settings, "algorithms"));
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        if (!write_figure(&figures[i], json_object_get(document, "results"), algorithms, out,
                          error))
            return false;
    }
    fputs("</div>\n<h2>Results</h2>\n", out);
    struct table table = results_table(document);
    table_print_html(&table, out);
    fputs("<h2>To repeat this</h2>\n<pre>", out);
    html_text(out, "%s", json_string_value(json_object_get(document, "command")));
    fputs("</pre>\n<details><summary>All settings and results</summary><pre>", out);
    char *all = must(json_dumps(document, JSON_INDENT(2) | JSON_TEXT_PRECISION));
    html_text(out, "%s", all);
    free(all);
    fputs("</pre></details>\n", out);
    html_end(out);
    return true;
}

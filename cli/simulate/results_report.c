/* The results of a simulation as one HTML page with plots. */
#include "results.h"

#include <stdlib.h>

#include "alloc.h"
#include "html.h"

bool results_write_report(const json_t *document, FILE *out, struct error *error)
{
    char *summary = results_summary(document);
    html_begin(out, "Simulation results");
    fputs("<p>", out);
    html_text(out, "%s. A point with no blocking has no place on a log axis, and is left out.",
              summary);
    free(summary);
    char *warning = results_warning(document);
    if (warning) {
        fputs("</p>\n<p><strong>Warning:</strong> ", out);
        html_text(out, "%s.", warning);
    }
    free(warning);
    fputs("</p>\n<div class=\"plots\">\n", out);
    if (!results_write_figures(document, out, error))
        return false;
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

/* The results of `lightpath simulate`. They are gathered in one JSON document, from which each
 * other form is written. */
#pragma once

#include "json_text.h"
#include "plot.h"
#include "scenario.h"
#include "sweep.h"
#include "table.h"
#include "unservable.h"

/* What the sweep itself does not know about how it was made. */
struct provenance {
    const char *const *options; /* they end with NULL */
    const char *trace, *matrix; /* or NULL */
    double precision, blocking; /* that were asked for; or 0 */
};

json_t *results_document(const struct sweep *sweep, const struct scenario *scenario,
                         const struct provenance *provenance);

/* Adds nothing if there are none. */
void results_add_unservable(json_t *document, const struct unservable *found,
                            const struct network *network);

/* Whether all that was blocked was so for want of spectrum. */
bool results_have_only_congestion(const json_t *document);

/* The number at `key`, or NaN. */
double results_number(const json_t *object, const char *key);

/* The ends of its interval, or NaN. */
struct interval results_interval(const json_t *object, const char *key);

/* results_text.c */

/* A sentence on what was run, for the caller to free. */
char *results_summary(const json_t *document);

/* A sentence on the pairs that can never be served, for the caller to free; or NULL. */
char *results_warning(const json_t *document);

struct table results_table(const json_t *document);

/* What failures did to each priority. It is empty unless they hit several. */
struct table results_priority_table(const json_t *document);
void results_write_csv(const json_t *document, FILE *out);

/* results_plots.c */

/* Checks the key of a figure. NULL stands for blocking. */
bool results_check_figure(const char *key, struct error *error);
bool results_write_figure(const json_t *document, const char *key, enum plot_format format,
                          FILE *out, struct error *error);

/* Writes each figure that has something to show, as an element of a page. */
bool results_write_figures(const json_t *document, FILE *out, struct error *error);

/* results_report.c */
bool results_write_report(const json_t *document, FILE *out, struct error *error);

/* Line plots with error bars, drawn by gnuplot. */
#pragma once

#include <stdio.h>

#include "error.h"

struct plot_point {
    size_t series;
    double x, y;      /* a point is left out if y is NaN, or is not above 0 on a log axis */
    double low, high; /* the ends of its bar; NaN for none */
};

struct plot {
    const char *title, *unit; /* of y; the unit may be "" */
    const char *x_label;      /* NULL if x only sets the series side by side, one apart */
    bool log_y;
    const char *const *series; /* their names */
    size_t series_count;
    const struct plot_point *points;
    size_t point_count;
};

/* All but the first are files, of the width of one column in a paper. */
enum plot_format {
    PLOT_IN_PAGE, /* an <svg> element */
    PLOT_SVG,
    PLOT_PDF,
    PLOT_PNG,
};

/* By the extension. It is PLOT_IN_PAGE for any other. */
enum plot_format plot_format_of(const char *path);

/* Checks that gnuplot runs, so that a long job does not end without its plots. */
bool plot_check_tool(struct error *error);

/* Whether any point can be shown, which it must for plot_draw. */
bool plot_has_points(const struct plot *plot);

bool plot_draw(const struct plot *plot, enum plot_format format, FILE *out, struct error *error);

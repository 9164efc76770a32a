/* Line plots with error bars, drawn as SVG by gnuplot. */
#pragma once

#include <stdio.h>

#include "error.h"

struct plot_point {
    size_t series;
    double x, y;       /* a point is left out if y is NaN, or is not above 0 on a log axis */
    double half_width; /* of its bar; NaN for none */
    const char *tick;  /* if set, stands on the axis in place of x */
};

struct plot {
    const char *title, *x_label, *y_label;
    bool log_y;
    const char *const *series; /* their names */
    size_t series_count;
    const struct plot_point *points;
    size_t point_count;
};

/* Checks that gnuplot runs, so that a long job does not end without its plots. */
bool plot_check_tool(struct error *error);

/* Writes an <svg> element, or nothing if no point can be shown. */
bool plot_draw(const struct plot *plot, FILE *out, struct error *error);

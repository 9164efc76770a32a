#include "plot.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "alloc.h"

/* The palette of Okabe and Ito, which people of all kinds of colour vision can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#333333"};

static FILE *memory_file(void)
{
    return must(fdopen(memfd_create("gnuplot", MFD_CLOEXEC), "w+"));
}

/* Runs `script`, and closes it. Returns what gnuplot wrote, for the caller to free. */
static char *run_gnuplot(FILE *script, struct error *error)
{
    FILE *output = memory_file();
    rewind(script);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child;
    int status = 0;
    int failure = posix_spawnp(&child, "gnuplot", &actions, NULL,
                               (char *[]){"gnuplot", "--default-settings", NULL}, environ);
    while (!failure && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    posix_spawn_file_actions_destroy(&actions);
    char *text = NULL;
    rewind(output);
    if (failure)
        error_set(error, ERROR_SYSTEM,
                  "plots need gnuplot, which cannot be run: %s; install Debian's gnuplot-nox",
                  strerror(failure));
    else if (status || getdelim(&text, &(size_t){0}, '\0', output) < 0)
        error_set(error, ERROR_SYSTEM, "gnuplot could not draw a plot");
    else
        failure = -1;
    fclose(output);
    fclose(script);
    if (failure == -1)
        return text;
    free(text);
    return NULL;
}

bool plot_check_tool(struct error *error)
{
    FILE *script = memory_file();
    fputs("set print '-'\nprint 1\n", script);
    char *answer = run_gnuplot(script, error);
    bool answered = answer != NULL;
    free(answer);
    return answered;
}

/* In single quotes gnuplot substitutes and runs nothing. */
static void write_quoted(FILE *script, const char *before, const char *text)
{
    fprintf(script, "%s'", before);
    for (; *text; text++)
        fputc(*text == '\'' || (unsigned char)*text < ' ' ? ' ' : *text, script);
    fputc('\'', script);
}

static bool is_shown(const struct plot *plot, const struct plot_point *point)
{
    return isfinite(point->x) && isfinite(point->y) && (!plot->log_y || point->y > 0);
}

/* Returns false if there is nothing to show. */
static bool write_ranges(const struct plot *plot, FILE *script)
{
    double left = HUGE_VAL, right = -HUGE_VAL, low = HUGE_VAL, high = -HUGE_VAL;
    for (const struct plot_point *point = plot->points; point < plot->points + plot->point_count;
         point++) {
        left = fmin(left, point->x);
        right = fmax(right, point->x);
        if (is_shown(plot, point)) {
            low = fmin(low, point->y);
            high = fmax(high, point->y + fmax(point->half_width, 0));
        }
    }
    double margin = right > left ? (right - left) / 16 : fmax(fabs(left) / 10, 1);
    fprintf(script, "set xrange [%.9e:%.9e]\n", left - margin, right + margin);
    if (plot->log_y)
        fprintf(script, "set logscale y\nset format y '%%g'\nset grid mytics\nset yrange [%e:%e]\n",
                pow(10, ceil(log10(low)) - 1), pow(10, ceil(log10(high))));
    else
        fprintf(script, "set yrange [0:%e]\n", high > 0 ? high * 1.08 : 1);
    return low <= high;
}

static void write_series(const struct plot *plot, size_t series, FILE *script)
{
    fprintf(script, "$series%zu << END\n", series);
    for (const struct plot_point *point = plot->points; point < plot->points + plot->point_count;
         point++) {
        double half = fmax(point->half_width, 0);
        if (point->series == series && is_shown(plot, point))
            fprintf(script, "%.9g %.9g %.9g %.9g\n", point->x, point->y,
                    fmax(point->y - half, point->y * 1e-6), point->y + half);
    }
    /* A point outside the plot keeps an empty series in the key. */
    fputs("\n-1e30 1 1 1\nEND\n", script);
}

static void write_plot(const struct plot *plot, FILE *script)
{
    fputs("set encoding utf8\n"
          "set terminal svg size 640,400 dynamic noenhanced background 'white' "
          " font 'sans-serif,13'\n"
          "set border 3 lc '#556070'\nset tics nomirror\nset errorbars 0.6\n"
          "set grid xtics ytics lt 1 lc '#dde2ea', lt 1 lc '#f1f3f7'\n"
          "set key below Left reverse samplen 2\n",
          script);
    write_quoted(script, "set title ", plot->title);
    write_quoted(script, "\nset xlabel ", plot->x_label);
    write_quoted(script, "\nset ylabel ", plot->y_label);
    for (size_t i = 0, ticks = 0; i < plot->point_count; i++) {
        if (plot->points[i].tick) {
            write_quoted(script, ticks++ ? "\nset xtics add (" : "\nset xtics (",
                         plot->points[i].tick);
            fprintf(script, " %.9g)", plot->points[i].x);
        }
    }
    fputc('\n', script);
    for (size_t series = 0; series < plot->series_count; series++)
        write_series(plot, series, script);
    for (size_t series = 0; series < plot->series_count; series++) {
        fprintf(script, "%s $series%zu with yerrorlines lw 1.6 ps 0.6 pt %zu lc '%s'",
                series ? "," : "plot", series, 5 + 2 * ((series + 1) % 5),
                colours[series % COUNT_OF(colours)]);
        write_quoted(script, " title ", plot->series[series]);
    }
    fputc('\n', script);
}

bool plot_draw(const struct plot *plot, FILE *out, struct error *error)
{
    FILE *script = memory_file();
    if (!write_ranges(plot, script)) {
        fclose(script);
        return true;
    }
    write_plot(plot, script);
    char *document = run_gnuplot(script, error);
    if (!document)
        return false;
    const char *element = strstr(document, "<svg");
    fputs(element ? element : "", out);
    free(document);
    return true;
}

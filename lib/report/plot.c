#include "plot.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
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

/* Runs `script`, and closes it. Returns what gnuplot wrote, for the caller to read and close. */
static FILE *run_gnuplot(FILE *script, struct error *error)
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
    fclose(script);
    rewind(output);
    if (!failure && !status)
        return output;
    fclose(output);
    if (failure)
        error_set(error, ERROR_SYSTEM,
                  "plots need gnuplot, which cannot be run: %s; install Debian's gnuplot-nox",
                  strerror(failure));
    else
        error_set(error, ERROR_SYSTEM, "gnuplot could not draw a plot");
    return NULL;
}

bool plot_check_tool(struct error *error)
{
    FILE *output = run_gnuplot(memory_file(), error);
    return output && fclose(output) == 0;
}

enum plot_format plot_format_of(const char *path)
{
    static const char *const extensions[] = {
        [PLOT_SVG] = ".svg", [PLOT_PDF] = ".pdf", [PLOT_PNG] = ".png"};
    const char *dot = strrchr(path, '.');
    for (enum plot_format format = PLOT_SVG; dot && format <= PLOT_PNG; format++) {
        if (strcasecmp(dot, extensions[format]) == 0)
            return format;
    }
    return PLOT_IN_PAGE;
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

bool plot_has_points(const struct plot *plot)
{
    for (size_t i = 0; i < plot->point_count; i++) {
        if (is_shown(plot, &plot->points[i]))
            return true;
    }
    return false;
}

static void write_ranges(const struct plot *plot, FILE *script)
{
    double left = HUGE_VAL, right = -HUGE_VAL, low = HUGE_VAL, high = -HUGE_VAL;
    for (const struct plot_point *point = plot->points; point < plot->points + plot->point_count;
         point++) {
        left = fmin(left, point->x);
        right = fmax(right, point->x);
        if (is_shown(plot, point)) {
            low = fmin(low, point->y);
            high = fmax(high, fmax(point->y, point->high));
        }
    }
    double margin = right > left ? (right - left) / 16 : fmax(fabs(left) / 10, 1);
    if (!plot->x_label)
        margin = 0.5;
    fprintf(script, "set xrange [%.9e:%.9e]\n", left - margin, right + margin);
    if (plot->log_y)
        fprintf(script, "set logscale y\nset format y '%%g'\nset grid mytics\nset yrange [%e:%e]\n",
                pow(10, ceil(log10(low)) - 1), pow(10, ceil(log10(high))));
    else
        fprintf(script, "set yrange [0:%e]\n", high > 0 ? high * 1.08 : 1);
}

static void write_series(const struct plot *plot, size_t series, FILE *script)
{
    fprintf(script, "$series%zu << END\n", series);
    for (const struct plot_point *point = plot->points; point < plot->points + plot->point_count;
         point++) {
        if (point->series == series && is_shown(plot, point))
            fprintf(script, "%.9g %.9g %.9g %.9g\n", point->x, point->y,
                    fmax(fmin(point->y, point->low), point->y * 1e-6), fmax(point->y, point->high));
    }
    /* A point outside the plot keeps an empty series in the key. */
    fputs("\n-1e30 1 1 1\nEND\n", script);
}

/* A figure is 88 mm wide, with letters of 8 points. It grows by the rows of its key, which stands
 * above it, away from the titles of the axes. */
static void write_terminal(const struct plot *plot, enum plot_format format, FILE *script)
{
    size_t longest = 0;
    for (size_t i = 0; i < plot->series_count; i++)
        longest = strlen(plot->series[i]) > longest ? strlen(plot->series[i]) : longest;
    size_t letters = 70; /* in a row of the legend */
    if (format != PLOT_IN_PAGE)
        letters = format == PLOT_SVG ? 44 : 48;
    size_t columns = letters / (longest + 7);
    if (!columns)
        columns = 1;
    size_t rows = (plot->series_count + columns - 1) / columns;
    double height_pt = 172 + 11 * (double)rows;
    fputs("set encoding utf8\nset terminal ", script);
    if (format == PLOT_IN_PAGE)
        fprintf(script, "svg size 640,%zu dynamic font 'sans-serif,13' lw 1.3", 380 + 20 * rows);
    else if (format == PLOT_SVG)
        fprintf(script, "svg size 333,%.0f font 'Helvetica,10.67'", height_pt * 4 / 3);
    else if (format == PLOT_PDF)
        fprintf(script, "pdfcairo size 8.8cm,%.3fin font 'Helvetica,8' fontscale 0.75 lw 1.3",
                height_pt / 72);
    else
        fprintf(
            script,
            "pngcairo size 2079,%.0f font 'Helvetica,8' fontscale 6.25 lw 6.25 dl 2 pointscale 7.5",
            height_pt * 600 / 72);
    fputs(" noenhanced background 'white'\n", script);
    fprintf(script, "set key tmargin center vertical maxrows %zu Left reverse samplen 3\n", rows);
}

/* Each series has its own dashes and marks too, for print in grey. */
static void write_plot(const struct plot *plot, FILE *script)
{
    static const int marks[] = {7, 4, 9, 12, 5, 6, 11, 8, 13, 2};
    static const char *const dashes[] = {"solid", "(8,3)", "(2,2)", "(8,2,2,2)"};
    fputs("set border 3 lc '#333333'\nset tics nomirror\nset errorbars 0.6 dt solid\n"
          "set grid xtics ytics lt 1 lw 0.6 lc '#d5d9e0', lt 1 lw 0.4 lc '#eceff3'\n",
          script);
    write_ranges(plot, script);
    char *label =
        *plot->unit ? xasprintf("%s (%s)", plot->title, plot->unit) : xstrdup(plot->title);
    write_quoted(script, "set ylabel ", label);
    free(label);
    if (plot->x_label)
        write_quoted(script, "\nset xlabel ", plot->x_label);
    else
        fputs("\nunset xtics", script);
    fputc('\n', script);
    for (size_t series = 0; series < plot->series_count; series++)
        write_series(plot, series, script);
    for (size_t series = 0; series < plot->series_count; series++) {
        fprintf(script, "%s $series%zu with yerrorlines lw 1.2 ps 0.6 pt %d dt %s lc '%s'",
                series ? "," : "plot", series, marks[series % COUNT_OF(marks)],
                dashes[series % COUNT_OF(dashes)], colours[series % COUNT_OF(colours)]);
        write_quoted(script, " title ", plot->series[series]);
    }
    fputc('\n', script);
}

bool plot_draw(const struct plot *plot, enum plot_format format, FILE *out, struct error *error)
{
    FILE *script = memory_file();
    write_terminal(plot, format, script);
    write_plot(plot, script);
    FILE *drawing = run_gnuplot(script, error);
    if (!drawing)
        return false;
    /* A page takes the element without what comes before it in a file. */
    char *line = NULL;
    size_t capacity = 0;
    bool has_begun = format != PLOT_IN_PAGE;
    for (ssize_t length; (length = getline(&line, &capacity, drawing)) > 0;) {
        has_begun |= strncmp(line, "<svg", strlen("<svg")) == 0;
        if (has_begun)
            fwrite(line, 1, (size_t)length, out);
    }
    free(line);
    fclose(drawing);
    return true;
}

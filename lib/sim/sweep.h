/* Many runs: each algorithm at each load, several times, on several threads. Run r has the same
 * traffic for every algorithm, and nothing but the timing depends on the number of threads. */
#pragma once

#include "run.h"

enum {
    SWEEP_MAX_RUNS = 100000, /* over all its points */
};

/* One algorithm at one load. */
struct sweep_point {
    const char *algorithm;
    double load;
    uint64_t warmup;
    uint32_t runs; /* that it is to have */

    /* The results. */
    uint32_t runs_made;
    struct tally *samples;
    size_t sample_count;
    struct histogram latency;
    double seconds;        /* summed over its runs, warm-up included */
    struct interval loads; /* if its load was searched for; otherwise zero */
};

/* Has runs made elsewhere. It is given all tasks first, and then asked for their reports in the
 * same order. */
struct sweep_delegate {
    bool (*submit)(void *context, const struct run_task *task, struct error *error);
    bool (*collect)(void *context, struct run_report *report, struct error *error);
    void *context;
};

struct sweep {
    struct simulation_settings settings; /* `requests` is for each run; `algorithm` is unused */
    struct traffic_model traffic;        /* `load` is unused */
    uint32_t runs, jobs;                 /* `runs` is for each point, unless it needs more */
    const uint64_t *warmup;              /* or NULL for that which suits each load */
    double confidence;
    struct sweep_point *points;
    size_t point_count;

    const struct sweep_delegate *delegate; /* or NULL for threads */

    /* Called on the caller's thread with the requests done so far, warm-up included. If it fails,
     * so does the sweep. */
    bool (*progress)(void *context, uint64_t done, struct error *error);
    void *progress_context;
    uint64_t done;
};

/* Gives a point, which may be zeroed, this load and no results. */
void sweep_aim(const struct sweep *sweep, struct sweep_point *point, double load);

/* Makes the runs that each point still lacks, with random traffic. */
bool sweep_run(struct sweep *sweep, struct error *error);

/* The share of requests that a point has blocked, and its interval. */
double sweep_blocking(const struct sweep_point *point);
struct interval sweep_blocking_interval(const struct sweep *sweep, const struct sweep_point *point);

/* Whether that interval reaches no farther than `precision` times the blocking. */
bool sweep_is_precise(const struct sweep *sweep, const struct sweep_point *point, double precision);

/* Adds runs until each point is that precise, or has `most_runs`. The sweep must have several. */
bool sweep_refine(struct sweep *sweep, double precision, uint32_t most_runs, struct error *error);

/* Reads the next arrival, or sets `*more` to false. */
typedef bool sweep_source(void *context, struct arrival *arrival, bool *more, struct error *error);

/* The same from one pass over `source`, with all points in step. Stops after the warm-up and `most`
 * requests. Sets each point's load to the one that was offered. */
bool sweep_play(struct sweep *sweep, sweep_source *source, void *context, uint64_t most,
                struct error *error);

/* Frees the points and their results. */
void sweep_free(struct sweep *sweep);

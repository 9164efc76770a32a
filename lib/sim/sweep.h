/* Many runs: each algorithm at each load, several times, on several threads. Run r has the same
 * traffic for every algorithm, and nothing but the timing depends on the number of threads. */
#pragma once

#include "simulation.h"
#include "traffic.h"

enum {
    SWEEP_MAX_RUNS = 100000, /* over all its points */
    SWEEP_BATCHES = 10,      /* the samples into which a lone run is cut */
};

/* One algorithm at one load. */
struct sweep_point {
    const char *algorithm;
    double load;
    uint64_t warmup;

    /* The results. */
    struct tally *samples;
    size_t sample_count;
    struct histogram latency;
    double seconds; /* summed over its runs, warm-up included */
};

struct sweep {
    struct simulation_settings settings; /* `requests` is for each run; `algorithm` is unused */
    struct traffic_model traffic;        /* `load` is unused */
    uint32_t runs, jobs;
    struct sweep_point *points;
    size_t point_count;

    /* Called on the caller's thread with the requests done so far, warm-up included. */
    void (*progress)(void *context, uint64_t done);
    void *progress_context;
};

/* Fills in the results of each point from random traffic. */
bool sweep_run(struct sweep *sweep, struct error *error);

/* Reads the next arrival, or sets `*more` to false. */
typedef bool sweep_source(void *context, struct arrival *arrival, bool *more, struct error *error);

/* The same from one pass over `source`, with all points in step. Stops after the warm-up and `most`
 * requests. Sets each point's load to the one that was offered. */
bool sweep_play(struct sweep *sweep, sweep_source *source, void *context, uint64_t most,
                struct error *error);

/* The load that would fill the spectrum, if every request took what `sp` gives it on an empty
 * network and nothing were wasted. */
bool sweep_full_load(const struct sweep *sweep, double *load, struct error *error);

/* Frees the points and their results. */
void sweep_free(struct sweep *sweep);

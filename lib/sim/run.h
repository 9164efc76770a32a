/* One run of a sweep, as a task that another thread, process or machine can carry out. */
#pragma once

#include "bytes.h"
#include "simulation.h"
#include "traffic.h"

enum {
    RUN_MAX_SAMPLES = 10
};

/* What differs between the runs of a sweep. */
struct run_task {
    const char *algorithm;
    double load;
    uint64_t warmup, requests;
    uint32_t number;       /* of its traffic */
    uint32_t sample_count; /* the parts into which it is cut */
    bool has_outages;      /* if the traffic has any */
};

struct run_report {
    struct tally samples[RUN_MAX_SAMPLES];
    struct histogram latency;
    double seconds;
};

/* Is told of each few requests that are done. Returns false to end the run early. */
struct run_watcher {
    bool (*goes_on)(void *context, uint64_t more_requests);
    void *context;
};

/* Fills in a zeroed report, which the caller frees whatever this returns. */
bool run_carry_out(const struct run_task *task, const struct simulation_settings *settings,
                   const struct traffic_model *model, struct run_watcher watcher,
                   struct run_report *report, struct error *error);
void run_report_free(struct run_report *report);

/* The seed of the algorithm in the run `number`. Run 0 decides as a daemon with `seed` would. */
uint64_t run_seed(uint64_t seed, uint32_t number);

/* run_bytes.c: both on their way to another process. Reading sets `broken` on a fault. */
void run_task_write(const struct run_task *task, struct bytes *out);
struct run_task run_task_read(struct reader *in);
void run_report_write(const struct run_report *report, struct bytes *out);
void run_report_read(struct run_report *report, struct reader *in);

/* From the options of `lightpath simulate` to a sweep with its results. */
#pragma once

#include "sweep.h"
#include "traffic_options.h"

/* As typed. */
struct simulate_options {
    struct scenario_options common;
    struct traffic_options shape;
    struct words algorithms, loads;
    const char *requests, *warmup, *runs, *jobs, *confidence, *precision, *find_load;
    const char *trace, *decisions, *report, *figure;
    bool regenerate, json, csv;
};

struct experiment {
    struct sweep sweep;
    uint64_t warmup;    /* if the sweep has a fixed one */
    double precision;   /* or 0 */
    uint32_t most_runs; /* of a point, on the way to that precision */
    double blocking;    /* whose load is to be found; or 0 */
};

/* Checks that the options go together. */
bool sweep_options_check(const struct simulate_options *options, struct error *error);

/* Fills in all but the results and the progress. The latter must be set, since loads that are not
 * given are found by short runs. */
bool sweep_options_apply(const struct simulate_options *options, const struct scenario *scenario,
                         struct experiment *experiment, struct error *error);

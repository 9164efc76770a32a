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
    bool regenerate;
};

/* clang-format off */
#define SIMULATE_OPTIONS(options)                                                                  \
    {"algorithm", "NAME[:K=V]", "may be repeated (default " DEFAULT_ALGORITHM ")",                 \
     .list = &(options).algorithms},                                                               \
    {"load", "E[,E...]", "Erlang offered to the whole network, or FIRST:LAST:STEP",                \
     .list = &(options).loads},                                                                    \
    {"find-load", "BLOCKING",                                                                      \
     "find the load at which each algorithm blocks this share, like 0.01",                         \
     .text = &(options).find_load},                                                                \
    {"requests", "N", "in each run, after the warm-up (default 100000)",                           \
     .text = &(options).requests},                                                                 \
    {"warmup", "N", "requests that are not counted (default 10 x load, at least 1000)",            \
     .text = &(options).warmup},                                                                   \
    {"runs", "N", "independent runs of each case (default 1)", .text = &(options).runs},           \
    {"jobs", "N", "threads (default: one for each processor)", .text = &(options).jobs},           \
    {"confidence", "P", "of the intervals (default 0.95)", .text = &(options).confidence},         \
    {"precision", "SHARE", "add runs until blocking is known to this share of itself, like 0.1",   \
     .text = &(options).precision},                                                                \
    TRAFFIC_OPTIONS((options).shape),                                                              \
    {"regenerate", NULL, "cut a request into segments if no transparent route will do",            \
     .flag = &(options).regenerate},                                                               \
    MOVES_OPTION((options).common),                                                                \
    {"trace", "FILE", "take the requests from a trace instead", .text = &(options).trace},         \
    SCENARIO_OPTIONS((options).common),                                                            \
    {"decisions", "FILE", "write each decision as a line of JSON", .text = &(options).decisions},  \
    {"report", "FILE", "write a page with plots; or for .svg, .pdf and .png, one figure",          \
     .text = &(options).report},                                                                   \
    {"figure", "KEY", "what that figure shows (default blocking)", .text = &(options).figure}
/* clang-format on */

struct experiment {
    struct sweep sweep;
    uint64_t warmup;    /* if the sweep has a fixed one */
    double precision;   /* or 0 */
    uint32_t most_runs; /* of a point, on the way to that precision */
    double blocking;    /* whose load is to be found; or 0 */
};

/* Checks that the options go together. */
bool sweep_options_check(const struct simulate_options *options, struct error *error);

/* Fills in all but the points, the delegate and the progress. */
bool sweep_options_apply(const struct simulate_options *options, const struct scenario *scenario,
                         struct experiment *experiment, struct error *error);

/* Then makes the points. The progress must be set, since loads that are not given are found by
 * short runs. */
bool sweep_options_settle_loads(const struct simulate_options *options,
                                struct experiment *experiment, struct error *error);

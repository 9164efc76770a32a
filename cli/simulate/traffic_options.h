/* The options that shape random traffic, where the profile's own will not do. */
#pragma once

#include "scenario.h"
#include "traffic.h"

#define TRAFFIC_MAX_REQUESTS 1000000000000

struct traffic_options {
    const char *rates, *holding, *mean_holding, *matrix, *mtbf, *mttr, *priorities;
    bool bidirectional, unidirectional, protect;
};

/* clang-format off */
#define TRAFFIC_OPTIONS(options)                                                                   \
    {"rates", "G[,G...]|G-G", "Gb/s: a set of rates, or a range of whole ones",                    \
     .text = &(options).rates},                                                                    \
    {"holding", "KIND", "exponential, truncated or infinite", .text = &(options).holding},         \
    {"mean-holding", "S", "the mean holding time in seconds (default 1)",                          \
     .text = &(options).mean_holding},                                                             \
    {"matrix", "FILE", "weights of the node pairs, as a CSV list or matrix (default: equal)",      \
     .text = &(options).matrix},                                                                   \
    {"mtbf", "S", "each link fails after this many seconds, on average",                           \
     .text = &(options).mtbf},                                                                     \
    {"mttr", "S", "and is repaired after this many", .text = &(options).mttr},                     \
    {"protect", NULL, "each request also asks for a backup", .flag = &(options).protect},          \
    {"priorities", "N[,N...]", "of restoration; each request draws one (default 0)",               \
     .text = &(options).priorities},                                                               \
    {"bidirectional", NULL, "requests take both directions", .flag = &(options).bidirectional},    \
    {"unidirectional", NULL, "requests take one direction", .flag = &(options).unidirectional}
/* clang-format on */

/* Fills in all of `model` but its load. Call traffic_model_free whatever it returns. */
bool traffic_options_apply(const struct traffic_options *options, const struct scenario *scenario,
                           struct traffic_model *model, struct error *error);

bool traffic_parse_load(const char *text, double *load, struct error *error);

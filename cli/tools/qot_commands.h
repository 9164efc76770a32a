/* The two actions of lightpath qot. */
#pragma once

#include <jansson.h>

#include "scenario.h"

/* Each returns its result as the JSON that the command prints. */

/* Also prints a table to `table`, unless that is NULL. */
json_t *qot_line(const char *path, FILE *table, struct error *error);

struct route_options {
    struct scenario_options system;
    const char *mode; /* whose signal is followed through the elements, or NULL */
};

/* clang-format off */
#define ROUTE_OPTIONS(options)                                                                     \
    SYSTEM_OPTIONS((options).system),                                                              \
    {"mode", "MODE", "follow this mode through the elements (default: the signal of SI)",          \
     .text = &(options).mode}
/* clang-format on */

/* `nodes` are the names along the route, and end with NULL. */
json_t *qot_route(const char *const *nodes, const struct route_options *options,
                  struct error *error);

/* The physical properties of a stretch of fibre and its amplifiers. yang/lightpath-network.yang
 * documents each. Readers, writers and the database all go by the table here. */
#pragma once

#include <stdint.h>

#include "error.h"

enum span_value {
    SPAN_KM,
    SPAN_LOSS_DB_KM,
    SPAN_EXTRA_LOSS_DB,
    SPAN_DISPERSION,
    SPAN_GAMMA,
    SPAN_NOISE_FIGURE_DB,
    SPAN_LAUNCH_DBM,
    SPAN_COUPLING_DB_KM,
    SPAN_VALUES,
};

struct span_field {
    const char *name; /* of its YANG leaf */
    double minimum, maximum;
};

extern const struct span_field span_fields[SPAN_VALUES];

/* NaN stands for the profile's value, and in a profile's launch power for the optimum. */
struct span_params {
    double values[SPAN_VALUES];
};

/* Returns parameters in which nothing is set. */
struct span_params span_params_unset(void);
bool span_params_is_unset(const struct span_params *params);

/* Returns `params`, with the values that it lacks taken from `fallback`. */
struct span_params span_params_over(const struct span_params *params,
                                    const struct span_params *fallback);

/* Checks the ranges, and rounds to the six decimals that files keep. */
bool span_params_settle(struct span_params *params, struct error *error);
bool span_params_same(const struct span_params *a, const struct span_params *b);

/* Into how many equal spans of at most SPAN_KM a length is cut. */
uint32_t span_count(uint32_t length_m, const struct span_params *params);

/* A part of a fibre, cut into equal spans of at most SPAN_KM. An amplifier follows each. */
struct section {
    uint32_t length_m;
    struct span_params params;
};

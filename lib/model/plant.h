/* The physical properties of a stretch of fibre and its amplifiers. yang/lightpath-network.yang
 * documents each. Readers, writers and the database all go by the table here. */
#pragma once

#include <stdint.h>

#include "failure.h"

enum plant_value {
    PLANT_SPAN_KM,
    PLANT_LOSS_DB_KM,
    PLANT_EXTRA_LOSS_DB,
    PLANT_DISPERSION,
    PLANT_GAMMA,
    PLANT_NOISE_FIGURE_DB,
    PLANT_LAUNCH_DBM,
    PLANT_COUPLING_DB_KM,
    PLANT_VALUES,
};

struct plant_field {
    const char *name; /* of its YANG leaf */
    double minimum, maximum;
};

extern const struct plant_field plant_fields[PLANT_VALUES];

/* NaN stands for the profile's value, and in a profile's launch power for the optimum. */
struct plant {
    double values[PLANT_VALUES];
};

/* Returns a plant in which nothing is set. */
struct plant plant_unset(void);
bool plant_is_unset(const struct plant *plant);

/* Returns `plant`, with the values that it lacks taken from `fallback`. */
struct plant plant_over(const struct plant *plant, const struct plant *fallback);

/* Checks the ranges, and rounds to the six decimals that files keep. */
bool plant_settle(struct plant *plant, struct error *error);
bool plant_same(const struct plant *a, const struct plant *b);

/* A part of a fibre, cut into equal spans of at most PLANT_SPAN_KM. An amplifier follows each. */
struct section {
    uint32_t length_m;
    struct plant plant;
};

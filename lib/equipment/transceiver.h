/* The transceivers of an equipment file. */
#pragma once

#include "equipment.h"
#include "profile.h"

struct transceiver {
    const char *name;
    double low_thz, high_thz;
    uint32_t mode_count;
    const char *mode_names[PROFILE_MAX_FORMATS];
    struct mode modes[PROFILE_MAX_FORMATS]; /* in the file's order */
};

/* Reads the type called `name`, or the first if that is NULL. It borrows from `equipment`. */
bool transceiver_read(const struct equipment *equipment, const char *name,
                      struct transceiver *transceiver, struct error *error);

/* Checks every transceiver of the file. */
bool transceiver_check_all(const struct equipment *equipment, struct error *error);

/* The comb in which GNPy judges a mode: the whole tuning range, at `spacing_ghz`. */
struct comb transceiver_comb(const struct mode *mode, double spacing_ghz, double low_thz,
                             double high_thz);

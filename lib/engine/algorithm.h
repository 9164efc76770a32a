/* An instance of an algorithm: a plugin, values for its parameters, and its state. */
#pragma once

#include "catalog.h"

enum {
    ALGORITHM_MAX_TEXT = 1024
};

struct algorithm {
    const struct catalog_entry *entry;
    double parameters[LP_MAX_PARAMETERS];
    char *text; /* the shortest spelling, without parameters that have their default */
    uint64_t requests;
    bool started;
    void *state;
};

/* Parses NAME[:KEY=VALUE,...]. The instance borrows `catalog`, and serves one engine only. */
struct algorithm *algorithm_create(const struct catalog *catalog, const char *text,
                                   struct error *error);
void algorithm_destroy(struct algorithm *algorithm);

/* Makes the plugin's state. The engine calls this before the first request. */
bool algorithm_start(struct algorithm *algorithm, const struct lp_network *network,
                     struct error *error);

/* Drops that state, as it must be when the network changes. Accepts NULL. */
void algorithm_stop(struct algorithm *algorithm);

/* Writes a value of `parameter` as users type it. */
void algorithm_format_value(const struct lp_parameter *parameter, double value, char *out,
                            size_t size);

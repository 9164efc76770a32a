/* The algorithms that can be chosen: plugin files, loaded and checked. Once loaded a catalog does
 * not change, so threads may share it. */
#pragma once

#include <lightpath/planner.h>

#include "error.h"

struct catalog_entry {
    char *name, *file;
    char *refusal; /* why the file cannot be used, or NULL; if set, nothing below is */
    void *handle;
    struct bundle *bundle; /* the private copies that it runs from, or NULL */
    union {                /* they begin alike; fields that it was built without are zero */
        struct lp_plugin plugin;
        struct lp_planner planner;
    };
    struct lp_parameter parameters[LP_MAX_PARAMETERS];
    uint32_t parameter_count;
};

struct catalog {
    struct catalog_entry *entries;
    size_t count, capacity;
    bool of_planners;
};

/* The entry called `name`, a usable one before a refused one, or NULL. */
const struct catalog_entry *catalog_lookup(const struct catalog *catalog, const char *name);

/* Finds a usable entry. The error lists the usable ones, or says why this one was refused. */
const struct catalog_entry *catalog_find(const struct catalog *catalog, const char *name,
                                         struct error *error);

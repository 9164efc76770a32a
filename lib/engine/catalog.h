/* The algorithms that can be chosen: plugin files, loaded and checked. Threads may share a
 * catalog once the entries that they need have been found, since it then no longer changes. */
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

    /* For an algorithm that is no shared object, such as a Python file. */
    void *context;
    bool runs_alone; /* its instances cannot work at the same time, so threads gain nothing */

    /* If set, the entry has only its name and file so far. This fills in the rest, or refuses it.
     */
    void (*open)(struct catalog_entry *entry);

    /* If set, takes the place of the plugin's `create`. */
    void *(*start)(const struct catalog_entry *entry, const struct lp_network *network,
                   const double *parameters, struct error *error);
};

struct catalog {
    struct catalog_entry *entries;
    size_t count, capacity;
    bool of_planners;
};

/* The entry called `name`, a usable one before a refused one, or NULL. */
const struct catalog_entry *catalog_lookup(const struct catalog *catalog, const char *name);

/* The entry at `index`, opened if it was not yet. */
const struct catalog_entry *catalog_open(const struct catalog *catalog, size_t index);

/* Finds and opens a usable entry. The error lists the usable ones, or says why this one was
 * refused. */
const struct catalog_entry *catalog_find(const struct catalog *catalog, const char *name,
                                         struct error *error);

/* The algorithms that can be chosen: plugin files, loaded and checked. Once loaded a catalog does
 * not change, so threads may share it. */
#pragma once

#include <lightpath/planner.h>

#include "failure.h"

struct catalog_entry {
    char *name, *file;
    char *refusal; /* why the file cannot be used, or NULL; if set, nothing below is */
    void *handle;
    int copy; /* a descriptor of the private copy, or -1 */
    union {   /* they begin alike; fields that it was built without are zero */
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

/* Loads each *.so in `directories`, then the installed ones. Where two have one name, the first is
 * used. A file that is no valid plugin becomes an entry with a refusal, named after the file.
 * Fails if a directory cannot be read.
 *
 * With `copies`, each file is copied to memory first. Writing over it then does no harm, and a
 * later catalog gets the new contents while this one is still loaded. */
struct catalog *catalog_load(const char *const *directories, size_t count, bool copies,
                             struct error *error);

/* The same for planners. Each kind of catalog passes over the files of the other. */
struct catalog *catalog_load_planners(const char *const *directories, size_t count,
                                      struct error *error);
void catalog_destroy(struct catalog *catalog);

/* Finds a usable entry. The error lists the usable ones, or says why this one was refused. */
const struct catalog_entry *catalog_find(const struct catalog *catalog, const char *name,
                                         struct error *error);

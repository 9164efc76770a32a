/* Between the loader and python.so, the only part of the project that needs Python's library. */
#pragma once

#include "catalog.h"

/* The context of a catalog's entry for a Python file. */
struct script {
    char *source; /* as it was when the catalog was loaded */
    size_t size;

    /* Set by the bridge once the file has run. */
    struct hosted_algorithm *hosted;
    void (*release)(struct hosted_algorithm *hosted);
};

struct python_bridge {
    const char *version; /* first, since a bridge of another release may differ in all else */

    /* Starts an interpreter unless the process has one. `packages` is the folder of the package
     * lightpath. Call it from one thread at a time. */
    bool (*start)(const char *packages, struct error *error);

    /* Runs the file, and fills in the entry's `plugin` and `start`. */
    bool (*open)(struct catalog_entry *entry, struct error *error);
};

#define PYTHON_BRIDGE_SYMBOL "lightpath_python_bridge"

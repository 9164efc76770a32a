/* The instances of algorithms that requests have asked for. Each keeps its state between requests,
 * until so many others have been used since that it is dropped. */
#pragma once

#include "algorithm.h"

enum {
    INSTANCES_MAX = 64
};

struct instances {
    const struct catalog *catalog;
    struct algorithm *standard;              /* the default, which is never dropped */
    struct algorithm *recent[INSTANCES_MAX]; /* the last used first */
};

/* Borrows `catalog`. Call instances_free whatever this returns. */
bool instances_init(struct instances *instances, const struct catalog *catalog,
                    const char *standard, struct error *error);
void instances_free(struct instances *instances);

/* Drops the state of every instance, because the network has changed. */
void instances_stop(struct instances *instances);

/* Returns the instance for NAME[:KEY=VALUE,...], or the default for NULL, valid until the next
 * call. Spellings that mean the same share one. */
struct algorithm *instances_get(struct instances *instances, const char *text, struct error *error);

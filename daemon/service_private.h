/* What the parts of the service share. */
#pragma once

#include "instances.h"
#include "registry.h"
#include "service.h"

struct service {
    struct store *store;
    struct engine *engine;
    struct instances instances;
    struct registry registry;
    double started;

    struct change *journal;
    size_t journal_size, journal_capacity;
    struct store_counters last; /* counting the journal */
    struct service_counters counters;
    struct savepoint committed;

    struct lightpath *dry_run;
    uint32_t *route; /* room for an explicit one */
};

/* Copies `model` and its strings into one block. Takes over its channel. */
struct lightpath *service_new_lightpath(const struct lightpath *model);
void service_free_lightpath(struct service *service, struct lightpath *lightpath);

/* Carries out a change in memory, and enters it in the journal. */
void service_apply(struct service *service, struct change change);

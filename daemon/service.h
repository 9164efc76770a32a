/* The one door to the controller's state. Front ends only translate to and from these calls.
 *
 * A change takes effect in memory at once, and joins a journal. service_commit writes the journal
 * to the store, or undoes it. Until then a front end may reveal nothing that it has seen here: it
 * holds its reply back with committer.h. The service does no other I/O. */
#pragma once

#include "explicit.h"
#include "lightpath.h"
#include "scenario.h"
#include "store.h"

struct service;

/* Loads and checks the lightpaths of `store`. Borrows it and `scenario`. `algorithm` is for the
 * requests that name none. With no store, as in a check of the settings, it must not commit. */
struct service *service_create(const struct scenario *scenario, const char *algorithm,
                               struct store *store, struct error *error);
void service_destroy(struct service *service);

/* proto/lightpath.proto gives the meaning of each field. */
struct setup_request {
    const char *source, *destination;
    double gbps;
    bool bidirectional, dry_run;
    const char *name, *algorithm;               /* or NULL */
    const struct explicit_placement *placement; /* or NULL */
};

struct setup_result {
    enum outcome outcome; /* engine_explain tells more about a refusal */
    const struct lightpath *lightpath;
    bool existed;
    uint64_t work;
};

/* Lightpaths that these functions return are valid until the next commit or undo; that of a dry
 * run, until the next setup. */
bool service_setup(struct service *service, const struct setup_request *request,
                   struct setup_result *result, struct error *error);

/* A lightpath by its name or, if that is NULL, its id. */
struct selector {
    uint64_t id;
    const char *name;
};

const struct lightpath *service_teardown(struct service *service, struct selector selector,
                                         struct error *error);
const struct lightpath *service_find(const struct service *service, struct selector selector,
                                     struct error *error);

/* The lightpath with the lowest id above `id`, or NULL. */
const struct lightpath *service_next(const struct service *service, uint64_t id);

/* Since the service was created. */
struct service_counters {
    uint64_t outcomes[OUTCOME_COUNT];
    uint64_t teardowns, commits;
};

/* A point in the journal, to go back to if a batch fails. It lasts until the next commit. */
struct savepoint {
    size_t changes;
    struct service_counters counters;
};

struct savepoint service_save(const struct service *service);
void service_undo(struct service *service, const struct savepoint *savepoint);

/* Changes that are on the disk. They are the events numbered from `first_sequence`. */
struct announcement {
    const struct change *changes;
    size_t count;
    uint64_t first_sequence;
    int64_t time_ms;
};

/* Makes the journal durable and passes it, even if it is empty, to `announce`, which must not
 * change anything. On failure it undoes the journal instead. */
bool service_commit(struct service *service,
                    void (*announce)(const struct announcement *, void *context), void *context,
                    struct error *error);

struct service_status {
    const struct engine *engine;
    const struct catalog *catalog;
    const char *algorithm, *database;
    double uptime_s;
    size_t lightpaths;
    uint64_t sequence; /* of the last change */
    struct service_counters counters;
};

struct service_status service_status(const struct service *service);
const struct engine *service_engine(const struct service *service);

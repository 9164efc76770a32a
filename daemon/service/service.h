/* The one door to the controller's state. Front ends only translate to and from these calls, whose
 * requests are the messages of proto/lightpath.proto.
 *
 * A change takes effect in memory at once, and joins a journal. service_commit writes the journal
 * to the store, or undoes it. Until then a front end may reveal nothing that it has seen here: it
 * holds its reply back with committer.h. A call that fails has changed nothing. */
#pragma once

#include "describe.h"
#include "histogram.h"
#include "scenario.h"
#include "store.h"

struct service;

/* Loads and checks the state in `store`. Borrows it and `scenario`, whose network it may change.
 * `algorithm` is for the requests that name none. With no store it must not commit. */
struct service *service_create(const struct scenario *scenario, const char *algorithm,
                               struct store *store, struct error *error);
void service_destroy(struct service *service);

/* Goes on with the plugins of `catalog`, which it borrows, and with another default. */
bool service_reload(struct service *service, const struct catalog *catalog, const char *algorithm,
                    struct error *error);

/* Lightpaths. Those that are returned are valid until the next commit or undo; that of a dry run,
 * until the next setup. */

struct setup_result {
    enum outcome outcome; /* engine_explain tells more about a refusal */
    const struct lightpath *lightpath;
    bool existed;
    uint64_t work;
};

bool service_setup(struct service *service, const Lightpath__Setup *setup,
                   struct setup_result *result, struct error *error);
bool service_resize(struct service *service, const Lightpath__Resize *resize,
                    struct setup_result *result, struct error *error);
const struct lightpath *service_teardown(struct service *service,
                                         const Lightpath__Selector *selector, struct error *error);
const struct lightpath *service_find(const struct service *service,
                                     const Lightpath__Selector *selector, struct error *error);

/* The lightpath with the lowest id above `id`, or NULL. */
const struct lightpath *service_next(const struct service *service, uint64_t id);

/* Failures. Setting a fault fails or switches the lightpaths that it hits. */

bool service_set_fault(struct service *service, const Lightpath__SetFault *request,
                       struct error *error);

/* Looks for routes and backups for the lightpaths that lack them, if their chances have improved.
 * Call it after each request. It stops after about the work of one hard request, and then
 * service_is_recovering says that there is more to do. */
void service_recover(struct service *service);
bool service_is_recovering(const struct service *service);

/* Changes to the network. Each fills in `changed`. */

bool service_add_node(struct service *service, const Lightpath__Node *node,
                      Lightpath__Changed *changed, struct error *error);
bool service_add_link(struct service *service, const Lightpath__NewLink *link,
                      Lightpath__Changed *changed, struct error *error);
bool service_remove_node(struct service *service, const Lightpath__Removal *removal,
                         Lightpath__Changed *changed, struct error *error);
bool service_remove_link(struct service *service, const Lightpath__Removal *removal,
                         Lightpath__Changed *changed, struct error *error);
bool service_reserve(struct service *service, const Lightpath__Reservation *range,
                     Lightpath__Changed *changed, struct error *error);
bool service_unreserve(struct service *service, const Lightpath__Reservation *range,
                       Lightpath__Changed *changed, struct error *error);

/* The journal. */

/* Since the service was created. */
struct service_counters {
    uint64_t outcomes[OUTCOME_COUNT];
    uint64_t teardowns, commits, hit, restored;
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

/* Looking. What these return is valid until the next change. */

/* Decisions on real requests, whatever became of them, by the name of the plugin. */
struct service_usage {
    char *algorithm;
    uint64_t outcomes[OUTCOME_COUNT];
};

struct service_status {
    const struct engine *engine;
    const struct catalog *catalog;
    const char *algorithm, *profile_document;
    struct store *store;
    const uint8_t *uuid; /* 16 bytes that name the database */
    double uptime_s;
    size_t lightpaths, failed;
    uint64_t sequence; /* of the last change */

    const bool *down; /* by link */
    const struct faults *faults;
    struct reservation *const *reservations;
    size_t reservation_count;

    struct service_counters counters;
    const struct service_usage *usages;
    size_t usage_count;
    const struct histogram *decision_time, *commit_time;
};

struct service_status service_status(const struct service *service);
const struct engine *service_engine(const struct service *service);

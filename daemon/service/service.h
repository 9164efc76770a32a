/* The one door to the controller's state: the operations of proto/lightpath.proto, translated to
 * and from lib/control. It also keeps restoration going between requests.
 *
 * A change takes effect in memory at once. A front end may reveal nothing that it has seen here
 * before that is durable: it holds its reply back with committer.h. */
#pragma once

#include "committer.h"
#include "describe.h"
#include "replica.h"
#include "south.h"

struct service;

/* Who makes a request. All of it is borrowed. */
struct caller {
    bool may_write;
    const char *origin, *user; /* for the lightpaths that it makes; the user may be NULL */
    uint32_t session;          /* of NETCONF, or 0 */
    const char *tapi;          /* if set, a lightpath that it makes or edits keeps this */
};

/* What a reload has to tell besides its outcome. */
struct reload_report {
    struct arena *arena; /* for the warnings */
    char **warnings;
    size_t count;
};

/* All of it is borrowed. */
struct service_settings {
    struct event_base *base;
    struct control *control;
    struct store *store;
    const struct enrolment *enrolment; /* NULL if the daemon runs alone */

    /* Takes new settings and plugins. May be NULL. */
    bool (*reload)(void *context, struct reload_report *report, struct error *error);
    void *context;
};

struct service *service_create(const struct service_settings *settings, struct error *error);

/* Commits what is left. Accepts NULL. */
void service_destroy(struct service *service);

/* Takes `inventory`, which may be NULL, as south_use does. */
void service_use_devices(struct service *service, struct inventory *inventory);

struct committer *service_committer(const struct service *service);

/* NULL if the daemon runs alone. */
struct replica *service_replica(const struct service *service);

/* For looking. */
const struct control *service_control(const struct service *service);
const struct engine *service_engine(const struct service *service);

/* With the quality of each link, and with its ports and what they measure. */
Lightpath__Lightpath *service_describe_in_full(const struct service *service, struct arena *arena,
                                               const struct lightpath *lightpath);

/* Decisions on real requests, whatever became of them, by the name of the plugin. */
struct service_usage {
    char *algorithm;
    uint64_t outcomes[OUTCOME_COUNT];
};

struct service_statistics {
    double started; /* by clock_seconds */
    struct service_usage *usages;
    size_t usage_count, usage_capacity;
    struct histogram decision_time;
};

const struct service_statistics *service_statistics(const struct service *service);

/* Reloads, as the operation of that name does. */
bool service_reload(struct service *service, struct reload_report *report, struct error *error);

/* ---- transactions.c */

/* Checks that a caller may change the lightpaths now: by its rights, the lead and the lock. */
bool service_check_writer(const struct service *service, const struct caller *caller,
                          struct error *error);

/* The operations between these two take effect together, or if not `keep` not at all. Both must be
 * in one turn of the event loop. Restoration waits until the end. */
void service_begin(struct service *service);
void service_end(struct service *service, bool keep);

/* NETCONF's lock, which keeps all other callers from changing lightpaths or the network. Faults,
 * restoration and the end of leases go on. The holder is a session, or 0. It ends with the lead. */
uint32_t service_lock_holder(const struct service *service);
void service_set_lock_holder(struct service *service, uint32_t session);

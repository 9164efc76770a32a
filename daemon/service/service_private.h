/* What the parts of the service share. */
#pragma once

#include "instances.h"
#include "registry.h"
#include "service.h"

struct service {
    struct store *store;
    struct network *network;
    const char *profile_document;
    uint64_t seed;
    uint8_t uuid[16];
    struct engine *engine; /* made anew when the network changes */
    struct instances instances;
    struct registry registry;
    struct faults faults;
    bool *down; /* by link */
    struct reservation **reservations;
    size_t reservation_count, reservation_capacity;

    struct change *journal;
    size_t journal_size, journal_capacity;
    struct store_counters last; /* counting the journal */
    struct savepoint committed;
    bool reshaped; /* the network has changed since the last commit */

    /* A chance is any freeing of spectrum. An opening is one that may also bring new routes. */
    uint64_t chances, last_opening, chances_taken;

    double started;
    struct service_counters counters;
    struct service_usage *usages;
    size_t usage_count, usage_capacity;
    struct histogram decision_time, commit_time;

    struct lightpath *dry_run;
    struct arena scratch; /* for one decision */
};

/* journal.c */

/* Copies `model` and its strings into one block. The copy has the same channels. */
struct lightpath *journal_copy_lightpath(const struct lightpath *model);

/* Frees `lightpath`, and those of its channels that `other` lacks. Either may be NULL. */
void journal_free_lightpath(struct service *service, struct lightpath *lightpath,
                            const struct lightpath *other);

/* Carries out a change in memory, and enters it in the journal with copies of its text. A change to
 * the network's shape has been carried out already. */
void journal_add(struct service *service, struct change change);

/* The same for a change from `before` to a copy of `after`, which it returns. */
struct lightpath *journal_revise(struct service *service, enum change_kind kind,
                                 struct lightpath *before, const struct lightpath *after,
                                 const char *detail);

/* Works out which links the faults cover, and tells the engine. */
void journal_update_down(struct service *service);

/* loading.c */
bool loading_read_state(struct service *service, struct error *error);

/* terms.c: constraints. What these return lasts until `scratch` is reset. */

/* Checks what a client has asked for, and sets the constraints of `lightpath`, which has its
 * demand. */
bool terms_accept(struct service *service, const Lightpath__Constraints *given,
                  struct lightpath *lightpath, struct error *error);

/* Fills in the demand and the constraints of `order` for a lightpath as things are now, avoiding
 * also the links in `more`, which may be NULL. Names that the network has lost are passed over,
 * unless they are of nodes to pass. */
bool terms_make_request(struct service *service, const struct lightpath *lightpath,
                        const bool *more, struct path_request *order, struct error *error);

/* recovery.c */

/* Decides on a new channel for `lightpath`, and a backup if `protect`, with its own algorithm if
 * that is still there. It resets `scratch`. */
bool recovery_decide(struct service *service, const struct lightpath *lightpath,
                     const bool *avoided, bool protect, struct decision *decision,
                     struct error *error);

/* Moves all lightpaths off the marked links, and counts them. On failure the caller must undo. */
bool recovery_drain(struct service *service, const bool *links, uint64_t *moved,
                    struct error *error);

/* Enters a fault or its repair in the journal, unless that would change nothing. */
void recovery_set_fault(struct service *service, const struct fault *fault, bool down);

/* reservations.c */

/* Copies `model`, with channels that are not yet reserved. See engine_make_foreign for `judge`. */
struct reservation *reservation_create(struct service *service, const struct reservation *model,
                                       bool judge, struct error *error);
void reservation_free(struct service *service, struct reservation *reservation);
void reservation_set_live(struct service *service, struct reservation *reservation, bool live);
void reservation_drop(struct service *service, struct reservation *reservation);

/* topology.c: takes back a change to the network's shape. */
void topology_undo(struct service *service, const struct change *change);

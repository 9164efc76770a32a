/* Makes the control's changes durable. At the end of a turn of the event loop, those of every front
 * end are submitted as one commit, which completes later. Meanwhile more changes gather for the
 * next.
 *
 * Nothing that has been seen in the control may be revealed before the sequence number that it had
 * then is durable. If a commit fails, it is undone, and with it all that has come since. */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "histogram.h"
#include "store.h"

struct committer;

/* Holds replies back. Fill in `settle` and `context`, and zero the rest. */
struct waiter {
    /* The changes up to `durable` are on the disk. Without a `failure`, that includes the one that
     * was waited for. With one, all later changes have been undone, and each reply that has seen
     * any of them must become this error. It may wait again, but must not give the control a
     * command. */
    void (*settle)(void *context, uint64_t durable, const struct error *failure);
    void *context;
    uint64_t sequence;
    bool waiting;
    LIST_ENTRY(waiter) link;
};

/* Changes that are on the disk. They are the events numbered from `first_sequence`. */
struct announcement {
    const struct change *changes;
    size_t count;
    uint64_t first_sequence;
    int64_t time_ms;
    bool follows_gap; /* earlier events will never be announced, so a subscriber must be dropped */
};

/* Hears of committed changes, after the waiters. It may remove itself, but no other. */
struct observer {
    void (*announce)(void *context, const struct announcement *announcement);
    void *context;
    LIST_ENTRY(observer) link;
};

/* All of it is borrowed. */
struct committer_settings {
    struct event_base *base;
    struct control *control;
    struct store *store;
    void (*on_undone)(void *context); /* after a commit has failed */
    void *context;
};

struct committer *committer_create(const struct committer_settings *settings);

/* Commits what is left, and waits for that. Accepts NULL. */
void committer_destroy(struct committer *committer);

/* Ensures that the changes so far are submitted, at the end of this turn if it can. */
void committer_request(struct committer *committer);

/* The same, and settles `waiter` once `sequence` is durable, but not before the end of this turn. A
 * waiter that waits already keeps its earlier number. */
void committer_wait(struct committer *committer, struct waiter *waiter, uint64_t sequence);

/* Withdraws a waiter, if it is waiting. The commit still happens. */
void committer_cancel(struct waiter *waiter);

void committer_observe(struct committer *committer, struct observer *observer);
void committer_unobserve(struct observer *observer);

/* The number of the last change that is on the disk. */
uint64_t committer_durable(const struct committer *committer);

/* The same for the last that observers have heard of. Only while waiters are settled is it lower.
 */
uint64_t committer_announced(const struct committer *committer);

/* When the state last changed, or the daemon started. */
int64_t committer_changed_ms(const struct committer *committer);

/* As store_find_in_log. */
bool committer_find_in_log(struct committer *committer, int64_t time_ms, uint64_t *sequence,
                           struct error *error);

bool committer_read_history(struct committer *committer, struct history_query query,
                            struct error *error);

struct commit_statistics {
    struct histogram time;   /* of the commits that worked, and so also their number */
    bool failing;            /* the last one did not work */
    uint64_t held_wal_bytes; /* see store_limit_wal */
};

const struct commit_statistics *committer_statistics(const struct committer *committer);

/* ---- In a cluster */

/* Takes each commit before the disk does. Its functions must not call the committer. */
struct replicator {
    /* Unless it fails, it later calls committer_replicated or committer_abandon. */
    bool (*replicate)(void *context, const struct store_transaction *transaction,
                      struct records records, struct error *error);
    void (*on_store_failure)(void *context); /* of a commit that it had taken */
    void (*on_idle)(void *context);          /* after a request, all changes are durable */
    void *context;
};

void committer_replicate_by(struct committer *committer, const struct replicator *replicator);

/* For how many seconds the commit has been under way, or 0 if there is none. */
double committer_commit_age(const struct committer *committer);

/* Lets the commit go on to the disk. */
void committer_replicated(struct committer *committer);

/* Undoes the changes that have not been replicated. Replies that have seen any become `error`. */
void committer_abandon(struct committer *committer, const struct error *error);

/* A commit of the leader. */
struct foreign_commit {
    struct records records;
    uint64_t first_event, last_event, last_lightpath;
    int64_t time_ms;
};

/* These two are for a control without changes of its own. They return once the result is in the
 * database. If that is what failed, the code is ERROR_STORAGE. */
bool committer_take(struct committer *committer, const struct foreign_commit *commit,
                    struct error *error);

/* Takes `copy`, as control_become does. */
bool committer_replace_state(struct committer *committer, struct control *copy,
                             const struct membership *membership, struct error *error);

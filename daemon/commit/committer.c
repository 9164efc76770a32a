#include "committer.h"

#include <inttypes.h>
#include <stdlib.h>

#include "clock.h"
#include "log.h"
#include "writer.h"

enum {
    WAL_WARNING_MIB = 16, /* and at each doubling */
    WAL_LIMIT_MIB = 4096,
    KEPT_BYTES = 1 << 20, /* of a commit's memory, for the next */
};

LIST_HEAD(waiters, waiter);

struct committer {
    struct committer_settings settings;
    struct writer *writer;
    struct replicator replicator; /* zeroed if the daemon runs alone */
    struct event *end_of_turn;
    struct waiters waiters;
    LIST_HEAD(, observer) observers;

    struct savepoint durable;
    uint64_t announced;
    int64_t changed_ms;
    bool in_flight;
    double submitted_at;
    struct savepoint submitted; /* the end of the commit in flight */
    struct store_transaction transaction;
    struct arena memory; /* for its changes */

    struct commit_statistics statistics;
    uint64_t wal_warning_mib;
};

/* They are taken off the list first, since settling may put them back. */
static void settle_waiters(struct committer *committer, const struct error *failure)
{
    uint64_t durable = committer->durable.sequence;
    struct waiters ready = LIST_HEAD_INITIALIZER(ready);
    for (struct waiter *waiter = LIST_FIRST(&committer->waiters), *next; waiter; waiter = next) {
        next = LIST_NEXT(waiter, link);
        if (failure || waiter->sequence <= durable) {
            LIST_REMOVE(waiter, link);
            LIST_INSERT_HEAD(&ready, waiter, link);
        }
    }
    for (struct waiter *waiter; (waiter = LIST_FIRST(&ready));) {
        committer_cancel(waiter);
        waiter->settle(waiter->context, durable, failure);
    }
}

static void announce(struct committer *committer, const struct announcement *announcement)
{
    for (struct observer *observer = LIST_FIRST(&committer->observers), *next; observer;
         observer = next) {
        next = LIST_NEXT(observer, link);
        observer->announce(observer->context, announcement);
    }
    committer->announced = committer->durable.sequence;
    committer->changed_ms = clock_unix_ms();
}

static void report_wal(struct committer *committer)
{
    uint64_t bytes = committer->transaction.held_wal_bytes, mib = bytes >> 20;
    committer->statistics.held_wal_bytes = bytes;
    if (mib >= committer->wal_warning_mib) {
        log_warning("the write-ahead log has grown to %" PRIu64
                    " MiB, because another program keeps "
                    "a read transaction open on %s; at %d MiB changes will be refused",
                    mib, store_path(committer->settings.store), WAL_LIMIT_MIB);
        committer->wal_warning_mib = 2 * mib;
    } else if (!bytes && committer->wal_warning_mib > WAL_WARNING_MIB) {
        log_info("the write-ahead log is no longer held");
        committer->wal_warning_mib = WAL_WARNING_MIB;
    }
}

/* `failure` is NULL if the database has been written. */
static void note_health(struct committer *committer, const struct error *failure)
{
    /* Only changes are logged, so that a full disk does not also fill the log. */
    if (failure && !committer->statistics.failing)
        log_warning("%s", failure->message);
    else if (!failure && committer->statistics.failing)
        log_info("commits work again");
    committer->statistics.failing = failure != NULL;
}

static void succeed(struct committer *committer, double seconds)
{
    const struct store_transaction *done = &committer->transaction;
    note_health(committer, NULL);
    histogram_add(&committer->statistics.time, seconds);
    committer->durable = committer->submitted;
    settle_waiters(committer, NULL);
    announce(committer,
             &(struct announcement){done->changes, done->count, done->last_event - done->count + 1,
                                    .time_ms = done->time_ms});
    control_forget(committer->settings.control, committer->durable.sequence);
}

/* In a cluster the ids are free again, since the log alone says which have been given. */
static void undo(struct committer *committer, const struct error *error)
{
    if (committer->replicator.replicate)
        control_abandon(committer->settings.control, &committer->durable);
    else
        control_undo(committer->settings.control, &committer->durable);
    settle_waiters(committer, error);
    committer->settings.on_undone(committer->settings.context);
}

static void give_up(struct committer *committer, struct error error)
{
    if (committer->transaction.origin == STORE_AS_LEADER) {
        error_prefix(&error,
                     "the outcome is unknown, since etcd has changes that the leader cannot store");
        error.code = ERROR_IN_DOUBT;
        committer->replicator.on_store_failure(committer->replicator.context);
    } else {
        error_prefix(&error, "the commit failed, so nothing was changed");
    }
    note_health(committer, &error);
    undo(committer, &error);
}

static void release_memory(struct committer *committer)
{
    if (committer->memory.bytes > 4 * KEPT_BYTES)
        arena_free(&committer->memory);
    arena_reset(&committer->memory);
    if (committer->transaction.log.capacity > KEPT_BYTES) {
        free(committer->transaction.log.data);
        committer->transaction.log = (struct bytes){0};
    }
}

static bool has_changes(const struct committer *committer)
{
    return control_sequence(committer->settings.control) > committer->durable.sequence;
}

static void on_written(void *context, struct write_result result)
{
    struct committer *committer = context;
    committer->in_flight = false;
    report_wal(committer);
    bool replicated = committer->transaction.origin == STORE_AS_LEADER;
    if (result.failure)
        give_up(committer, *result.failure);
    else
        succeed(committer, replicated ? clock_seconds() - committer->submitted_at : result.seconds);
    release_memory(committer);
    if (has_changes(committer) || replicated)
        committer_request(committer);
}

/* The commit gets the changes as its own, so the control can go on while it is written. */
static void prepare(struct committer *committer, enum store_origin origin, int64_t time_ms)
{
    const struct control *control = committer->settings.control;
    struct records records = control_records(control, committer->durable.sequence);
    size_t count = control_sequence(control) - committer->durable.sequence;
    struct change *changes = arena_alloc(&committer->memory, count * sizeof *changes);
    const struct profile **profiles = arena_alloc(&committer->memory, count * sizeof *profiles);
    struct error error;
    for (size_t i = 0; i < count; i++) {
        profiles[i] = control_profile_at(control, committer->durable.sequence + 1 + i);
        if (!record_read(&records, &committer->memory, &changes[i], &error))
            abort(); /* it was written here, or has been read before */
    }
    committer->transaction = (struct store_transaction){
        .changes = changes,
        .profiles = profiles,
        .count = count,
        .last_event = control_sequence(control),
        .last_lightpath = control_status(control).last_id,
        .time_ms = time_ms,
        .origin = origin,
        .log = committer->transaction.log,
    };
    store_describe(&committer->transaction, control);
    committer->submitted = control_save(control);
    committer->in_flight = true;
}

void committer_abandon(struct committer *committer, const struct error *error)
{
    writer_finish(committer->writer);
    committer->in_flight = false;
    release_memory(committer);
    if (has_changes(committer))
        undo(committer, error);
}

static void submit(struct committer *committer)
{
    const struct replicator *replicator = &committer->replicator;
    prepare(committer, replicator->replicate ? STORE_AS_LEADER : STORE_ALONE, clock_unix_ms());
    if (!replicator->replicate) {
        writer_submit(committer->writer, &committer->transaction);
        return;
    }
    committer->submitted_at = clock_seconds();
    struct records records =
        control_records(committer->settings.control, committer->durable.sequence);
    struct error error;
    if (!replicator->replicate(replicator->context, &committer->transaction, records, &error))
        committer_abandon(committer, &error);
}

static void on_end_of_turn(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct committer *committer = context;
    if (!committer->in_flight && has_changes(committer)) {
        submit(committer);
    } else if (!committer->in_flight) { /* blocked requests have changed only the counters */
        committer->durable = control_save(committer->settings.control);
        control_forget(committer->settings.control, committer->durable.sequence);
        if (committer->replicator.on_idle)
            committer->replicator.on_idle(committer->replicator.context);
    }
    settle_waiters(committer, NULL);
}

struct committer *committer_create(const struct committer_settings *settings)
{
    struct committer *committer = xcalloc(1, sizeof *committer);
    committer->settings = *settings;
    committer->writer = writer_create(settings->base, settings->store, on_written, committer);
    committer->end_of_turn = must(event_new(settings->base, -1, 0, on_end_of_turn, committer));
    committer->durable = control_save(settings->control);
    committer->announced = committer->durable.sequence;
    committer->changed_ms = clock_unix_ms();
    committer->wal_warning_mib = WAL_WARNING_MIB;
    store_limit_wal(settings->store, (uint64_t)WAL_LIMIT_MIB << 20);
    return committer;
}

void committer_destroy(struct committer *committer)
{
    if (!committer)
        return;
    writer_finish(committer->writer);
    if (has_changes(committer))
        submit(committer);
    writer_finish(committer->writer);
    writer_destroy(committer->writer);
    event_free(committer->end_of_turn);
    arena_free(&committer->memory);
    free(committer->transaction.log.data);
    free(committer);
}

void committer_request(struct committer *committer)
{
    /* This queues it behind every event that is already active. */
    event_active(committer->end_of_turn, 0, 0);
}

void committer_wait(struct committer *committer, struct waiter *waiter, uint64_t sequence)
{
    if (!waiter->waiting) {
        waiter->waiting = true;
        waiter->sequence = sequence;
        LIST_INSERT_HEAD(&committer->waiters, waiter, link);
        committer_request(committer);
    }
}

void committer_cancel(struct waiter *waiter)
{
    if (waiter->waiting)
        LIST_REMOVE(waiter, link);
    waiter->waiting = false;
}

void committer_observe(struct committer *committer, struct observer *observer)
{
    LIST_INSERT_HEAD(&committer->observers, observer, link);
}

void committer_unobserve(struct observer *observer)
{
    LIST_REMOVE(observer, link);
}

uint64_t committer_durable(const struct committer *committer)
{
    return committer->durable.sequence;
}

uint64_t committer_announced(const struct committer *committer)
{
    return committer->announced;
}

int64_t committer_changed_ms(const struct committer *committer)
{
    bool is_changing = control_sequence(committer->settings.control) > committer->announced;
    return is_changing ? clock_unix_ms() : committer->changed_ms;
}

bool committer_find_in_log(struct committer *committer, int64_t time_ms, uint64_t *sequence,
                           struct error *error)
{
    writer_wait(committer->writer);
    return store_find_in_log(committer->settings.store, time_ms, sequence, error);
}

bool committer_read_history(struct committer *committer, struct history_query query,
                            struct error *error)
{
    writer_wait(committer->writer);
    return store_read_history(committer->settings.store, query, error);
}

const struct commit_statistics *committer_statistics(const struct committer *committer)
{
    return &committer->statistics;
}

void committer_replicate_by(struct committer *committer, const struct replicator *replicator)
{
    committer->replicator = *replicator;
}

double committer_commit_age(const struct committer *committer)
{
    return committer->in_flight ? clock_seconds() - committer->submitted_at : 0;
}

void committer_replicated(struct committer *committer)
{
    writer_submit(committer->writer, &committer->transaction);
}

bool committer_take(struct committer *committer, const struct foreign_commit *commit,
                    struct error *error)
{
    struct control *control = committer->settings.control;
    if (!control_apply(control, commit->records, error))
        return false;
    if (commit->first_event != committer->durable.sequence + 1 ||
        commit->last_event != control_sequence(control)) {
        control_abandon(control, &committer->durable);
        return fail(error, ERROR_MALFORMED, "their numbers do not follow on those of the database");
    }
    control_spend_ids(control, commit->last_lightpath);
    prepare(committer, STORE_FROM_LEADER, commit->time_ms);
    writer_submit(committer->writer, &committer->transaction);
    writer_finish(committer->writer);
    return !committer->statistics.failing || fail(error, ERROR_STORAGE, "the commit failed");
}

bool committer_replace_state(struct committer *committer, struct control *copy,
                             const struct membership *membership, struct error *error)
{
    struct control *control = committer->settings.control;
    if (!store_replace_state(committer->settings.store, copy, membership, error)) {
        note_health(committer, error);
        control_destroy(copy);
        error->code = ERROR_STORAGE;
        return false;
    }
    note_health(committer, NULL);
    control_become(control, copy);
    committer->durable = control_save(control);
    settle_waiters(committer, NULL);
    announce(committer, &(struct announcement){.first_sequence = committer->durable.sequence + 1,
                                               .follows_gap = true});
    return true;
}

/* The SQLite database, which is the truth about the network and its lightpaths. */
#pragma once

#include "control.h"

struct store;

enum store_access {
    STORE_OWN,     /* creates, locks and migrates the file */
    STORE_INSPECT, /* changes nothing, and may be used while a daemon owns the file */
};

/* Fails if the file is not one of ours, is newer than this program, or has another owner. */
struct store *store_open(const char *path, enum store_access access, struct error *error);
void store_close(struct store *store);

/* From the root, whatever it was opened as. */
const char *store_path(const struct store *store);

/* The schema version that this program writes. */
unsigned store_schema_version(void);

/* Reads all but the uuid. The network is NULL in a new database. The caller frees it, and the
 * profile's document. */
bool store_read_system(struct store *store, struct system *system, struct error *error);

/* Gives a new database its network and profile. */
bool store_write_system(struct store *store, const struct network *network,
                        const char *profile_document, struct error *error);

/* Builds up the stored state in a new `control`, which checks all of it. */
bool store_load(struct store *store, struct control *control, struct error *error);

enum store_origin {
    STORE_ALONE, /* which ends any membership of a cluster */
    STORE_AS_LEADER,
    STORE_FROM_LEADER, /* for which the disk is not synced */
};

/* It does not depend on the live state, so another thread can commit it. */
struct store_transaction {
    const struct change *changes;
    const struct profile *const *profiles; /* by change: what its formats are indexes of */
    size_t count;
    uint64_t last_event, last_lightpath; /* after them */
    int64_t time_ms;
    enum store_origin origin;
    struct bytes log; /* see store_describe; the caller frees it */

    uint64_t held_wal_bytes; /* is set by the commit: see store_limit_wal */
};

/* Writes the history of the changes to the transaction's `log`, with the names that `control` has
 * for them. */
void store_describe(struct store_transaction *transaction, const struct control *control);

/* Writes all of the changes, and returns once they are on the disk; or writes none of them. */
bool store_commit(struct store *store, struct store_transaction *transaction, struct error *error);

/* The cluster that a database is a copy of. Both are empty if there is none. */
struct membership {
    char cluster[65], id[65];
};

bool store_read_membership(struct store *store, struct membership *membership, struct error *error);
bool store_write_membership(struct store *store, const struct membership *membership,
                            struct error *error);

/* Replaces all but the history by the state of `control`, which is a cluster's. */
bool store_replace_state(struct store *store, const struct control *control,
                         const struct membership *membership, struct error *error);

/* From now on, each commit tells the size of the write-ahead log if a reader keeps that from being
 * emptied, and commits fail while it is above `most_bytes`. */
void store_limit_wal(struct store *store, uint64_t most_bytes);

enum {
    STORE_HISTORY_EVENTS = 100000 /* are kept, at least */
};

/* A committed change, as the log remembers it. Its text lasts until the next one is shown. */
struct history_entry {
    uint64_t sequence, lightpath; /* the latter 0 for a change of something else */
    int64_t time_ms;
    enum change_kind kind;
    const char *name, *detail, *origin;
};

/* The latest `limit` changes: of the lightpath `id`, or those called `name`, or with neither all.
 */
struct history_query {
    uint64_t id;
    const char *name;
    uint32_t limit;
    bool oldest_first; /* then it is the first changes after `after`, in their order */
    uint64_t after;
    void (*visit)(const struct history_entry *, void *context); /* else newest first */
    void *context;
};

bool store_read_history(struct store *store, struct history_query query, struct error *error);

/* Finds the last change that was committed before `time_ms`, or else the one after which the log
 * has every change, whichever is later. */
bool store_find_in_log(struct store *store, int64_t time_ms, uint64_t *sequence,
                       struct error *error);

/* Runs SQLite's own check of every page. */
bool store_check_pages(struct store *store, struct error *error);

/* Writes a snapshot of the database at `source`, which may be in use, to the new file `path`. */
bool store_back_up(const char *source, const char *path, struct error *error);

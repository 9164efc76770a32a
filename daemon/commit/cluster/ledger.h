/* The keys of one cluster in etcd: reading them, and writing them under the guard of the head. Its
 * calls block, and one thread at a time may use it.
 *
 * A failure with the code ERROR_UNAVAILABLE may pass. Any other will not. */
#pragma once

#include "etcd.h"
#include "values.h"

struct ledger;

/* Borrows the names in `settings`. It does not connect yet. */
struct ledger *ledger_create(const struct etcd_settings *settings, const char *cluster,
                             struct error *error);

/* Accepts NULL. */
void ledger_destroy(struct ledger *ledger);

const char *ledger_name(const struct ledger *ledger);
struct etcd *ledger_etcd(const struct ledger *ledger);

/* ---- Reading */

/* A zeroed one is empty. */
struct log_entries {
    struct log_entry *items;
    size_t count;
};

void log_entries_free(struct log_entries *entries);

bool ledger_read_head(struct ledger *ledger, struct head *head, struct error *error);

/* Reads the head, and up to `limit` of the entries that follow the change `after`, unless the log
 * no longer has them. They lack their earlier parts. */
bool ledger_read_log(struct ledger *ledger, uint64_t after, uint32_t limit, struct head *head,
                     struct log_entries *entries, struct error *error);

bool ledger_read_earlier_parts(struct ledger *ledger, struct log_entry *entry, struct error *error);

/* Reads the one that `head` names. The caller frees its records, whatever this returns. */
bool ledger_read_snapshot(struct ledger *ledger, const struct head *head,
                          struct log_entry *snapshot, struct error *error);

/* ---- Writing. These five return arrays of operations for ledger_write. */

json_t *ledger_put_entry(const struct ledger *ledger, const struct log_entry *entry);
json_t *ledger_put_earlier_part(const struct ledger *ledger, const struct log_entry *entry,
                                uint64_t index);
json_t *ledger_put_snapshot_part(const struct ledger *ledger, const struct log_entry *snapshot,
                                 uint64_t index);

/* Deletes the snapshots and the entries that `head` no longer needs. */
json_t *ledger_trim(const struct ledger *ledger, const struct head *head);

/* Deletes all snapshots and entries. */
json_t *ledger_clear(const struct ledger *ledger);

enum ledger_verdict {
    LEDGER_WRITTEN,
    LEDGER_OVERTAKEN, /* another has replaced the head, so this write cannot happen any more */
    LEDGER_NO_ANSWER,
};

/* Replaces the head that has the revision of `head`, and does `operations` with that, or nothing.
 * Borrows `operations`, which may be NULL. If it is written, `head` gets its new revision. Without
 * an answer the same call may be repeated, and finds out whether an earlier one took effect. */
enum ledger_verdict ledger_write(struct ledger *ledger, struct head *head, json_t *operations,
                                 struct error *error);

/* ---- The members' notes */

enum {
    MOST_NOTES = 64
};

struct notes {
    struct note items[MOST_NOTES]; /* by name */
    size_t count;
};

/* Stores `own`, and reads all. Deletes those that have not changed for a day. */
bool ledger_exchange_notes(struct ledger *ledger, const struct note *own, struct notes *all,
                           struct error *error);

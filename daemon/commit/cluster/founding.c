#include "founding.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "clock.h"
#include "secret.h"
#include "text.h"

static const double ABANDONED_S = 2; /* without a write, after which a founder counts as dead */

enum {
    RETRY_US = 50000
};

bool founding_await_head(struct ledger *ledger, double patience_s, struct head *head,
                         struct error *error)
{
    double deadline = clock_seconds() + patience_s, changed_at = 0;
    int64_t revision = 0;
    for (size_t tries = 1;; tries++, usleep(RETRY_US)) {
        if (!ledger_read_head(ledger, head, error)) {
            if (error->code != ERROR_UNAVAILABLE ||
                (clock_seconds() > deadline && tries >= etcd_url_count(ledger_etcd(ledger))))
                return false;
        } else if (head->revision != revision && head->revision && !head->snapshot_bytes) {
            revision = head->revision;
            changed_at = clock_seconds();
        } else if (head->snapshot_bytes || clock_seconds() - changed_at > ABANDONED_S) {
            return true;
        }
    }
}

static bool write_step(struct ledger *ledger, struct head *head, json_t *operations,
                       struct error *error)
{
    head->writes++;
    bool written = ledger_write(ledger, head, operations, error) == LEDGER_WRITTEN;
    json_decref(operations);
    return written;
}

bool founding_found(struct ledger *ledger, const struct log_entry *snapshot, const char *founder,
                    struct head *head, struct error *error)
{
    *head = (struct head){.revision = head->revision,
                          .origin_sequence = snapshot->last,
                          .sequence = snapshot->last,
                          .log_start = snapshot->last,
                          .snapshot_sequence = snapshot->last};
    memcpy(head->id, secret_random().hex, sizeof head->id);
    memcpy(head->origin, secret_digest_bytes(snapshot->records.data, snapshot->records.size).hex,
           sizeof head->origin);
    if (!write_step(ledger, head, ledger_clear(ledger), error))
        return false;
    for (uint64_t index = 0; index < part_count(snapshot->records.size); index++) {
        if (!write_step(ledger, head, ledger_put_snapshot_part(ledger, snapshot, index), error))
            return false;
    }
    head->snapshot_bytes = snapshot->records.size;
    head->released = true;
    snprintf(head->successor, sizeof head->successor, "%s", founder);
    return write_step(ledger, head, NULL, error);
}

bool founding_check_copy(const struct ledger *ledger, const struct head *head,
                         const char *cluster_id, uint64_t sequence, struct error *error)
{
    static const char remedy[] = "to go on from this database, give a new name with --cluster";
    const char *name = ledger_name(ledger);
    if (!head->revision)
        return fail(error, ERROR_CONFLICT,
                    "the database is a copy of cluster %s, which this etcd does not have; check "
                    "--etcd, or if etcd has lost its data: %s",
                    name, remedy);
    if (!text_same(head->id, cluster_id))
        return fail(
            error, ERROR_CONFLICT,
            "the database is a copy of another cluster %s than the one in this etcd; to join "
            "that, choose a new --db; %s",
            name, remedy);
    return sequence <= head->sequence ||
           fail(error, ERROR_CONFLICT,
                "the database has %" PRIu64 " changes, but cluster %s has only %" PRIu64
                ", so etcd has gone back in time; %s",
                sequence, name, head->sequence, remedy);
}

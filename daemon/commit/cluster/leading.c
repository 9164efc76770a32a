/* The leader: it writes entries and snapshots, and keeps etcd bounded. Every write replaces the
 * head, and so also renews the lead. */
#include "member_private.h"

#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

static const double BEAT_S = 0.2;
static const double RETRY_S = 0.05;
static const double GIVE_UP_S = 3;    /* on a write; etcd elects a leader of its own in less */
static const double HUNG_LOOP_S = 30; /* after which another member should do better */
static const double COMPACTION_PERIOD_S = 60;

enum {
    /* A snapshot is due when the log since the last one outweighs both this and that snapshot. */
    LEAST_LOG_BYTES = 8 << 20,
    ENTRY_WEIGHT = 1000, /* besides its records: what its key and its head cost etcd */
};

struct leader {
    struct member *member;
    struct ledger *ledger;
    struct head head; /* as last written */
    double beat_at;

    /* The snapshot that is being written, a part at a time between the entries. */
    struct log_entry snapshot;
    uint64_t parts_written, log_bytes_before_snapshot;

    double compaction_at;
    int64_t compaction_revision; /* up to which the next one goes */

    bool unanswered;  /* the last write was sent once without an answer */
    struct error end; /* why it no longer leads */
};

/* Takes `operations`. It does not go on to another write before it knows what became of this. */
static enum ledger_verdict write_head(struct leader *leader, struct head next, json_t *operations)
{
    struct member *member = leader->member;
    double sent_at = clock_seconds();
    next.writes++;
    enum ledger_verdict verdict;
    leader->unanswered = false;
    /* It tries each URL even if the time is up: this process may have been frozen. */
    for (size_t tries = 0; (verdict = ledger_write(leader->ledger, &next, operations,
                                                   &leader->end)) == LEDGER_NO_ANSWER;
         tries++) {
        leader->unanswered = true;
        mailbox_show_trouble(member, &leader->end);
        if (member->stopping || (clock_seconds() - sent_at > GIVE_UP_S &&
                                 tries >= etcd_url_count(ledger_etcd(leader->ledger))))
            break;
        pthread_mutex_lock(&member->lock);
        mailbox_wait(member, clock_seconds() + RETRY_S);
        pthread_mutex_unlock(&member->lock);
    }
    json_decref(operations);
    if (verdict == LEDGER_WRITTEN) {
        leader->head = next;
        leader->beat_at = sent_at + BEAT_S;
        member->confirmed_until = next.released ? 0 : sent_at + CONFIRMED_S;
        mailbox_show_head(member, &next);
    }
    return verdict;
}

static bool write_beside_head(struct leader *leader, json_t *operations)
{
    return write_head(leader, leader->head, operations) == LEDGER_WRITTEN;
}

/* After another has taken the lead, the log says whether a write came before that. */
static enum ledger_verdict look_for_entry(struct leader *leader, const struct log_entry *entry)
{
    struct head head;
    struct log_entries found = {0};
    struct error ignored;
    bool answered = false;
    for (size_t tries = 0; !answered && tries <= etcd_url_count(ledger_etcd(leader->ledger));
         tries++) {
        log_entries_free(&found);
        answered = ledger_read_log(leader->ledger, entry->first - 1, 1, &head, &found, &ignored);
    }
    bool known = answered && head.log_start < entry->first;
    bool is_there = found.count && found.items->term == entry->term;
    log_entries_free(&found);
    if (!known)
        return LEDGER_NO_ANSWER;
    return is_there ? LEDGER_WRITTEN : LEDGER_OVERTAKEN;
}

/* The earlier parts mean nothing until the entry is there, so it is all or nothing. */
static bool append(struct leader *leader, struct log_entry *entry, bool with_snapshot)
{
    entry->term = leader->head.term;
    for (uint64_t index = 0; index + 1 < part_count(entry->records.size); index++) {
        if (!write_beside_head(leader, ledger_put_earlier_part(leader->ledger, entry, index)))
            return false;
    }
    struct head next = leader->head;
    next.sequence = entry->last;
    next.snapshot_due |= with_snapshot;
    next.log_bytes += entry->records.size + ENTRY_WEIGHT;
    enum ledger_verdict verdict = write_head(leader, next, ledger_put_entry(leader->ledger, entry));
    bool still_leads = verdict == LEDGER_WRITTEN;
    if (!still_leads)
        leader->member->confirmed_until = 0;
    if (verdict == LEDGER_OVERTAKEN && leader->unanswered)
        verdict = look_for_entry(leader, entry);
    if (verdict == LEDGER_WRITTEN)
        mailbox_tell(leader->member, NEWS_WRITTEN, NULL);
    else if (verdict == LEDGER_NO_ANSWER)
        leader->end.code = ERROR_IN_DOUBT;
    return still_leads;
}

static void begin_snapshot(struct leader *leader, struct log_entry snapshot)
{
    free(leader->snapshot.records.data);
    leader->snapshot = snapshot;
    leader->parts_written = 0;
    leader->log_bytes_before_snapshot = leader->head.log_bytes;
}

/* The log is kept back to the snapshot before, so that a standby that is a little behind can go on
 * without a gap in its events. */
static bool continue_snapshot(struct leader *leader)
{
    const struct log_entry *snapshot = &leader->snapshot;
    if (leader->parts_written < part_count(snapshot->records.size))
        return write_beside_head(
            leader, ledger_put_snapshot_part(leader->ledger, snapshot, leader->parts_written++));
    struct head next = leader->head;
    next.log_start = next.snapshot_sequence;
    next.log_bytes -= leader->log_bytes_before_snapshot;
    next.snapshot_sequence = snapshot->last;
    next.snapshot_bytes = snapshot->records.size;
    next.snapshot_due = false;
    begin_snapshot(leader, (struct log_entry){0});
    leader->compaction_at = 0;
    return write_head(leader, next, ledger_trim(leader->ledger, &next)) == LEDGER_WRITTEN;
}

/* It stays one round behind, which leaves other users of the same etcd some history. */
static void compact(struct leader *leader)
{
    struct error ignored; /* the next round makes up for it */
    if (leader->member->settings.compacts)
        etcd_compact(ledger_etcd(leader->ledger), leader->compaction_revision, &ignored);
    leader->compaction_revision = leader->head.revision;
    leader->compaction_at = clock_seconds() + COMPACTION_PERIOD_S;
}

static void release(struct leader *leader, const char *successor, const char *cause)
{
    struct head next = leader->head;
    next.released = true;
    snprintf(next.successor, sizeof next.successor, "%s", successor);
    write_head(leader, next, NULL);
    error_set(&leader->end, ERROR_UNAVAILABLE, "%s", cause);
}

/* What the loop wants. */
struct orders {
    struct log_entry entry, snapshot;
    bool resign, has_hung;
    char successor[sizeof((struct head *)0)->successor];
};

static void await_orders(const struct leader *leader, struct orders *orders)
{
    struct member *member = leader->member;
    pthread_mutex_lock(&member->lock);
    if (!member->submitted.records.data && !member->snapshot.records.data && !member->resigning &&
        !leader->snapshot.records.data)
        mailbox_wait(member, leader->beat_at);
    *orders = (struct orders){member->submitted, member->snapshot, member->resigning,
                              .has_hung = clock_seconds() - member->reported_at > HUNG_LOOP_S};
    memcpy(orders->successor, member->successor, sizeof orders->successor);
    member->submitted = member->snapshot = (struct log_entry){0};
    pthread_mutex_unlock(&member->lock);
}

static bool carry_out(struct leader *leader, struct orders *orders)
{
    bool leads = !orders->entry.records.data ||
                 append(leader, &orders->entry, orders->snapshot.records.data != NULL);
    free(orders->entry.records.data);
    if (orders->snapshot.last > leader->head.snapshot_sequence && orders->snapshot.records.data)
        begin_snapshot(leader, orders->snapshot);
    else
        free(orders->snapshot.records.data);
    if (leads && orders->resign)
        release(leader, orders->successor, "it has handed the lead over");
    else if (leads && orders->has_hung)
        release(leader, "", "its event loop or its disk has stood still for 30 s");
    return leads && !orders->resign && !orders->has_hung;
}

/* Returns whether it still leads. */
static bool lead_once(struct leader *leader)
{
    struct orders orders;
    await_orders(leader, &orders);
    if (!carry_out(leader, &orders) ||
        (leader->snapshot.records.data && !continue_snapshot(leader)) ||
        (clock_seconds() >= leader->beat_at && !write_beside_head(leader, NULL)))
        return false;
    const struct head *head = &leader->head;
    bool outgrown = head->log_bytes > LEAST_LOG_BYTES && head->log_bytes > head->snapshot_bytes;
    leader->member->wants_snapshot =
        !leader->snapshot.records.data && (outgrown || head->snapshot_due);
    /* Not both, since each may take the time that a request is given. */
    if (clock_seconds() >= leader->compaction_at)
        compact(leader);
    else
        mailbox_exchange_notes(leader->member);
    return true;
}

void leading_run(struct member *member, const struct head *head)
{
    struct leader leader = {member, member->settings.ledger,
                            .compaction_at = clock_seconds() + COMPACTION_PERIOD_S,
                            .compaction_revision = head->revision};
    struct head next = *head;
    next.term++;
    memcpy(next.holder, member->token.hex, sizeof next.holder);
    next.leader = member->settings.contact;
    next.released = false;
    *next.successor = '\0';
    if (write_head(&leader, next, NULL) != LEDGER_WRITTEN)
        return;
    mailbox_tell(member, NEWS_ELECTED, NULL);
    while (!member->stopping && lead_once(&leader))
        continue;
    member->confirmed_until = 0;
    member->wants_snapshot = false;
    free(leader.snapshot.records.data);
    mailbox_tell(member, NEWS_DEPOSED, &leader.end);
}

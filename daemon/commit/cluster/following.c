/* A standby: it hands the log to the loop, and watches the leader. */
#include "member_private.h"

#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "founding.h"
#include "text.h"

static const double POLL_S = 0.05;

enum {
    MOST_ENTRIES_AT_ONCE = 512,
    AMPLE_BYTES = 1 << 20, /* of records in one reply */
};

struct follower {
    struct member *member;
    struct head head;
    double unchanged_since; /* or infinity after a failure, for which the leader is not to blame */
    uint32_t limit;         /* on the entries in one reply */
};

/* How far the loop is. */
struct progress {
    uint64_t delivered, stored;
    bool busy; /* with earlier news */
    double reported_at;
};

static struct progress ask_progress(struct member *member)
{
    pthread_mutex_lock(&member->lock);
    struct progress progress = {member->delivered, member->stored,
                                member->paused || !STAILQ_EMPTY(&member->news),
                                member->reported_at};
    pthread_mutex_unlock(&member->lock);
    return progress;
}

static bool deliver_snapshot(struct follower *follower, uint64_t after, struct error *error)
{
    struct member *member = follower->member;
    struct log_entry snapshot;
    bool ok = ledger_read_snapshot(member->settings.ledger, &follower->head, &snapshot, error);
    if (ok && mailbox_deliver(member, NEWS_SNAPSHOT, after, &snapshot))
        member->settings.wants_past = false;
    free(snapshot.records.data);
    return ok;
}

static bool deliver_entries(struct follower *follower, struct log_entries *entries,
                            struct error *error)
{
    size_t bytes = 0;
    for (struct log_entry *entry = entries->items; entry < entries->items + entries->count;
         entry++) {
        if (!ledger_read_earlier_parts(follower->member->settings.ledger, entry, error))
            return false;
        bytes += entry->records.size;
        if (!mailbox_deliver(follower->member, NEWS_ENTRY, entry->first - 1, entry))
            break;
    }
    if (bytes > 2 * AMPLE_BYTES)
        follower->limit = (follower->limit + 1) / 2;
    else if (bytes < AMPLE_BYTES && entries->count == follower->limit &&
             follower->limit < MOST_ENTRIES_AT_ONCE)
        follower->limit *= 2;
    return true;
}

static bool poll_once(struct follower *follower, const struct progress *progress,
                      struct error *error)
{
    struct member *member = follower->member;
    struct ledger *ledger = member->settings.ledger;
    struct head *head = &follower->head;
    int64_t last_revision = head->revision;
    struct log_entries entries = {0};
    bool ok = progress->busy ? ledger_read_head(ledger, head, error)
                             : ledger_read_log(ledger, progress->delivered, follower->limit, head,
                                               &entries, error);
    /* If it is another cluster, that is the cause of whatever is wrong with its log. */
    if (ok || (error->code != ERROR_UNAVAILABLE && head->revision))
        ok &=
            founding_check_copy(ledger, head, member->settings.cluster_id, progress->stored, error);
    if (ok) {
        mailbox_show_head(member, head);
        if (head->revision != last_revision || isinf(follower->unchanged_since))
            follower->unchanged_since = clock_seconds();
        bool needs_snapshot =
            progress->delivered < head->log_start ||
            (member->settings.wants_past && progress->delivered >= head->snapshot_sequence);
        ok = needs_snapshot && !progress->busy
                 ? deliver_snapshot(follower, progress->delivered, error)
                 : deliver_entries(follower, &entries, error);
    }
    log_entries_free(&entries);
    return ok;
}

/* `asked_at` is when the poll began that has shown the head. */
static bool may_take_lead(const struct follower *follower, double asked_at)
{
    struct member *member = follower->member;
    const struct head *head = &follower->head;
    struct progress progress = ask_progress(member);
    if (progress.busy || member->settings.wants_past || progress.delivered != head->sequence ||
        progress.stored != head->sequence || asked_at - progress.reported_at > TAKE_OVER_S)
        return false;
    bool own = text_same(head->holder, member->token.hex);
    bool offered =
        *head->successor ? text_same(head->successor, member->settings.contact.name) : !own;
    return (head->released ? offered : own) || asked_at - follower->unchanged_since >= TAKE_OVER_S;
}

/* While it catches up, it waits only until the loop has taken what it was given. */
static void pause_between_polls(struct member *member, double until, bool is_behind)
{
    pthread_mutex_lock(&member->lock);
    while (!member->stopping && clock_seconds() < until &&
           !(is_behind && !member->paused && STAILQ_EMPTY(&member->news)))
        mailbox_wait(member, until);
    pthread_mutex_unlock(&member->lock);
}

bool following_run(struct member *member, struct head *head)
{
    struct follower follower = {member, .unchanged_since = HUGE_VAL, .limit = 4};
    while (!member->stopping) {
        double asked_at = clock_seconds();
        struct progress before = ask_progress(member);
        struct error error;
        bool polled = poll_once(&follower, &before, &error);
        if (!polled && error.code != ERROR_UNAVAILABLE) {
            mailbox_tell(member, NEWS_EXPELLED, &error);
            return false;
        }
        if (polled && may_take_lead(&follower, asked_at)) {
            *head = follower.head;
            return true;
        }
        if (polled) {
            mailbox_exchange_notes(member);
        } else {
            mailbox_show_trouble(member, &error);
            follower.unchanged_since = HUGE_VAL;
            follower.limit = (follower.limit + 1) / 2;
        }
        bool is_behind = polled && ask_progress(member).delivered < follower.head.sequence;
        pause_between_polls(member, clock_seconds() + POLL_S, is_behind);
    }
    return false;
}

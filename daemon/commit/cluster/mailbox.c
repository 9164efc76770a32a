#include "member_private.h"

#include <sys/eventfd.h>

#include "clock.h"

static const double NOTE_PERIOD_S = 0.5;

void mailbox_wait(struct member *member, double time)
{
    time_t whole = (time_t)time;
    if (!member->stopping)
        pthread_cond_clockwait(&member->changed, &member->lock, CLOCK_MONOTONIC,
                               &(struct timespec){whole, (long)((time - (double)whole) * 1e9)});
}

static void post(struct member *member, const struct news *content)
{
    struct news *news = xmemdup(content, sizeof *news);
    if (STAILQ_EMPTY(&member->news))
        eventfd_write(member->wakeup, 1);
    STAILQ_INSERT_TAIL(&member->news, news, link);
}

void mailbox_tell(struct member *member, enum news_kind kind, const struct error *error)
{
    pthread_mutex_lock(&member->lock);
    member->paused = kind == NEWS_DEPOSED;
    post(member, &(struct news){kind, .error = error ? *error : (struct error){0}});
    pthread_mutex_unlock(&member->lock);
}

bool mailbox_deliver(struct member *member, enum news_kind kind, uint64_t after,
                     struct log_entry *entry)
{
    pthread_mutex_lock(&member->lock);
    bool wanted = member->delivered == after;
    if (wanted) {
        post(member, &(struct news){kind, .entry = *entry});
        member->delivered = entry->last;
        entry->records = (struct bytes){0};
    }
    pthread_mutex_unlock(&member->lock);
    return wanted;
}

void mailbox_show_head(struct member *member, const struct head *head)
{
    pthread_mutex_lock(&member->lock);
    member->answered_at = clock_seconds();
    if (head->revision != member->head.revision)
        member->head_seen_at = member->answered_at;
    member->head = *head;
    member->trouble.code = 0;
    pthread_mutex_unlock(&member->lock);
}

void mailbox_show_trouble(struct member *member, const struct error *trouble)
{
    pthread_mutex_lock(&member->lock);
    member->trouble = *trouble;
    pthread_mutex_unlock(&member->lock);
}

void mailbox_exchange_notes(struct member *member)
{
    if (clock_seconds() < member->notes_due_at)
        return;
    struct note own = {member->settings.contact, LIGHTPATH_VERSION, .time_ms = clock_unix_ms()};
    pthread_mutex_lock(&member->lock);
    own.sequence = member->stored;
    own.lag = member->head.sequence > own.sequence ? member->head.sequence - own.sequence : 0;
    pthread_mutex_unlock(&member->lock);

    struct notes all;
    struct error ignored; /* the next request for the head meets the same */
    bool exchanged = ledger_exchange_notes(member->settings.ledger, &own, &all, &ignored);
    pthread_mutex_lock(&member->lock);
    if (exchanged)
        member->notes = all;
    member->notes_due_at = clock_seconds() + NOTE_PERIOD_S;
    pthread_mutex_unlock(&member->lock);
}

/* The thread's life, and the loop's side of the lock. */
#include "member_private.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "clock.h"
#include "thread.h"

/* One request that fails is no trouble, since the next goes to another URL. */
static const double TROUBLE_AFTER_S = 1;

void news_free(struct news *news)
{
    free(news->entry.records.data);
    free(news);
}

static void *run_thread(void *member)
{
    for (struct head head; following_run(member, &head);)
        leading_run(member, &head);
    return NULL;
}

static void on_woken(evutil_socket_t fd, short what, void *context)
{
    (void)what;
    const struct member *member = context;
    eventfd_read(fd, &(eventfd_t){0});
    member->settings.on_news(member->settings.context);
}

/* An expulsion is the last of the news, and the thread has ended with it. */
static void drop_mail(struct member *member, bool keep_expulsion)
{
    for (struct news *news; (news = STAILQ_FIRST(&member->news)) &&
                            !(keep_expulsion && news->kind == NEWS_EXPELLED);) {
        STAILQ_REMOVE_HEAD(&member->news, link);
        news_free(news);
    }
    free(member->submitted.records.data);
    free(member->snapshot.records.data);
    member->submitted = member->snapshot = (struct log_entry){0};
    member->resigning = false;
}

static void unlock_and_wake(struct member *member)
{
    pthread_mutex_unlock(&member->lock);
    pthread_cond_signal(&member->changed);
}

struct member *member_create(const struct member_settings *settings, struct error *error)
{
    struct member *member = xmalloc(sizeof *member);
    *member = (struct member){
        .settings = *settings,
        .token = secret_random(),
        .wakeup = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .stored = settings->sequence,
        .delivered = settings->sequence,
        .reported_at = clock_seconds(),
        .answered_at = clock_seconds(),
    };
    STAILQ_INIT(&member->news);
    if (member->wakeup < 0 || !thread_start(&member->thread, run_thread, member)) {
        error_set(error, ERROR_SYSTEM, "cannot start a thread for etcd: %s", strerror(errno));
        if (member->wakeup >= 0)
            close(member->wakeup);
        free(member);
        return NULL;
    }
    member->woken =
        must(event_new(settings->base, member->wakeup, EV_READ | EV_PERSIST, on_woken, member));
    event_add(member->woken, NULL);
    return member;
}

void member_destroy(struct member *member)
{
    pthread_mutex_lock(&member->lock);
    member->stopping = true;
    unlock_and_wake(member);
    pthread_join(member->thread, NULL);
    drop_mail(member, false);
    event_free(member->woken);
    close(member->wakeup);
    free(member);
}

struct news *member_next(struct member *member)
{
    pthread_mutex_lock(&member->lock);
    struct news *news = STAILQ_FIRST(&member->news);
    if (news)
        STAILQ_REMOVE_HEAD(&member->news, link);
    if (news && news->entry.records.data && STAILQ_EMPTY(&member->news))
        pthread_cond_signal(&member->changed);
    pthread_mutex_unlock(&member->lock);
    return news;
}

void member_report(struct member *member, uint64_t sequence, double alive_at)
{
    pthread_mutex_lock(&member->lock);
    member->stored = sequence;
    member->reported_at = alive_at;
    pthread_mutex_unlock(&member->lock);
}

void member_follow(struct member *member, uint64_t sequence)
{
    pthread_mutex_lock(&member->lock);
    drop_mail(member, true);
    member->stored = member->delivered = sequence;
    member->paused = false;
    unlock_and_wake(member);
}

bool member_is_confirmed(const struct member *member)
{
    return clock_seconds() < member->confirmed_until;
}

bool member_wants_snapshot(const struct member *member)
{
    return member->wants_snapshot;
}

void member_submit(struct member *member, struct log_entry entry, struct log_entry snapshot)
{
    pthread_mutex_lock(&member->lock);
    member->submitted = entry;
    if (snapshot.records.data) {
        free(member->snapshot.records.data);
        member->snapshot = snapshot;
    }
    member->wants_snapshot = false;
    unlock_and_wake(member);
}

void member_resign(struct member *member, const char *successor)
{
    pthread_mutex_lock(&member->lock);
    member->resigning = true;
    snprintf(member->successor, sizeof member->successor, "%s", successor);
    unlock_and_wake(member);
}

void member_look(struct member *member, struct member_view *view)
{
    double now = clock_seconds();
    pthread_mutex_lock(&member->lock);
    view->head = member->head;
    view->has_leader =
        member->head.revision && !member->head.released && now - member->head_seen_at < TAKE_OVER_S;
    view->trouble =
        now - member->answered_at > TROUBLE_AFTER_S ? member->trouble : (struct error){0};
    pthread_mutex_unlock(&member->lock);
}

void member_list(struct member *member, struct notes *notes)
{
    pthread_mutex_lock(&member->lock);
    *notes = member->notes;
    pthread_mutex_unlock(&member->lock);
}

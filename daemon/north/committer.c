#include "committer.h"

#include <stdlib.h>

#include "alloc.h"
#include "log.h"

struct committer {
    struct service *service;
    struct event *end_of_turn, *recovery;
    bool failing; /* so that a full disk does not also fill the log */
    LIST_HEAD(, waiter) waiters;
    LIST_HEAD(, observer) observers;
};

static void settle_all(struct committer *committer, const struct error *failure)
{
    for (struct waiter *waiter; (waiter = LIST_FIRST(&committer->waiters));) {
        committer_cancel(waiter);
        waiter->settle(waiter->context, failure);
    }
}

static void announce(const struct announcement *announcement, void *context)
{
    struct committer *committer = context;
    settle_all(committer, NULL);
    if (!announcement->count)
        return;
    if (committer->failing)
        log_info("commits work again");
    committer->failing = false;
    for (struct observer *observer = LIST_FIRST(&committer->observers), *next; observer;
         observer = next) {
        next = LIST_NEXT(observer, link);
        observer->announce(observer->context, announcement);
    }
}

static void on_end_of_turn(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct committer *committer = context;
    struct error error;
    if (!service_commit(committer->service, announce, committer, &error)) {
        error_prefix(&error, "the commit failed, so nothing was changed");
        if (!committer->failing)
            log_warning("%s", error.message);
        committer->failing = true;
        settle_all(committer, &error);
    }
    committer_resume_recovery(committer);
}

static void on_recovery(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct committer *committer = context;
    service_recover(committer->service);
    event_active(committer->end_of_turn, 0, 0);
}

void committer_resume_recovery(struct committer *committer)
{
    if (service_is_recovering(committer->service) && !evtimer_pending(committer->recovery, NULL))
        evtimer_add(committer->recovery, &(struct timeval){.tv_sec = committer->failing});
}

bool committer_is_failing(const struct committer *committer)
{
    return committer->failing;
}

struct committer *committer_create(struct event_base *base, struct service *service)
{
    struct committer *committer = xcalloc(1, sizeof *committer);
    committer->service = service;
    committer->end_of_turn = must(event_new(base, -1, 0, on_end_of_turn, committer));
    committer->recovery = must(evtimer_new(base, on_recovery, committer));
    committer_resume_recovery(committer);
    return committer;
}

void committer_destroy(struct committer *committer)
{
    if (!committer)
        return;
    event_free(committer->end_of_turn);
    event_free(committer->recovery);
    free(committer);
}

void committer_wait(struct committer *committer, struct waiter *waiter)
{
    if (waiter->waiting)
        return;
    waiter->waiting = true;
    LIST_INSERT_HEAD(&committer->waiters, waiter, link);
    /* This queues it behind every event that is already active. */
    event_active(committer->end_of_turn, 0, 0);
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

bool observer_is_too_slow(size_t unsent_bytes)
{
    if (unsent_bytes <= 16 << 20)
        return false;
    log_warning("dropped a subscriber that was more than 16 MiB of events behind");
    return true;
}

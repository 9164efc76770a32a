/* Group commit: the requests of one turn of the event loop, from every front end, share one write
 * to the disk, and are answered after it. */
#pragma once

#include <event2/event.h>
#include <sys/queue.h>

#include "service.h"

struct committer;

/* Holds replies back. Fill in `settle` and `context`, and zero the rest. */
struct waiter {
    /* `failure` is NULL once all that the waiter saw is durable. Otherwise that was undone, and
     * each reply must become this error. It must not call the service. */
    void (*settle)(void *context, const struct error *failure);
    void *context;
    bool waiting;
    LIST_ENTRY(waiter) link;
};

/* Hears of committed changes, after the waiters. It may remove itself, but no other. */
struct observer {
    void (*announce)(void *context, const struct announcement *announcement);
    void *context;
    LIST_ENTRY(observer) link;
};

/* Borrows both. */
struct committer *committer_create(struct event_base *base, struct service *service);
void committer_destroy(struct committer *committer);

/* Lets restoration go on in turns of its own, if the service has any left to do. */
void committer_resume_recovery(struct committer *committer);

/* Whether the last attempt to write has failed. */
bool committer_is_failing(const struct committer *committer);

/* Ensures a commit at the end of this turn, and that `waiter` is settled after it. */
void committer_wait(struct committer *committer, struct waiter *waiter);

/* Withdraws a waiter, if it is waiting. The commit still happens. */
void committer_cancel(struct waiter *waiter);

void committer_observe(struct committer *committer, struct observer *observer);
void committer_unobserve(struct observer *observer);

/* Whether a subscriber with so many bytes unsent must be dropped, which this logs. */
bool observer_is_too_slow(size_t unsent_bytes);

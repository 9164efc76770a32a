/* The events for one subscriber: first those of the past that it has asked for, from the log, and
 * then each as it is committed. */
#pragma once

#include "service.h"

struct feed;

enum feed_state {
    FEED_REPLAYING, /* call feed_continue once the subscriber has taken what it was given */
    FEED_CAUGHT_UP, /* the replay has just ended */
    FEED_LIVE,
    FEED_COMPLETE, /* its stop time has come */
    FEED_BROKEN,   /* the subscriber would miss events, or is too slow */
};

/* The functions are called from the event loop. Only `on_pause` may close the feed, and it must in
 * the last two states. */
struct feed_settings {
    struct service *service;
    uint64_t after; /* the first event has the next number */
    bool replays; /* else `after` is the last change, and it is about to be announced or has been */
    int64_t stop_ms; /* or 0 */

    /* Is asked before new events. Returns how many bytes of older ones are unsent, or SIZE_MAX to
     * break the feed. */
    size_t (*backlog)(void *context);
    void (*on_event)(void *context, const Lightpath__Event *event);
    void (*on_pause)(void *context, enum feed_state state); /* after some events */
    void *context;
};

/* Checks that the log has every event after the one numbered `after`. */
bool feed_check_start(struct service *service, uint64_t after, struct error *error);

/* The change `after` must be durable. */
struct feed *feed_open(const struct feed_settings *settings);

/* Accepts NULL. */
void feed_close(struct feed *feed);

/* Does nothing unless the feed waits for it. */
void feed_continue(struct feed *feed);

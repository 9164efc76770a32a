/* The log does not have a lightpath as it was, so an event from there shows it as it is now. Like a
 * reply, that is held back until it is durable. */
#include "feed.h"

#include <inttypes.h>
#include <stdlib.h>

#include "clock.h"
#include "log.h"
#include "service_private.h"

enum {
    EVENTS_IN_A_PIECE = 500,
    MOST_UNSENT_BYTES = 16 << 20,
};

/* For the commits that were under way at the stop time. */
static const int64_t STOP_GRACE_MS = 200;

struct feed {
    struct feed_settings settings;
    uint64_t sequence; /* of the last event that was given */
    struct observer observer;
    bool observing;
    struct event *stop;

    /* The piece of the replay that waits: packed events, each after its size. */
    struct bytes piece;
    struct waiter waiter;
    bool has_gap;
    uint64_t piece_end;
};

bool feed_check_start(struct service *service, uint64_t after, struct error *error)
{
    uint64_t last = control_sequence(service->control);
    if (after > last)
        return fail(error, ERROR_NOT_FOUND,
                    "there is no event %" PRIu64 " yet; the last is %" PRIu64, after, last);
    uint64_t start;
    if (!committer_find_in_log(service->committer, INT64_MIN, &start, error))
        return false;
    return after >= start ||
           fail(error, ERROR_NOT_FOUND,
                "the log has only the events after %" PRIu64 "; read the state again", start);
}

/* Returns false if it is past the stop time. */
static bool give(struct feed *feed, const Lightpath__Event *event)
{
    if (feed->settings.stop_ms && event->time_ms > feed->settings.stop_ms)
        return false;
    feed->sequence = event->sequence;
    feed->settings.on_event(feed->settings.context, event);
    return true;
}

static bool may_go_on(const struct feed *feed)
{
    size_t unsent = feed->settings.backlog(feed->settings.context);
    if (unsent > MOST_UNSENT_BYTES && unsent != SIZE_MAX)
        log_warning("dropped a subscriber that was more than 16 MiB of events behind");
    return unsent <= MOST_UNSENT_BYTES;
}

static enum feed_state give_announced(struct feed *feed, const struct announcement *announcement)
{
    if (announcement->follows_gap || !may_go_on(feed))
        return FEED_BROKEN;
    struct service *service = feed->settings.service;
    bool in_time = true;
    for (size_t i = 0; in_time && i < announcement->count; i++) {
        uint64_t sequence = announcement->first_sequence + i;
        if (sequence > feed->sequence)
            in_time = give(feed, describe_event(&service->event_memory, service->control,
                                                &announcement->changes[i], sequence,
                                                announcement->time_ms));
        arena_reset(&service->event_memory);
    }
    return in_time ? FEED_LIVE : FEED_COMPLETE;
}

static void on_announcement(void *context, const struct announcement *announcement)
{
    struct feed *feed = context;
    feed->settings.on_pause(feed->settings.context, give_announced(feed, announcement));
}

/* It looks at the clock each second, since that may be set. */
static void on_stop_timer(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct feed *feed = context;
    int64_t left_ms = feed->settings.stop_ms + STOP_GRACE_MS - clock_unix_ms();
    if (left_ms > 0)
        evtimer_add(feed->stop,
                    &(struct timeval){.tv_usec = 1000 * (left_ms < 999 ? left_ms : 999)});
    else
        feed->settings.on_pause(feed->settings.context, FEED_COMPLETE);
}

static void go_live(struct feed *feed)
{
    feed->observing = true;
    committer_observe(feed->settings.service->committer, &feed->observer);
    if (feed->settings.stop_ms)
        evtimer_add(feed->stop, &(struct timeval){0});
}

static Lightpath__Lightpath *describe_now(const struct service *service, struct arena *arena,
                                          const struct history_entry *entry)
{
    const struct lightpath *now =
        control_find(service->control, (struct selector){.id = entry->lightpath}, NULL);
    if (now)
        return describe_lightpath(arena, control_engine(service->control), now);
    Lightpath__Lightpath *gone = message_create(arena, &lightpath__lightpath__descriptor);
    gone->id = entry->lightpath;
    gone->name = (char *)entry->name;
    gone->origin = (char *)entry->origin;
    return gone;
}

static void add_to_piece(const struct history_entry *entry, void *context)
{
    struct feed *feed = context;
    struct service *service = feed->settings.service;
    feed->has_gap |= entry->sequence != ++feed->piece_end;
    Lightpath__Event event = LIGHTPATH__EVENT__INIT;
    event.sequence = entry->sequence;
    event.kind = describe_event_kind(entry->kind);
    event.time_ms = entry->time_ms;
    event.detail = (char *)entry->detail;
    event.replayed = true;
    if (entry->lightpath)
        event.lightpath = describe_now(service, &service->event_memory, entry);
    else
        event.subject = (char *)entry->name;
    size_t size = lightpath__event__get_packed_size(&event);
    bytes_put_number(&feed->piece, size);
    feed->piece.size += lightpath__event__pack(&event, bytes_room(&feed->piece, size));
    arena_reset(&service->event_memory);
}

void feed_continue(struct feed *feed)
{
    if (feed->observing || feed->waiter.waiting)
        return;
    struct service *service = feed->settings.service;
    feed->piece.size = 0;
    feed->piece_end = feed->sequence;
    struct history_query query = {.oldest_first = true,
                                  .after = feed->sequence,
                                  .limit = EVENTS_IN_A_PIECE,
                                  .visit = add_to_piece,
                                  .context = feed};
    feed->has_gap |= !committer_read_history(service->committer, query, &(struct error){0});
    feed->has_gap |= !feed->piece.size && feed->sequence < committer_durable(service->committer);
    committer_wait(service->committer, &feed->waiter, control_sequence(service->control));
}

static enum feed_state give_piece(struct feed *feed)
{
    if (feed->has_gap || !may_go_on(feed))
        return FEED_BROKEN;
    bool in_time = true;
    for (size_t at = 0; in_time && at < feed->piece.size;) {
        struct reader in = {feed->piece.data + at, .end = feed->piece.data + feed->piece.size};
        size_t size = reader_number(&in, SIZE_MAX);
        Lightpath__Event *event = must(lightpath__event__unpack(NULL, size, in.at));
        in_time = give(feed, event);
        lightpath__event__free_unpacked(event, NULL);
        at = (size_t)(in.at - feed->piece.data) + size;
    }
    if (!in_time)
        return FEED_COMPLETE;
    /* Waiters are settled before the same commit is announced, so that one need not be replayed. */
    if (feed->sequence < committer_announced(feed->settings.service->committer))
        return FEED_REPLAYING;
    go_live(feed);
    return FEED_CAUGHT_UP;
}

static void on_settled(void *context, uint64_t durable, const struct error *failure)
{
    struct feed *feed = context;
    bool was_undone = failure && feed->waiter.sequence > durable;
    feed->settings.on_pause(feed->settings.context, was_undone ? FEED_REPLAYING : give_piece(feed));
}

struct feed *feed_open(const struct feed_settings *settings)
{
    struct feed *feed = xmalloc(sizeof *feed);
    *feed = (struct feed){
        *settings,
        settings->after,
        .observer = {.announce = on_announcement, .context = feed},
        .stop = must(evtimer_new(settings->service->settings.base, on_stop_timer, feed)),
        .waiter = {.settle = on_settled, .context = feed},
    };
    if (settings->replays)
        feed_continue(feed);
    else
        go_live(feed);
    return feed;
}

void feed_close(struct feed *feed)
{
    if (!feed)
        return;
    if (feed->observing)
        committer_unobserve(&feed->observer);
    committer_cancel(&feed->waiter);
    event_free(feed->stop);
    free(feed->piece.data);
    free(feed);
}

/* Notifications as server-sent events. Each has its sequence number as its id. */
#include "handlers.h"

#include <event2/bufferevent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "encode.h"

enum {
    MAX_SUBSCRIBERS = 64,
    HEARTBEAT_S = 15,
};

struct subscriber {
    struct exchange *exchange;
    struct observer observer;
    struct event *heartbeat;
    bool observing;
    uint64_t after_sequence;
    unsigned generation; /* of the users */
};

static void put_event(struct exchange *exchange, const Lightpath__Event *event)
{
    struct time_text time = text_time(event->time_ms);
    json_t *notification = json_pack("{ss so}", "eventTime", time.text, "lightpath:event",
                                     lightpath_data_event(&exchange->site->datastore, event));
    evbuffer_add_printf(exchange->body, "id: %" PRIu64 "\ndata: ", event->sequence);
    struct encoding encoding = {.yang = exchange->site->datastore.yang, .xml = exchange->xml};
    if (exchange->xml) {
        evbuffer_add_printf(
            exchange->body,
            "<notification "
            "xmlns=\"urn:ietf:params:xml:ns:netconf:notification:1.0\"><eventTime>%s</eventTime>",
            time.text);
        encode_whole(&encoding, "lightpath:event",
                     json_incref(json_object_get(notification, "lightpath:event")), exchange->body);
        json_decref(notification);
    } else {
        encode_whole(&encoding, "ietf-restconf:notification", notification, exchange->body);
    }
    evbuffer_add_printf(exchange->body, "%s\n\n", exchange->xml ? "</notification>" : "");
}

static size_t unsent_bytes(const struct exchange *exchange)
{
    struct bufferevent *stream =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(exchange->request));
    return evbuffer_get_length(bufferevent_get_output(stream)) +
           evbuffer_get_length(exchange->body);
}

static void on_announcement(void *context, const struct announcement *announcement)
{
    const struct subscriber *subscriber = context;
    struct exchange *exchange = subscriber->exchange;
    if (announcement->follows_gap ||
        subscriber->generation != access_generation(exchange->site->front.access) ||
        observer_is_too_slow(unsent_bytes(exchange))) {
        exchange_break_off(exchange);
        return;
    }
    for (size_t i = 0; i < announcement->count; i++) {
        uint64_t sequence = announcement->first_sequence + i;
        if (sequence > subscriber->after_sequence)
            put_event(exchange,
                      describe_event(&exchange->arena,
                                     service_control(exchange->site->front.service),
                                     &announcement->changes[i], sequence, announcement->time_ms));
        arena_reset(&exchange->arena);
    }
    evhttp_send_reply_chunk(exchange->request, exchange->body);
}

static void on_heartbeat(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct exchange *exchange = context;
    evbuffer_add_printf(exchange->body, ":\n\n");
    evhttp_send_reply_chunk(exchange->request, exchange->body);
}

static void on_open(void *context)
{
    struct subscriber *subscriber = context;
    struct exchange *exchange = subscriber->exchange;
    subscriber->observing = true;
    committer_observe(exchange->site->front.committer, &subscriber->observer);
    evtimer_add(subscriber->heartbeat, &(struct timeval){.tv_sec = HEARTBEAT_S});
    evbuffer_add_printf(exchange->body, ": events after %" PRIu64 " follow\n\n",
                        subscriber->after_sequence);
    evhttp_send_reply_chunk(exchange->request, exchange->body);
}

static void destroy(void *context)
{
    struct subscriber *subscriber = context;
    if (subscriber->observing)
        committer_unobserve(&subscriber->observer);
    subscriber->exchange->site->subscribers--;
    event_free(subscriber->heartbeat);
    free(subscriber);
}

static bool check_request(struct exchange *exchange)
{
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
    exchange->xml = strcmp(exchange->path, "/streams/NETCONF/xml") == 0;
    if (!exchange->xml && strcmp(exchange->path, "/streams/NETCONF/json") != 0)
        return exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value",
                               "the streams are /streams/NETCONF/json and /streams/NETCONF/xml");
    if (query && *query)
        return exchange_refuse(
            exchange, HTTP_BADREQUEST, "invalid-value",
            "the stream has no filter and no replay; the operation get-history tells of the past");
    if (exchange->site->subscribers == MAX_SUBSCRIBERS)
        return exchange_refuse(exchange, STATUS_CONFLICT, "resource-denied",
                               "there are already the limit of %d subscribers", MAX_SUBSCRIBERS);
    return exchange_allows(exchange, "GET, HEAD");
}

void events_serve(struct exchange *exchange)
{
    if (!check_request(exchange))
        return;
    const struct front *front = &exchange->site->front;
    struct subscriber *subscriber = xmalloc(sizeof *subscriber);
    *subscriber = (struct subscriber){
        .exchange = exchange,
        .observer = {.announce = on_announcement, .context = subscriber},
        .heartbeat = must(event_new(front->base, -1, EV_PERSIST, on_heartbeat, exchange)),
        .after_sequence = control_sequence(service_control(front->service)),
        .generation = access_generation(front->access),
    };
    exchange->site->subscribers++;
    exchange_set_header(exchange, "Content-Type", "text/event-stream");
    exchange->producer = (struct producer){.destroy = destroy, .context = subscriber};
    exchange->on_open = on_open;
}

/* Notifications as server-sent events. Each has its sequence number as its id. */
#include "handlers.h"

#include <event2/bufferevent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "streams.h"
#include "url.h"

enum {
    MAX_SUBSCRIBERS = 64,
    HEARTBEAT_S = 15,
};

struct subscriber {
    struct exchange *exchange;
    const struct stream *stream;
    struct feed_settings wish;
    struct feed *feed; /* once the headers are sent */
    struct event *heartbeat;
    unsigned generation; /* of the users */
};

static void on_event(void *context, const Lightpath__Event *event)
{
    const struct subscriber *subscriber = context;
    struct exchange *exchange = subscriber->exchange;
    const struct datastore *datastore = exchange->site->front.datastore;
    const char *name;
    json_t *content = streams_describe(datastore, subscriber->stream, event, &name);
    if (!content)
        return;
    evbuffer_add_printf(exchange->body, "id: %" PRIu64 "\ndata: ", event->sequence);
    streams_write(datastore, event->time_ms, name, content, exchange->xml, exchange->body);
    evbuffer_add_printf(exchange->body, "\n\n");
}

static size_t backlog(void *context)
{
    const struct subscriber *subscriber = context;
    const struct exchange *exchange = subscriber->exchange;
    if (subscriber->generation != access_generation(exchange->site->front.access))
        return SIZE_MAX;
    struct bufferevent *stream =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(exchange->request));
    return evbuffer_get_length(bufferevent_get_output(stream));
}

static void on_taken(struct evhttp_connection *connection, void *subscriber)
{
    (void)connection;
    feed_continue(((struct subscriber *)subscriber)->feed);
}

static void send_body(struct subscriber *subscriber)
{
    struct exchange *exchange = subscriber->exchange;
    if (evbuffer_get_length(exchange->body))
        evhttp_send_reply_chunk_with_cb(exchange->request, exchange->body, on_taken, subscriber);
    else
        on_taken(NULL, subscriber);
}

static void on_pause(void *context, enum feed_state state)
{
    struct subscriber *subscriber = context;
    if (state == FEED_BROKEN)
        exchange_break_off(subscriber->exchange);
    else if (state == FEED_COMPLETE)
        exchange_end(subscriber->exchange);
    else
        send_body(subscriber);
}

static void on_heartbeat(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct subscriber *subscriber = context;
    evbuffer_add_printf(subscriber->exchange->body, ":\n\n");
    send_body(subscriber);
}

static void on_open(void *context)
{
    struct subscriber *subscriber = context;
    subscriber->feed = feed_open(&subscriber->wish);
    evtimer_add(subscriber->heartbeat, &(struct timeval){.tv_sec = HEARTBEAT_S});
    evbuffer_add_printf(subscriber->exchange->body, ": events after %" PRIu64 " follow\n\n",
                        subscriber->wish.after);
    send_body(subscriber);
}

static void destroy(void *context)
{
    struct subscriber *subscriber = context;
    feed_close(subscriber->feed);
    subscriber->exchange->site->subscribers--;
    event_free(subscriber->heartbeat);
    free(subscriber);
}

static const struct stream *find_stream(struct exchange *exchange)
{
    for (const struct stream *stream = library_streams; stream->name; stream++) {
        const char *start = arena_printf(&exchange->arena, "/streams/%s/", stream->name);
        const char *encoding =
            text_starts_with(exchange->path, start) ? exchange->path + strlen(start) : "";
        if (text_same(encoding, "json") || text_same(encoding, "xml")) {
            exchange->xml = text_same(encoding, "xml");
            return stream;
        }
    }
    exchange_refuse(
        exchange, HTTP_NOTFOUND, "invalid-value",
        "the streams are /streams/NETCONF/json and /streams/tapi-notification/json, or with xml");
    return NULL;
}

/* A browser sends the header by itself when it reconnects, and gives up for good on an error. So
 * one that the log does not reach gets as much as there is, and sees the gap in the ids. */
static bool read_start(struct exchange *exchange, struct feed_settings *wish, struct error *error)
{
    const char *start, *stop, *last_id = exchange_header(exchange, "Last-Event-ID");
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
    if (!url_parse_times(query, &exchange->arena, &start, &stop, error) ||
        !streams_read_times(wish, start, stop, error))
        return false;
    if (!last_id || !*last_id)
        return true;
    uint64_t seen, oldest, latest = control_sequence(service_control(wish->service));
    if (!number_parse_whole(last_id, "Last-Event-ID", 0, INT64_MAX, &seen, error) ||
        !committer_find_in_log(service_committer(wish->service), INT64_MIN, &oldest, error))
        return false;
    wish->replays = true;
    wish->after = seen < latest ? seen : latest;
    if (wish->after < oldest)
        wish->after = oldest;
    return true;
}

void events_serve(struct exchange *exchange)
{
    const struct front *front = &exchange->site->front;
    const struct stream *stream = find_stream(exchange);
    struct feed_settings wish = {front->service, .backlog = backlog, .on_event = on_event,
                                 .on_pause = on_pause};
    struct error error;
    if (!stream || !(read_start(exchange, &wish, &error) || exchange_fail(exchange, &error)))
        return;
    if (exchange->site->subscribers == MAX_SUBSCRIBERS) {
        exchange_refuse(exchange, STATUS_CONFLICT, "resource-denied",
                        "there are already the limit of %d subscribers", MAX_SUBSCRIBERS);
        return;
    }
    if (!exchange_allows(exchange, "GET, HEAD"))
        return;
    struct subscriber *subscriber = xmalloc(sizeof *subscriber);
    wish.context = subscriber;
    *subscriber = (struct subscriber){
        exchange,
        stream,
        wish,
        .heartbeat = must(event_new(front->base, -1, EV_PERSIST, on_heartbeat, subscriber)),
        .generation = access_generation(front->access),
    };
    exchange->site->subscribers++;
    exchange_set_header(exchange, "Content-Type", "text/event-stream");
    exchange->producer = (struct producer){.destroy = destroy, .context = subscriber};
    exchange->on_open = on_open;
}

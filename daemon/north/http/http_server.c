/* Connections and their limits, and finding the handler of a request. */
#include "handlers.h"

#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

enum {
    MAX_CONNECTIONS = 512,
    MAX_HEADER_BYTES = 16 << 10,
    MAX_BODY_BYTES = 256 << 10,
    MAX_WAITING_BYTES = 2 << 20,
    PATIENCE_S = 30, /* for a whole request, and for a client to take any of its reply */
};

struct client {
    struct http_server *server;
    LIST_ENTRY(client) link;
    struct bufferevent *stream;
    struct evhttp_connection *connection; /* NULL until its first turn */
    struct event *timer;
    struct exchange *exchange; /* or NULL between requests */
    bool surplus;              /* it came when the server was full */
};

struct http_server {
    struct site site;
    struct evhttp *http;
    struct evhttp_bound_socket *bound;
    LIST_HEAD(, client) clients;
    size_t count;
};

static void forget(struct client *client)
{
    if (client->exchange)
        exchange_abandon(client->exchange);
    if (!client->connection)
        bufferevent_decref(client->stream);
    LIST_REMOVE(client, link);
    client->server->count--;
    event_free(client->timer);
    free(client);
}

/* evhttp buffers without limit what it cannot parse yet, and a watermark would make it spin. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *client)
{
    if (change->n_added && evbuffer_get_length(input) > MAX_WAITING_BYTES)
        event_active(((struct client *)client)->timer, 0, 0);
}

static void on_close(struct evhttp_connection *connection, void *client)
{
    evbuffer_remove_cb(bufferevent_get_input(evhttp_connection_get_bufferevent(connection)),
                       on_input, client);
    forget(client);
}

static void await_request(void *context)
{
    struct client *client = context;
    client->exchange = NULL;
    evtimer_add(client->timer, &(struct timeval){.tv_sec = PATIENCE_S});
}

/* evhttp 2.1 tells of no new connection, but makes it the argument of its stream's callbacks. */
static void meet(struct client *client)
{
    void *connection = NULL;
    bufferevent_getcb(client->stream, NULL, NULL, NULL, &connection);
    if (!connection) {
        forget(client);
        return;
    }
    client->connection = connection;
    bufferevent_decref(client->stream);
    evhttp_connection_set_closecb(connection, on_close, client);
    bufferevent_set_timeouts(client->stream, NULL, &(struct timeval){.tv_sec = PATIENCE_S});
    must(evbuffer_add_cb(bufferevent_get_input(client->stream), on_input, client));
    await_request(client);
    if (client->surplus)
        evhttp_connection_free(connection);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct client *client = context;
    if (client->connection)
        evhttp_connection_free(client->connection);
    else
        meet(client);
}

/* Never NULL: evhttp would then speak plain text. */
static struct bufferevent *on_accept(struct event_base *base, void *context)
{
    struct http_server *server = context;
    SSL *session = access_new_session(server->site.front.access);
    struct client *client = xcalloc(1, sizeof *client);
    client->server = server;
    client->stream =
        must(session ? bufferevent_openssl_socket_new(base, -1, session, BUFFEREVENT_SSL_ACCEPTING,
                                                      BEV_OPT_CLOSE_ON_FREE)
                     : bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE));
    bufferevent_incref(client->stream);
    client->timer = must(evtimer_new(base, on_timer, client));
    event_active(client->timer, 0, 0);
    LIST_INSERT_HEAD(&server->clients, client, link);
    client->surplus = ++server->count > MAX_CONNECTIONS;
    return client->stream;
}

static void route(struct exchange *exchange)
{
    static const struct {
        const char *path;
        bool and_below;
        void (*serve)(struct exchange *);
    } routes[] = {
        {"/restconf", true, restconf_serve},
        {"/streams", true, events_serve},
        {"/yang", true, restconf_serve_module},
        {"/.well-known/host-meta", false, restconf_serve_host_meta},
        {"/metrics", false, metrics_serve},
        {"/health", false, metrics_serve_health},
        {"/health/leader", false, metrics_serve_health},
        {"/health/standby", false, metrics_serve_health},
    };
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        const char *rest = text_starts_with(exchange->path, routes[i].path)
                               ? exchange->path + strlen(routes[i].path)
                               : "?";
        if (!*rest || (routes[i].and_below && *rest == '/')) {
            routes[i].serve(exchange);
            return;
        }
    }
    pages_serve(exchange);
}

static void on_request(struct evhttp_request *request, void *context)
{
    struct http_server *server = context;
    struct client *client = LIST_FIRST(&server->clients);
    while (client && client->connection != evhttp_request_get_connection(request))
        client = LIST_NEXT(client, link);
    if (!client || !server->bound) {
        evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
        return;
    }
    evtimer_del(client->timer);
    client->exchange = exchange_create(&server->site, request, await_request, client);
    restconf_negotiate(client->exchange); /* for errors */
    if (admission_check(client->exchange))
        route(client->exchange);
    exchange_send(client->exchange);
}

struct http_server *http_server_create(const struct front *front, const struct listener *listener,
                                       struct error *error)
{
    if (!datastore_load(front->datastore, error))
        return NULL;
    struct http_server *server = xcalloc(1, sizeof *server);
    server->site = (struct site){*front, .local = listener->local};
    server->http = must(evhttp_new(front->base));
    evhttp_set_allowed_methods(server->http, UINT16_MAX); /* so that the handlers answer 405 */
    evhttp_set_max_headers_size(server->http, MAX_HEADER_BYTES);
    evhttp_set_max_body_size(server->http, MAX_BODY_BYTES);
    evhttp_set_flags(server->http, EVHTTP_SERVER_LINGERING_CLOSE);
    evhttp_set_default_content_type(server->http, NULL);
    evhttp_set_bevcb(server->http, on_accept, server);
    evhttp_set_gencb(server->http, on_request, server);
    server->bound =
        must(evhttp_bind_listener(server->http, listener_watch(listener, front->base, NULL, NULL)));
    return server;
}

void http_server_configure(struct http_server *server, const struct http_settings *settings)
{
    struct site *site = &server->site;
    while (site->host_count)
        free(site->hosts[--site->host_count]);
    for (; site->host_count < settings->hosts.count; site->host_count++)
        site->hosts[site->host_count] = xstrdup(settings->hosts.items[site->host_count]);
}

void http_server_finish(struct http_server *server)
{
    if (!server || !server->bound)
        return;
    listener_unwatch(evhttp_bound_socket_get_listener(server->bound));
    evhttp_del_accept_socket(server->http, server->bound);
    server->bound = NULL;
}

bool http_server_is_busy(const struct http_server *server)
{
    for (const struct client *client = server ? LIST_FIRST(&server->clients) : NULL; client;
         client = LIST_NEXT(client, link)) {
        if (client->exchange ? !client->exchange->on_open
                             : evbuffer_get_length(bufferevent_get_output(client->stream)) != 0)
            return true;
    }
    return false;
}

void http_server_destroy(struct http_server *server)
{
    if (!server)
        return;
    http_server_finish(server);
    http_server_configure(server, &(struct http_settings){0});
    evhttp_free(server->http);
    for (struct client *client = LIST_FIRST(&server->clients), *next; client; client = next) {
        next = LIST_NEXT(client, link);
        forget(client);
    }
    free(server);
}

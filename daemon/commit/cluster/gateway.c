#include "gateway.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <event2/http.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "endpoint.h"
#include "text.h"

enum {
    MOST_REPLY_BYTES = 64 << 20
};

struct gateway {
    char *url;
    const char *address; /* HOST:PORT, within the URL */
    bool secure;
    struct tls_files tls;

    struct event_base *base; /* its own */
    struct event *deadline;
    struct evhttp_connection *connection; /* or NULL */
    bool closed;                          /* by etcd */

    /* The call in progress. */
    bool done, timed_out;
    int status; /* 0 without a reply */
    struct evbuffer *reply;
};

static void on_deadline(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct gateway *gateway = context;
    gateway->done = gateway->timed_out = true;
}

static void on_reply(struct evhttp_request *request, void *context)
{
    struct gateway *gateway = context;
    gateway->done = true;
    gateway->status = request ? evhttp_request_get_response_code(request) : 0;
    if (gateway->status)
        evbuffer_add_buffer(gateway->reply, evhttp_request_get_input_buffer(request));
}

static void on_close(struct evhttp_connection *connection, void *gateway)
{
    (void)connection;
    ((struct gateway *)gateway)->closed = true;
}

/* A name that is not known yet is no mistake under TLS: its machine may come up later. */
static bool check_address(const struct gateway *gateway, bool insecure, struct error *error)
{
    struct endpoint endpoint;
    bool found = endpoint_resolve(gateway->address, &endpoint, error);
    if (!found && error->code == ERROR_USAGE)
        return false;
    bool local = found;
    for (const struct addrinfo *each = found ? endpoint.addresses : NULL; each;
         each = each->ai_next)
        local &= endpoint_is_local(each->ai_addr);
    if (found)
        freeaddrinfo(endpoint.addresses);
    return gateway->secure || local || insecure ||
           fail(error, ERROR_USAGE,
                "whoever can reach %.300s could change the network; use https, or give --insecure",
                gateway->url);
}

static bool check_tls(const struct gateway *gateway, struct error *error)
{
    if (!gateway->secure)
        return (!gateway->tls.authority && !gateway->tls.certificate) ||
               fail(error, ERROR_USAGE, "certificates are given for etcd, but %.300s is not https",
                    gateway->url);
    SSL *session = tls_client_session("localhost", &gateway->tls, error);
    SSL_free(session);
    return session != NULL;
}

struct gateway *gateway_create(const char *url, const struct tls_files *tls, bool insecure,
                               struct error *error)
{
    bool secure = text_starts_with(url, "https://");
    if (!secure && !text_starts_with(url, "http://")) {
        error_set(error, ERROR_USAGE, "\"%.300s\" is not a URL like https://etcd1:2379", url);
        return NULL;
    }
    struct gateway *gateway = xmalloc(sizeof *gateway);
    *gateway = (struct gateway){xstrdup(url), .secure = secure, .tls = *tls};
    if (text_ends_with(url, "/") && !text_ends_with(url, "//"))
        gateway->url[strlen(url) - 1] = '\0';
    gateway->address = gateway->url + strlen("http://") + secure;
    gateway->base = must(event_base_new());
    gateway->deadline = must(evtimer_new(gateway->base, on_deadline, gateway));
    gateway->reply = must(evbuffer_new());
    if (check_address(gateway, insecure, error) && check_tls(gateway, error))
        return gateway;
    gateway_destroy(gateway);
    return NULL;
}

static void disconnect(struct gateway *gateway)
{
    if (gateway->connection)
        evhttp_connection_free(gateway->connection);
    gateway->connection = NULL;
    event_base_loop(gateway->base, EVLOOP_NONBLOCK); /* which closes the socket */
    gateway->closed = false;
}

void gateway_destroy(struct gateway *gateway)
{
    disconnect(gateway);
    evbuffer_free(gateway->reply);
    event_free(gateway->deadline);
    event_base_free(gateway->base);
    free(gateway->url);
    free(gateway);
}

static bool connect_anew(struct gateway *gateway, struct error *error)
{
    char host[256];
    endpoint_host(gateway->address, host, sizeof host);
    SSL *session = gateway->secure ? tls_client_session(host, &gateway->tls, error) : NULL;
    if (gateway->secure && !session)
        return false;
    struct bufferevent *stream = must(
        session ? bufferevent_openssl_socket_new(gateway->base, -1, session,
                                                 BUFFEREVENT_SSL_CONNECTING, BEV_OPT_CLOSE_ON_FREE)
                : bufferevent_socket_new(gateway->base, -1, BEV_OPT_CLOSE_ON_FREE));
    uint16_t port = (uint16_t)strtoul(strrchr(gateway->address, ':') + 1, NULL, 10);
    gateway->connection =
        must(evhttp_connection_base_bufferevent_new(gateway->base, NULL, stream, host, port));
    evhttp_connection_set_max_body_size(gateway->connection, MOST_REPLY_BYTES);
    evhttp_connection_set_closecb(gateway->connection, on_close, gateway);
    return true;
}

static void send_request(struct gateway *gateway, const char *path, const json_t *body)
{
    struct evhttp_request *request = must(evhttp_request_new(on_reply, gateway));
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    evhttp_add_header(headers, "Host", gateway->address);
    evhttp_add_header(headers, "Content-Type", "application/json");
    /* A member that is cut off from the others then says so at once. */
    evhttp_add_header(headers, "Grpc-Metadata-hasleader", "true");
    char *text = must(json_dumps(body, JSON_COMPACT));
    evbuffer_add(evhttp_request_get_output_buffer(request), text, strlen(text));
    free(text);
    if (evhttp_make_request(gateway->connection, request, EVHTTP_REQ_POST, path) != 0)
        gateway->done = true;
    setsockopt(bufferevent_getfd(evhttp_connection_get_bufferevent(gateway->connection)),
               IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

static const char *explain_silence(const struct gateway *gateway)
{
    if (gateway->timed_out)
        return "no answer in time";
    struct bufferevent *stream = evhttp_connection_get_bufferevent(gateway->connection);
    for (unsigned long code; gateway->secure && (code = bufferevent_get_openssl_error(stream));) {
        if (ERR_GET_LIB(code) == ERR_LIB_SSL && ERR_reason_error_string(code))
            return ERR_reason_error_string(code);
    }
    return "the connection was refused or lost";
}

static json_t *take_reply(struct gateway *gateway, struct error *error)
{
    size_t size = evbuffer_get_length(gateway->reply);
    const char *text = size ? must(evbuffer_pullup(gateway->reply, -1)) : "";
    json_t *reply = json_loadb(text, size, 0, NULL);
    if (gateway->status == HTTP_OK && json_is_object(json_object_get(reply, "header")))
        return reply;
    const char *message = json_string_value(json_object_get(reply, "message"));
    if (!gateway->status || message)
        error_set(error, ERROR_UNAVAILABLE, "%.300s", message ? message : explain_silence(gateway));
    else
        error_set(error, ERROR_UNAVAILABLE,
                  "HTTP status %d, and not a reply of its JSON gateway: %.*s", gateway->status,
                  size < 100 ? (int)size : 100, text);
    json_decref(reply);
    return NULL;
}

json_t *gateway_post(struct gateway *gateway, const char *path, const json_t *request,
                     double timeout_s, struct error *error)
{
    event_base_loop(gateway->base, EVLOOP_NONBLOCK); /* to notice a close since the last call */
    if (gateway->closed)
        disconnect(gateway);
    json_t *reply = NULL;
    if (gateway->connection || connect_anew(gateway, error)) {
        gateway->done = gateway->timed_out = false;
        gateway->status = 0;
        evtimer_add(gateway->deadline, &(struct timeval){.tv_usec = (long)(timeout_s * 1e6)});
        send_request(gateway, path, request);
        while (!gateway->done)
            event_base_loop(gateway->base, EVLOOP_ONCE);
        evtimer_del(gateway->deadline);
        reply = take_reply(gateway, error);
        evbuffer_drain(gateway->reply, evbuffer_get_length(gateway->reply));
    }
    if (!reply) {
        error_prefix(error, "etcd at %s", gateway->url);
        error->code = ERROR_UNAVAILABLE;
        disconnect(gateway);
    }
    return reply;
}

#include "exchange.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "utf8.h"

const char *exchange_header(const struct exchange *exchange, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(exchange->request), name);
}

void exchange_set_header(struct exchange *exchange, const char *name, const char *value)
{
    struct evkeyvalq *headers = evhttp_request_get_output_headers(exchange->request);
    evhttp_remove_header(headers, name);
    if (value)
        evhttp_add_header(headers, name, value);
}

static void drop_producer(struct exchange *exchange)
{
    if (exchange->producer.destroy)
        exchange->producer.destroy(exchange->producer.context);
    exchange->producer = (struct producer){0};
    exchange->on_open = NULL;
}

static void destroy(struct exchange *exchange)
{
    drop_producer(exchange);
    committer_cancel(&exchange->waiter);
    event_free(exchange->next_turn);
    evbuffer_free(exchange->body);
    arena_free(&exchange->arena);
    free(exchange);
}

void exchange_abandon(struct exchange *exchange)
{
    /* If evhttp has let go of the request, ending the reply frees it. */
    if (!evhttp_request_get_connection(exchange->request))
        evhttp_send_reply_end(exchange->request);
    destroy(exchange);
}

void exchange_break_off(struct exchange *exchange)
{
    evhttp_connection_free(evhttp_request_get_connection(exchange->request));
}

void exchange_send(struct exchange *exchange)
{
    if (exchange->method == EVHTTP_REQ_HEAD)
        drop_producer(exchange);
    const struct producer *producer = &exchange->producer;
    exchange->complete =
        !exchange->on_open &&
        (!producer->produce || producer->produce(producer->context, exchange->body));
    const struct front *front = &exchange->site->front;
    /* That refusal has seen nothing, so it need not wait for a commit that etcd holds up. */
    committer_wait(front->committer, &exchange->waiter,
                   exchange->status == HTTP_SERVUNAVAIL
                       ? committer_durable(front->committer)
                       : control_sequence(service_control(front->service)));
}

static void on_next_turn(evutil_socket_t fd, short what, void *exchange)
{
    (void)fd;
    (void)what;
    exchange_send(exchange);
}

static void on_taken(struct evhttp_connection *connection, void *context)
{
    (void)connection;
    evtimer_add(((struct exchange *)context)->next_turn, &(struct timeval){0});
}

void exchange_end(struct exchange *exchange)
{
    exchange->on_done(exchange->owner);
    if (exchange->started) {
        evhttp_send_reply_chunk(exchange->request, exchange->body);
        evhttp_send_reply_end(exchange->request);
    } else {
        evhttp_send_reply(exchange->request, exchange->status,
                          exchange->status == STATUS_TOO_MANY ? "Too Many Requests" : NULL,
                          exchange->method == EVHTTP_REQ_HEAD ? NULL : exchange->body);
    }
    destroy(exchange);
}

static void on_settled(void *context, uint64_t durable, const struct error *failure)
{
    struct exchange *exchange = context;
    if (exchange->waiter.sequence <= durable) /* it has seen nothing that was undone */
        failure = NULL;
    if (failure && exchange->started) {
        exchange_break_off(exchange);
        return;
    }
    if (failure)
        exchange_fail(exchange, failure);
    if (failure || exchange->complete) {
        exchange_end(exchange);
        return;
    }
    if (!exchange->started) {
        /* To an HTTP/1.0 client that asks for it, evhttp would promise a length of 0. */
        const char *wish = exchange_header(exchange, "Connection");
        if (wish && strncasecmp(wish, "keep-alive", strlen("keep-alive")) == 0)
            evhttp_remove_header(evhttp_request_get_input_headers(exchange->request), "Connection");
        evhttp_send_reply_start(exchange->request, exchange->status, NULL);
    }
    exchange->started = true;
    if (exchange->on_open)
        exchange->on_open(exchange->producer.context);
    else if (evbuffer_get_length(exchange->body))
        evhttp_send_reply_chunk_with_cb(exchange->request, exchange->body, on_taken, exchange);
    else
        on_taken(NULL, exchange);
}

struct exchange *exchange_create(struct site *site, struct evhttp_request *request,
                                 void (*on_done)(void *owner), void *owner)
{
    struct exchange *exchange = xmalloc(sizeof *exchange);
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    *exchange = (struct exchange){
        .site = site,
        .request = request,
        .method = evhttp_request_get_command(request),
        .path = path && *path ? path : "/",
        .status = HTTP_OK,
        .body = must(evbuffer_new()),
        .on_done = on_done,
        .owner = owner,
        .waiter = {.settle = on_settled, .context = exchange},
        .next_turn = must(evtimer_new(site->front.base, on_next_turn, exchange)),
    };
    /* evhttp would take the body of these for the next request, or give their reply no length. */
    if (exchange->method == EVHTTP_REQ_CONNECT ||
        (exchange->method & (EVHTTP_REQ_HEAD | EVHTTP_REQ_TRACE) &&
         (exchange_header(exchange, "Content-Length") ||
          exchange_header(exchange, "Transfer-Encoding"))))
        exchange_set_header(exchange, "Connection", "close");
    exchange_set_header(exchange, "Cache-Control", "no-cache");
    exchange_set_header(exchange, "X-Content-Type-Options", "nosniff");
    exchange_set_header(
        exchange, "Content-Security-Policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    return exchange;
}

bool exchange_allows(struct exchange *exchange, const char *methods)
{
    static const struct {
        enum evhttp_cmd_type method;
        const char *name;
    } names[] = {{EVHTTP_REQ_GET, "GET"},     {EVHTTP_REQ_HEAD, "HEAD"},
                 {EVHTTP_REQ_POST, "POST"},   {EVHTTP_REQ_PUT, "PUT"},
                 {EVHTTP_REQ_PATCH, "PATCH"}, {EVHTTP_REQ_DELETE, "DELETE"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (exchange->method == names[i].method && strstr(methods, names[i].name))
            return true;
    }
    char all[64];
    snprintf(all, sizeof all, "%s, OPTIONS", methods);
    exchange_set_header(exchange, "Allow", all);
    if (strstr(methods, "PATCH"))
        exchange_set_header(exchange, "Accept-Patch", MEDIA_JSON ", " MEDIA_XML);
    if (exchange->method != EVHTTP_REQ_OPTIONS)
        exchange_refuse(exchange, HTTP_BADMETHOD, "operation-not-supported",
                        "this resource takes only %s", all);
    return false;
}

bool exchange_take_body(struct exchange *exchange, struct payload *body)
{
    struct evbuffer *input = evhttp_request_get_input_buffer(exchange->request);
    const char *header = exchange_header(exchange, "Content-Type");
    char type[128] = "";
    if (header)
        snprintf(type, sizeof type, "%.*s", (int)strcspn(header, "; "), header);
    size_t size = evbuffer_get_length(input);
    *body = (struct payload){size ? (const char *)evbuffer_pullup(input, -1) : "", size,
                             text_is_among(type, MEDIA_XML " application/xml")};
    return !size || body->xml || text_is_among(type, MEDIA_JSON " application/json") ||
           exchange_refuse(exchange, STATUS_WRONG_MEDIA, "invalid-value",
                           "send the body with Content-Type: " MEDIA_JSON ", or " MEDIA_XML);
}

struct tree *exchange_make_tree(struct exchange *exchange)
{
    struct tree tree = tree_create(exchange->site->front.datastore, exchange_url(exchange, ""));
    return arena_copy(&exchange->arena, &tree, sizeof tree);
}

char *exchange_url(struct exchange *exchange, const char *path)
{
    const char *host = exchange_header(exchange, "Host");
    size_t size = strlen(path) + 300;
    char *url = memset(arena_alloc(&exchange->arena, size), 0, size);
    text_append(url, size, "%s://%.260s%s",
                access_has_tls(exchange->site->front.access) ? "https" : "http",
                host ? host : "localhost", path);
    return url;
}

static void set_reply(struct exchange *exchange, int status, const char *name, json_t *value)
{
    drop_producer(exchange);
    exchange->status = status;
    exchange_set_header(exchange, "Content-Type", exchange->xml ? MEDIA_XML : MEDIA_JSON);
    evbuffer_drain(exchange->body, evbuffer_get_length(exchange->body));
    encode_whole(
        &(struct encoding){.yang = exchange->site->front.datastore->yang, .xml = exchange->xml},
        name, value, exchange->body);
    evbuffer_add(exchange->body, "\n", 1);
}

static bool reply_error(struct exchange *exchange, int status, const char *tag, const char *app_tag,
                        const char *message)
{
    bool of_protocol =
        status != STATUS_CONFLICT && status < HTTP_INTERNAL && strcmp(tag, "invalid-value") != 0;
    json_t *error = json_pack("{ss ss ss* so}", "error-type",
                              of_protocol ? "protocol" : "application", "error-tag", tag,
                              "error-app-tag", app_tag, "error-message", schema_string(message));
    exchange_set_header(exchange, "Location", NULL);
    exchange_set_header(exchange, "ETag", NULL);
    exchange_set_header(exchange, "Last-Modified", NULL);
    set_reply(exchange, status, "ietf-restconf:errors", json_pack("{s[o]}", "error", error));
    return false;
}

bool exchange_refuse(struct exchange *exchange, int status, const char *tag, const char *format,
                     ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(message, sizeof message, format, arguments);
    va_end(arguments);
    return reply_error(exchange, status, tag, NULL, message);
}

static bool pass_to_leader(struct exchange *exchange, const struct refusal *refusal)
{
    struct member_view view;
    replica_look(service_replica(exchange->site->front.service), &view);
    const char *site = view.head.leader.http;
    if (refusal->code != LIGHTPATH__ERROR__CODE__NOT_LEADER || !*site) {
        exchange_set_header(exchange, "Retry-After", "1");
        return reply_error(exchange, HTTP_SERVUNAVAIL, "operation-failed", "unavailable",
                           refusal->message);
    }
    const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
    reply_error(exchange, STATUS_TEMPORARY_REDIRECT, "operation-failed", "not-leader",
                refusal->message);
    exchange_set_header(exchange, "Location",
                        arena_printf(&exchange->arena, "%s%s%s%s", site, exchange->path,
                                     query ? "?" : "", query ? query : ""));
    return false;
}

/* RFC 8040, section 7. */
bool exchange_pass_on(struct exchange *exchange, const struct refusal *refusal)
{
    static const int statuses[] = {
        [LIGHTPATH__ERROR__CODE__INVALID] = HTTP_BADREQUEST,
        [LIGHTPATH__ERROR__CODE__MALFORMED] = HTTP_BADREQUEST,
        [LIGHTPATH__ERROR__CODE__UNSUPPORTED] = HTTP_BADREQUEST,
        [LIGHTPATH__ERROR__CODE__LIMIT] = HTTP_ENTITYTOOLARGE,
        [LIGHTPATH__ERROR__CODE__NOT_FOUND] = HTTP_NOTFOUND,
        [LIGHTPATH__ERROR__CODE__CONFLICT] = STATUS_CONFLICT,
        [LIGHTPATH__ERROR__CODE__DENIED] = STATUS_FORBIDDEN,
        [LIGHTPATH__ERROR__CODE__LOCKED] = STATUS_CONFLICT,
    };
    if (refusal->code == LIGHTPATH__ERROR__CODE__NOT_LEADER ||
        refusal->code == LIGHTPATH__ERROR__CODE__UNAVAILABLE)
        return pass_to_leader(exchange, refusal);
    int status = (size_t)refusal->code < COUNT_OF(statuses) ? statuses[refusal->code] : 0;
    return reply_error(exchange, status ? status : HTTP_INTERNAL, refusal_tag(refusal),
                       refusal->app_tag, refusal->message);
}

bool exchange_fail(struct exchange *exchange, const struct error *error)
{
    struct session session = exchange_session(exchange);
    session_fail(&session, error);
    return exchange_pass_on(exchange, &session.refusal);
}

struct session exchange_session(struct exchange *exchange)
{
    return (struct session){
        exchange->site->front.datastore, &exchange->arena,
        .caller = {exchange->role == ROLE_WRITER, "restconf", .user = exchange->user}};
}

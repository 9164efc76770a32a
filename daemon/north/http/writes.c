/* The RESTCONF requests that change something, or carry an input. */
#include "handlers.h"

#include <stdlib.h>

#include "edits.h"
#include "tapi.h"

/* Takes the body of a request, if it is empty or of a media type that we know. Otherwise makes the
 * reply. */
static bool take_body(struct exchange *exchange, struct payload *body)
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

void writes_serve_operation(struct exchange *exchange, const char *name)
{
    char *decoded = must(evhttp_uridecode(name, false, NULL));
    const struct operation *operation = edits_find_operation(decoded);
    free(decoded);
    if (!operation) {
        exchange_refuse(exchange, HTTP_NOTFOUND, "invalid-value",
                        "there is no operation %.200s; /restconf/operations lists them", name);
        return;
    }
    struct payload body;
    if (!exchange_allows(exchange, "POST") || !take_body(exchange, &body))
        return;
    struct session session = exchange_session(exchange);
    json_t *output = edits_invoke(&session, operation, &body);
    if (output)
        exchange_reply(exchange, HTTP_OK, "lightpath:output", output);
    else
        exchange_pass_on(exchange, &session.refusal);
}

/* Answers a request that has made the entry `key` of the list at `path`; or for NULL, none. */
static void reply_created(struct exchange *exchange, const struct session *session,
                          const char *path, const char *key)
{
    if (!key) {
        exchange_pass_on(exchange, &session->refusal);
        return;
    }
    char *encoded = must(evhttp_uriencode(key, -1, false));
    char *whole = xasprintf("/restconf/data/%s=%s", path, encoded);
    exchange->status = STATUS_CREATED;
    exchange_set_header(exchange, "Location", exchange_url(exchange, whole));
    free(whole);
    free(encoded);
}

static void reply_done(struct exchange *exchange, const struct session *session, bool done)
{
    if (done)
        exchange->status = HTTP_NOCONTENT;
    else
        exchange_pass_on(exchange, &session->refusal);
}

/* An edit begins by looking at what there is, which on a standby may be out of date. */
static bool check_lead(struct exchange *exchange)
{
    struct error error;
    return exchange->role != ROLE_WRITER ||
           replica_check_lead(service_replica(exchange->site->front.service), &error) ||
           exchange_fail(exchange, &error);
}

void writes_serve_lightpath(struct exchange *exchange, const char *key)
{
    static const char list[] = "lightpath:lightpaths/lightpath";
    struct session session = exchange_session(exchange);
    struct payload body;
    if (!check_lead(exchange))
        return;
    if (exchange->method == EVHTTP_REQ_DELETE) {
        reply_done(exchange, &session, edits_delete_lightpath(&session, key));
        return;
    }
    if (!take_body(exchange, &body))
        return;
    if (!key) {
        reply_created(exchange, &session, list, edits_create_lightpath(&session, &body));
        return;
    }
    bool created = false, done = edits_put_lightpath(&session, key, &body, &created);
    if (created)
        reply_created(exchange, &session, list, key);
    else
        reply_done(exchange, &session, done);
}

void writes_serve_tapi_service(struct exchange *exchange, const char *uuid)
{
    struct session session = exchange_session(exchange);
    struct payload body;
    if (!check_lead(exchange))
        return;
    if (uuid) {
        reply_done(exchange, &session, tapi_delete_service(&session, uuid));
        return;
    }
    if (!take_body(exchange, &body))
        return;
    if (body.xml) {
        exchange_refuse(exchange, STATUS_WRONG_MEDIA, "invalid-value",
                        "TAPI takes bodies in JSON only");
        return;
    }
    reply_created(exchange, &session,
                  "tapi-common:context/tapi-connectivity:connectivity-context/connectivity-service",
                  tapi_create_service(&session, &body));
}

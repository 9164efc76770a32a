/* One HTTP request and its reply. A handler fills in the reply, which is sent once all that it has
 * seen is committed. */
#pragma once

#include <event2/buffer.h>
#include <event2/http.h>
#include <event2/keyvalq_struct.h>

#include "encode.h"
#include "http_server.h"
#include "payload.h"

#define MEDIA_JSON "application/yang-data+json"
#define MEDIA_XML "application/yang-data+xml"

enum {
    STATUS_CREATED = 201,
    STATUS_TEMPORARY_REDIRECT = 307,
    STATUS_UNAUTHORIZED = 401,
    STATUS_FORBIDDEN = 403,
    STATUS_NOT_ACCEPTABLE = 406,
    STATUS_CONFLICT = 409,
    STATUS_PRECONDITION_FAILED = 412,
    STATUS_WRONG_MEDIA = 415,
    STATUS_TOO_MANY = 429,
};

/* What the handlers share. */
struct site {
    struct front front;
    bool local; /* only this machine can reach it */
    char *hosts[WORDS_MAX];
    size_t host_count;
    size_t subscribers;
};

struct exchange {
    struct site *site;
    struct evhttp_request *request;
    enum evhttp_cmd_type method;
    const char *path; /* still percent-encoded */
    enum role role;
    const char *user; /* or NULL; only while the handler runs */
    bool xml;         /* the reply's encoding, in RESTCONF */
    struct arena arena;

    int status;
    struct evbuffer *body;
    struct producer producer; /* or zeroed */

    /* For a body without end: is called once the headers are sent. The producer only destroys. */
    void (*on_open)(void *context);

    /* The server's. */
    void (*on_done)(void *owner);
    void *owner;
    struct waiter waiter;
    struct event *next_turn;
    bool started, complete;
};

struct exchange *exchange_create(struct site *site, struct evhttp_request *request,
                                 void (*on_done)(void *owner), void *owner);

/* Sends the reply when it may, calls `on_done`, and destroys the exchange. */
void exchange_send(struct exchange *exchange);

/* For when the connection is being closed. */
void exchange_abandon(struct exchange *exchange);

/* Ends a body that was without end, as exchange_send would. */
void exchange_end(struct exchange *exchange);

/* Closes the connection, which abandons the exchange. */
void exchange_break_off(struct exchange *exchange);

/* A header of the request, or NULL. */
const char *exchange_header(const struct exchange *exchange, const char *name);
void exchange_set_header(struct exchange *exchange, const char *name, const char *value);

/* Whether the method is among `methods`, like "GET, HEAD". If not, this makes the reply: to
 * OPTIONS, or else an error. */
bool exchange_allows(struct exchange *exchange, const char *methods);

/* Takes the request's body, if it is empty or of a media type that we know. Otherwise makes the
 * reply. */
bool exchange_take_body(struct exchange *exchange, struct payload *body);

/* A tree in the arena, for the caller or a producer to release. */
struct tree *exchange_make_tree(struct exchange *exchange);

/* Like "http://localhost:8480" and then `path`, in the arena. */
char *exchange_url(struct exchange *exchange, const char *path);

/* Make the reply an error of RFC 8040, and return false. */
bool exchange_refuse(struct exchange *exchange, int status, const char *tag, const char *format,
                     ...) __attribute__((format(printf, 4, 5)));
bool exchange_fail(struct exchange *exchange, const struct error *error);
bool exchange_pass_on(struct exchange *exchange, const struct refusal *refusal);

/* For calling the datastore as this client. */
struct session exchange_session(struct exchange *exchange);

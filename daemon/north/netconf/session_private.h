/* What the parts of the server share. Each file calls only those that are named above it here. */
#pragma once

#include <sys/queue.h>

#include "encode.h"
#include "feed.h"
#include "framing.h"
#include "library.h"
#include "netconf_server.h"
#include "xml.h"

#define NOTIFICATION_NAMESPACE "urn:ietf:params:xml:ns:netconf:notification:1.0"
#define BASE_CAPABILITY "urn:ietf:params:netconf:base:"

struct netconf_server {
    struct event_base *base;
    struct datastore *datastore;
    LIST_HEAD(, netconf_session) sessions;
    size_t count;
    uint32_t last_id;
};

/* The request that is being answered. */
struct rpc {
    xmlDoc *document; /* NULL if it is not XML */
    const xmlNode *operation;
    struct arena arena;
    struct session call; /* into the datastore */

    /* The content of the reply: what is there, and then what the producer makes. */
    struct evbuffer *content;
    struct producer producer; /* or zeroed */
    const char *error_info;   /* markup, for a refusal; or NULL */
    bool ends_session;
};

struct subscription {
    const struct stream *stream; /* NULL if there is none */
    xmlDoc *filter;              /* or NULL */
    struct feed_settings wish;
    struct feed *feed;    /* once the request has been answered */
    struct bytes waiting; /* notifications that must not cut into a reply */
};

struct netconf_session {
    struct netconf_server *server;
    LIST_ENTRY(netconf_session) link;
    struct netconf_peer peer;
    uint32_t id;
    int64_t opened_ms;
    struct event *next_turn;
    struct framing framing;
    bool has_hello, input_ended, has_ended;
    char *end_cause; /* if it is to end at its next turn; or NULL */
    bool has_locked; /* as far as the client knows */
    struct subscription subscription;

    enum {
        REPLY_NONE,
        REPLY_MADE,
        REPLY_BEGUN, /* a part of it has been sent */
    } reply;
    struct rpc rpc;
    bool reply_is_whole;
    struct waiter waiter;
};

static inline struct service *service_of(const struct netconf_session *session)
{
    return session->server->datastore->service;
}

/* ---- replies.c */

/* Refuses the request with an error-tag of its own. Returns false. */
bool rpc_refuse(struct rpc *rpc, const char *tag, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same, for an element that is missing or has a wrong value. */
bool rpc_refuse_element(struct rpc *rpc, const char *tag, const char *element, const char *why);

/* Checks that the operation has no other children than `known`, which has spaces between. */
bool rpc_check_parameters(struct rpc *rpc, const char *known);

/* Checks that the parameter is there, and names the running datastore. */
bool rpc_check_running(struct rpc *rpc, const char *parameter);

/* Sets `*filter` to the operation's subtree filter, or to NULL. */
bool rpc_find_filter(struct rpc *rpc, const xmlNode **filter);

/* A tree that the reply will release. */
struct tree *rpc_make_tree(struct rpc *rpc);

/* These make the content of the reply, and return true. The second takes `output`. */
bool rpc_reply_ok(struct rpc *rpc);
bool rpc_reply_output(struct rpc *rpc, struct tree *tree, const char *module, json_t *output,
                      const struct lysc_node *schema);

/* Makes the refusal the content of the reply. */
void rpc_reply_refusal(struct rpc *rpc);

/* Appends the tag that begins the reply, which repeats the attributes of the request. */
void rpc_write_opening(const struct rpc *rpc, struct bytes *out);

/* Has the session end at its next turn. `cause` is as for on_end. */
void session_end(struct netconf_session *session, const char *cause);

/* ---- monitoring.c */

/* The capabilities, as an array of strings. */
json_t *monitoring_capabilities(const struct datastore *datastore);

/* Adds the state of NETCONF itself to the top-level nodes in `data`. */
void monitoring_add_state(const struct netconf_server *server, json_t *data);

/* The operations. Each makes the content of the reply, or sets the refusal. */
typedef bool rpc_handler(struct netconf_session *session, struct rpc *rpc);

rpc_handler answer_get_schema;

/* ---- notifications.c */

rpc_handler answer_create_subscription;

/* Begins the subscription that has just been granted, if there is one. */
void subscription_begin(struct netconf_session *session);
void subscription_end(struct subscription *subscription);

/* ---- configuration.c */

rpc_handler answer_get_data, answer_edit_config, answer_copy_config, answer_delete_config,
    answer_lock, answer_unlock;

/* ---- requests.c */

/* Carries out the request in the session's rpc, which has a document. */
rpc_handler requests_answer;

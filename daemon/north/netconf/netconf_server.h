/* NETCONF (RFC 6241) on the datastore. A session is given the bytes that its client has sent, and
 * calls back with those for the client. Like any reply, they wait until all that they tell is
 * durable. */
#pragma once

#include "datastore.h"

struct netconf_server;
struct netconf_session;

/* Borrows both. The datastore's modules are loaded when the first session opens. */
struct netconf_server *netconf_server_create(struct event_base *base, struct datastore *datastore);

/* Its sessions must be closed. Accepts NULL. */
void netconf_server_destroy(struct netconf_server *server);

/* The functions are called from the event loop, and must not call the session. */
struct netconf_peer {
    bool may_write;
    const char *user; /* is copied; or NULL */

    /* How many bytes of earlier output are unsent; or SIZE_MAX if the client has lost its rights.
     */
    size_t (*backlog)(void *context);
    void (*on_output)(void *context, const struct bytes *output);
    void (*on_end)(void *context,
                   const char *cause); /* which is "" if the client has asked for it */
    void *context;
};

struct netconf_session *netconf_session_open(struct netconf_server *server,
                                             const struct netconf_peer *peer, struct error *error);

/* Accepts NULL. */
void netconf_session_close(struct netconf_session *session);

/* With `is_last`, the session ends once it has answered what has come. */
void netconf_session_take(struct netconf_session *session, const void *bytes, size_t size,
                          bool is_last);

/* Call it when the backlog has been sent. */
void netconf_session_continue(struct netconf_session *session);

/* One client of the socket API: frames in, replies and events out, and the limits on both. */
#pragma once

#include "arena.h"
#include "front.h"

struct connection;

/* What the connections of a server share. */
struct connections {
    struct event_base *base;
    struct service *service;
    struct committer *committer;
    struct netconf_server *netconf;
    struct access *access; /* NULL if whoever connects may do everything */
    struct arena arena;    /* for one message at a time */
    size_t count;
    LIST_HEAD(, connection) list;
};

/* Serves `fd`, which does not block, until the client leaves. Then closes it. */
void connection_open(struct connections *all, int fd);

/* Sends `error` to a client that will not be served, and closes `fd`. */
void connection_refuse(struct connections *all, int fd, const struct error *error);

/* Takes no more requests. Each connection closes once its replies are sent. */
void connections_finish(struct connections *all);

/* Closes all at once. */
void connections_close(struct connections *all);

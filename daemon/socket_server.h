/* The Unix socket of the API. */
#pragma once

#include "committer.h"

struct socket_server;

/* Checks that `path` can be listened on: it is short enough, and nothing is there but perhaps the
 * socket of a daemon that has gone. */
bool socket_server_check(const char *path, struct error *error);

/* Listens at `path`, with mode 0660. Borrows the rest. */
struct socket_server *socket_server_create(const char *path, struct event_base *base,
                                           struct service *service, struct committer *committer,
                                           struct error *error);

/* Removes the socket and takes no more requests. Clients still get the replies they are owed. */
void socket_server_finish(struct socket_server *server);
size_t socket_server_clients(const struct socket_server *server);
void socket_server_destroy(struct socket_server *server);

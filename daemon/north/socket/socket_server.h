/* The protobuf API on one listening socket. */
#pragma once

#include "front.h"
#include "listener.h"

struct socket_server;

/* Borrows both. A `guarded` server uses the TLS and the users of `front`. */
struct socket_server *socket_server_create(const struct front *front,
                                           const struct listener *listener, bool guarded);

/* These accept NULL. After finishing it takes no more clients or requests, but clients still get
 * the replies they are owed. */
void socket_server_finish(struct socket_server *server);
size_t socket_server_clients(const struct socket_server *server);
void socket_server_destroy(struct socket_server *server);

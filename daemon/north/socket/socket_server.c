#include "socket_server.h"

#include <stdlib.h>

#include "alloc.h"
#include "connection.h"

enum {
    MAX_CLIENTS = 4096
};

struct socket_server {
    struct evconnlistener *watcher;
    struct connections connections;
};

static void on_accept(struct evconnlistener *watcher, evutil_socket_t fd, struct sockaddr *peer,
                      int peer_size, void *context)
{
    (void)watcher;
    (void)peer;
    (void)peer_size;
    struct socket_server *server = context;
    if (server->connections.count < MAX_CLIENTS) {
        connection_open(&server->connections, fd);
        return;
    }
    struct error error;
    error_set(&error, ERROR_LIMIT, "lightpathd already has the limit of %d clients", MAX_CLIENTS);
    connection_refuse(&server->connections, fd, &error);
}

struct socket_server *socket_server_create(const struct front *front,
                                           const struct listener *listener, bool guarded)
{
    struct socket_server *server = xcalloc(1, sizeof *server);
    server->connections = (struct connections){.base = front->base,
                                               .service = front->service,
                                               .committer = front->committer,
                                               .netconf = front->netconf,
                                               .access = guarded ? front->access : NULL};
    server->watcher = listener_watch(listener, front->base, on_accept, server);
    return server;
}

void socket_server_finish(struct socket_server *server)
{
    if (!server || !server->watcher)
        return;
    listener_unwatch(server->watcher);
    evconnlistener_free(server->watcher);
    server->watcher = NULL;
    connections_finish(&server->connections);
}

size_t socket_server_clients(const struct socket_server *server)
{
    return server ? server->connections.count : 0;
}

void socket_server_destroy(struct socket_server *server)
{
    if (!server)
        return;
    socket_server_finish(server);
    connections_close(&server->connections);
    free(server);
}

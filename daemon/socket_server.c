#include "socket_server.h"

#include <errno.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "alloc.h"
#include "connection.h"
#include "log.h"
#include "paths.h"

enum {
    MAX_CLIENTS = 4096
};

struct socket_server {
    struct sockaddr_un address;
    struct evconnlistener *listener;
    struct event *resume; /* after a pause in accepting */
    bool paused_before;
    struct connections connections;
};

static bool make_address(const char *path, struct sockaddr_un *address, struct error *error)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address->sun_path)
        return fail(error, ERROR_LIMIT,
                    "the socket path %s is longer than the limit of %zu bytes; choose a shorter "
                    "--socket",
                    path, sizeof address->sun_path - 1);
    memcpy(address->sun_path, path, strlen(path));
    return true;
}

bool socket_server_check(const char *path, struct error *error)
{
    struct sockaddr_un address;
    struct stat status;
    if (!make_address(path, &address, error))
        return false;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return fail(error, ERROR_INVALID, "%s exists and is not a socket; choose another --socket",
                    path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool stale = probe >= 0 && connect(probe, (struct sockaddr *)&address, sizeof address) != 0 &&
                 errno == ECONNREFUSED;
    if (probe >= 0)
        close(probe);
    return stale || fail(error, ERROR_CONFLICT,
                         "socket %s is in use by another program; stop that one, or choose another "
                         "--socket",
                         path);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t fd, struct sockaddr *peer,
                      int peer_size, void *context)
{
    (void)listener;
    (void)peer;
    (void)peer_size;
    struct socket_server *server = context;
    server->paused_before = false;
    if (server->connections.count < MAX_CLIENTS) {
        connection_open(&server->connections, fd);
        return;
    }
    struct error error;
    error_set(&error, ERROR_LIMIT, "lightpathd already has the limit of %d clients", MAX_CLIENTS);
    connection_refuse(&server->connections, fd, &error);
}

/* Out of descriptors, most likely. The client stays in the backlog, so pause rather than spin. */
static void on_accept_error(struct evconnlistener *listener, void *context)
{
    struct socket_server *server = context;
    if (!server->paused_before)
        log_warning("cannot accept a client: %s", strerror(errno));
    server->paused_before = true;
    evconnlistener_disable(listener);
    evtimer_add(server->resume, &(struct timeval){.tv_usec = 100000});
}

static void on_resume(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    evconnlistener_enable(((struct socket_server *)context)->listener);
}

static bool start_listening(struct socket_server *server, const char *path, struct error *error)
{
    if (!socket_server_check(path, error) || !make_address(path, &server->address, error) ||
        !path_make_parents(path, error))
        return false;
    unlink(path);
    mode_t mask = umask(0117);
    server->listener = evconnlistener_new_bind(
        server->connections.base, on_accept, server, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC,
        SOMAXCONN, (struct sockaddr *)&server->address, sizeof server->address);
    umask(mask);
    if (!server->listener)
        return fail(error, ERROR_SYSTEM, "cannot listen on %s: %s", path, strerror(errno));
    evconnlistener_set_error_cb(server->listener, on_accept_error);
    return true;
}

struct socket_server *socket_server_create(const char *path, struct event_base *base,
                                           struct service *service, struct committer *committer,
                                           struct error *error)
{
    struct socket_server *server = xcalloc(1, sizeof *server);
    server->connections =
        (struct connections){.base = base, .service = service, .committer = committer};
    server->resume = must(evtimer_new(base, on_resume, server));
    if (start_listening(server, path, error))
        return server;
    socket_server_destroy(server);
    return NULL;
}

void socket_server_finish(struct socket_server *server)
{
    if (!server->listener)
        return;
    unlink(server->address.sun_path);
    evconnlistener_free(server->listener);
    server->listener = NULL;
    event_del(server->resume);
    connections_finish(&server->connections);
}

size_t socket_server_clients(const struct socket_server *server)
{
    return server->connections.count;
}

void socket_server_destroy(struct socket_server *server)
{
    if (!server)
        return;
    socket_server_finish(server);
    connections_close(&server->connections);
    event_free(server->resume);
    free(server);
}

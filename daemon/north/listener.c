#include "listener.h"

#include <errno.h>
#include <event2/event.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "alloc.h"
#include "clock.h"
#include "endpoint.h"
#include "log.h"
#include "paths.h"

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

/* Checks that `path` can be listened on: it is short enough, and nothing is there but perhaps the
 * socket of a daemon that has gone. */
static bool check_path(const char *path, struct error *error)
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

/* Leaves errno set on failure. */
static bool listen_on(struct listener *listener, const struct sockaddr *address, socklen_t size)
{
    listener->fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    return listener->fd >= 0 &&
           setsockopt(listener->fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
           bind(listener->fd, address, size) == 0 && listen(listener->fd, SOMAXCONN) == 0;
}

void listener_adopt(struct listener *listener, int fd)
{
    union {
        struct sockaddr any;
        struct sockaddr_un file;
        struct sockaddr_storage room;
    } address = {.room = {0}};
    socklen_t size = sizeof address;
    getsockname(fd, &address.any, &size);
    evutil_make_socket_nonblocking(fd);
    *listener = (struct listener){.fd = fd, .local = endpoint_is_local(&address.any)};
    char host[64] = "", port[8] = "";
    if (address.any.sa_family == AF_UNIX) {
        memcpy(listener->name, address.file.sun_path, sizeof address.file.sun_path);
        return;
    }
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)); /* connections inherit both */
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    getnameinfo(&address.any, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(listener->name, sizeof listener->name,
             address.any.sa_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}

bool listener_open_unix(struct listener *listener, const char *path, struct error *error)
{
    struct sockaddr_un address;
    if (!check_path(path, error) || !make_address(path, &address, error) ||
        !path_make_parents(path, error))
        return false;
    unlink(path);
    mode_t mask = umask(0117);
    bool ok = listen_on(listener, (struct sockaddr *)&address, sizeof address);
    umask(mask);
    if (!ok)
        return fail(error, ERROR_SYSTEM, "cannot listen on %s: %s", path, strerror(errno));
    listener_adopt(listener, listener->fd);
    listener->own_file = true;
    return true;
}

bool listener_open_tcp(struct listener *listener, const char *address, const char *option,
                       bool check, struct error *error)
{
    struct endpoint endpoint;
    if (!endpoint_resolve(address, &endpoint, error))
        return fail_in(error, "%s", option);
    listener->local = endpoint_is_local(endpoint.addresses->ai_addr);
    bool ok = check ||
              listen_on(listener, endpoint.addresses->ai_addr, endpoint.addresses->ai_addrlen) ||
              fail(error, ERROR_SYSTEM, "cannot listen on %s: %s; choose another %s, or %s off",
                   address, strerror(errno), option, option);
    if (ok && !check)
        listener_adopt(listener, listener->fd);
    freeaddrinfo(endpoint.addresses);
    return ok;
}

void listener_close(struct listener *listener)
{
    if (listener->own_file)
        unlink(listener->name);
    if (listener->fd >= 0)
        close(listener->fd);
    *listener = (struct listener){.fd = -1};
}

/* evhttp takes a watcher's context for itself, so those that are paused are kept here. */
static struct pause {
    struct evconnlistener *watcher;
    struct event *timer;
} pauses[3];

static void on_resume(evutil_socket_t fd, short what, void *watcher)
{
    (void)fd;
    (void)what;
    evconnlistener_enable(watcher);
}

static struct pause *find_pause(const struct evconnlistener *watcher)
{
    struct pause *pause = pauses;
    while (pause->watcher != watcher && pause + 1 < pauses + COUNT_OF(pauses))
        pause++;
    return pause;
}

/* Out of descriptors, most likely. The client stays in the backlog, so pause rather than spin. */
static void on_accept_error(struct evconnlistener *watcher, void *context)
{
    (void)context;
    static double quiet_until;
    if (clock_seconds() > quiet_until) {
        log_warning("cannot accept a client: %s", strerror(errno));
        quiet_until = clock_seconds() + 60;
    }
    evconnlistener_disable(watcher);
    evtimer_add(find_pause(watcher)->timer, &(struct timeval){.tv_usec = 100000});
}

struct evconnlistener *listener_watch(const struct listener *listener, struct event_base *base,
                                      evconnlistener_cb accept, void *context)
{
    struct evconnlistener *watcher =
        must(evconnlistener_new(base, accept, context, LEV_OPT_CLOSE_ON_EXEC, 0, listener->fd));
    evconnlistener_set_error_cb(watcher, on_accept_error);
    *find_pause(NULL) = (struct pause){watcher, must(evtimer_new(base, on_resume, watcher))};
    return watcher;
}

void listener_unwatch(struct evconnlistener *watcher)
{
    struct pause *pause = find_pause(watcher);
    event_free(pause->timer);
    *pause = (struct pause){0};
}

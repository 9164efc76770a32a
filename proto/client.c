/* This file goes into users' programs, so it uses nothing else of the project, and never aborts. */
#include <lightpath/client.h>

#include <errno.h>
#include <poll.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "client_clock.h"
#include "frame.h"

enum {
    READ_BYTES = 256 << 10,
    EAGER_SEND_BYTES = 16 << 10, /* a queue of this size is sent without waiting for a receive */
};

/* Bytes from `start` to `end` are waiting. */
struct queue {
    uint8_t *bytes;
    size_t start, end, capacity;
};

struct lp_client {
    int fd;
    struct lp_transport transport; /* zeroed if there is none */
    uint64_t last_id;
    struct queue in, out;
    size_t unsent_since_try;
    Lightpath__Reply *reply;
    char error[512];
};

/* Records the first error. Returns false. */
__attribute__((format(printf, 2, 3))) static bool break_off(struct lp_client *client,
                                                            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!*client->error)
        vsnprintf(client->error, sizeof client->error, format, arguments);
    va_end(arguments);
    return false;
}

static bool make_room(struct lp_client *client, struct queue *queue, size_t room)
{
    if (queue->capacity - queue->end >= room)
        return true;
    if (queue->start)
        memmove(queue->bytes, queue->bytes + queue->start, queue->end - queue->start);
    queue->end -= queue->start;
    queue->start = 0;
    size_t capacity = 2 * (queue->end + room);
    if (queue->capacity >= capacity - room)
        return true;
    uint8_t *bytes = realloc(queue->bytes, capacity);
    if (!bytes)
        return break_off(client, "out of memory");
    queue->bytes = bytes;
    queue->capacity = capacity;
    return true;
}

void lp_client_default_socket(char *path, size_t size)
{
    const char *given = getenv("LIGHTPATH_SOCKET"), *base = getenv("XDG_RUNTIME_DIR"), *below = "";
    if (given && *given) {
        snprintf(path, size, "%s", given);
        return;
    }
    if (!base || *base != '/')
        base = getenv("XDG_STATE_HOME");
    if (!base || *base != '/') {
        base = getenv("HOME");
        below = "/.local/state";
    }
    if (!base || !*base) {
        const struct passwd *user = getpwuid(getuid());
        base = user ? user->pw_dir : "";
    }
    snprintf(path, size, "%s%s/lightpath/lightpathd.sock", base, below);
}

static bool connect_to(struct lp_client *client, const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path)
        return break_off(client, "the socket path %s is longer than the limit of %zu bytes", path,
                         sizeof address.sun_path - 1);
    memcpy(address.sun_path, path, strlen(path));
    client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (client->fd >= 0 && connect(client->fd, (struct sockaddr *)&address, sizeof address) == 0)
        return true;
    const char *remedy = "";
    if (errno == ENOENT || errno == ECONNREFUSED)
        remedy = "; start it, or give the socket that it listens on";
    else if (errno == EACCES)
        remedy = "; only its owner and group may use it";
    return break_off(client, "cannot reach lightpathd at %s: %s%s", path, strerror(errno), remedy);
}

struct lp_client *lp_client_connect(const char *path)
{
    struct lp_client *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    char usual[4096];
    if (!path)
        lp_client_default_socket(usual, sizeof usual);
    if (!path && !getenv("LIGHTPATH_SOCKET") && access(usual, F_OK) != 0 &&
        access(LP_SYSTEM_SOCKET, F_OK) == 0)
        path = LP_SYSTEM_SOCKET;
    client->fd = -1;
    connect_to(client, path ? path : usual);
    return client;
}

struct lp_client *lp_client_attach(int fd, const struct lp_transport *transport)
{
    struct lp_client *client = calloc(1, sizeof *client);
    if (client)
        *client = (struct lp_client){
            .fd = fd, .transport = transport ? *transport : (struct lp_transport){0}};
    return client;
}

void lp_client_close(struct lp_client *client)
{
    if (!client)
        return;
    if (client->transport.close)
        client->transport.close(client->transport.context);
    if (client->fd >= 0)
        close(client->fd);
    lightpath__reply__free_unpacked(client->reply, NULL);
    free(client->in.bytes);
    free(client->out.bytes);
    free(client);
}

const char *lp_client_error(const struct lp_client *client)
{
    return *client->error ? client->error : NULL;
}

int lp_client_fd(const struct lp_client *client)
{
    return client->fd;
}

/* If the daemon has gone, reading reports it, after the replies that it did send. */
static void send_some(struct lp_client *client)
{
    struct queue *out = &client->out;
    client->unsent_since_try = 0;
    if (out->start == out->end)
        return;
    const struct lp_transport *via = &client->transport;
    size_t size = out->end - out->start;
    ssize_t sent =
        via->send ? via->send(via->context, out->bytes + out->start, size)
                  : send(client->fd, out->bytes + out->start, size, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent >= 0)
        out->start += (size_t)sent;
    else if (errno != EAGAIN && errno != EINTR)
        out->start = out->end;
}

static bool read_some(struct lp_client *client)
{
    struct queue *in = &client->in;
    if (!make_room(client, in, READ_BYTES))
        return false;
    const struct lp_transport *via = &client->transport;
    size_t room = in->capacity - in->end;
    ssize_t got = via->receive ? via->receive(via->context, in->bytes + in->end, room)
                               : recv(client->fd, in->bytes + in->end, room, MSG_DONTWAIT);
    if (got > 0)
        in->end += (size_t)got;
    else if (got == 0 || errno == ECONNRESET)
        return break_off(client, "lightpathd closed the connection");
    else if (errno != EAGAIN && errno != EINTR)
        return break_off(client, "cannot read from lightpathd: %s", strerror(errno));
    return true;
}

bool lp_client_send(struct lp_client *client, Lightpath__Request *request)
{
    request->id = ++client->last_id;
    size_t size = frame_size(&request->base);
    if (size - FRAME_HEADER_BYTES > FRAME_MAX_REQUEST_BYTES)
        return break_off(client, "a request of %zu bytes is larger than the limit of 16 MiB", size);
    if (*client->error || !make_room(client, &client->out, size))
        return false;
    frame_pack(&request->base, client->out.bytes + client->out.end);
    client->out.end += size;
    client->unsent_since_try += size;
    if (client->unsent_since_try >= EAGER_SEND_BYTES)
        send_some(client);
    return true;
}

/* Unpacks the first frame, if all of it has come. */
static bool take_reply(struct lp_client *client)
{
    struct queue *in = &client->in;
    if (in->end - in->start < FRAME_HEADER_BYTES)
        return false;
    size_t length = frame_length(in->bytes + in->start);
    if (in->end - in->start - FRAME_HEADER_BYTES < length)
        return false;
    client->reply =
        lightpath__reply__unpack(NULL, length, in->bytes + in->start + FRAME_HEADER_BYTES);
    in->start += FRAME_HEADER_BYTES + length;
    return client->reply ||
           break_off(client, "the reply is malformed; is this lightpathd's socket?");
}

/* Moves bytes in both directions. Returns false if none could move in time. */
static bool exchange(struct lp_client *client, int timeout_ms)
{
    send_some(client);
    struct pollfd wanted = {client->fd,
                            client->out.start < client->out.end ? POLLIN | POLLOUT : POLLIN, 0};
    int ready = poll(&wanted, 1, timeout_ms);
    if (ready < 0 && errno != EINTR)
        return break_off(client, "cannot wait for lightpathd: %s", strerror(errno));
    return ready > 0 && (wanted.revents == POLLOUT || read_some(client));
}

const Lightpath__Reply *lp_client_receive(struct lp_client *client, int timeout_ms)
{
    lightpath__reply__free_unpacked(client->reply, NULL);
    client->reply = NULL;
    int64_t deadline = -1;
    while (!*client->error && !take_reply(client)) {
        int wait_ms = timeout_ms;
        if (timeout_ms > 0) {
            int64_t now = now_ms();
            deadline = deadline < 0 ? now + timeout_ms : deadline;
            wait_ms = deadline > now ? (int)(deadline - now) : 0;
        }
        if (*client->error || !exchange(client, wait_ms))
            break;
    }
    return client->reply;
}

const Lightpath__Reply *lp_client_call(struct lp_client *client, Lightpath__Request *request)
{
    lp_client_send(client, request);
    while (!*client->error) {
        const Lightpath__Reply *reply = lp_client_receive(client, -1);
        if (reply && (reply->id == request->id || reply->id == 0))
            return reply;
    }
    return NULL;
}

/* This uses plain events, since a bufferevent reads only 4 KiB a turn, which would keep commits
 * small. */
#include "connection.h"

#include <errno.h>
#include <event2/buffer.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "alloc.h"
#include "clock.h"
#include "feed.h"
#include "frame.h"
#include "log.h"
#include "netconf_server.h"
#include "operations.h"
#include "request_parse.h"

enum {
    READ_BYTES = 64 << 10,
    TLS_RECORD_BYTES = 16 << 10,
    LOGIN_BYTES = 4 << 10,
    LOGIN_S = 10,
    THROTTLE_BYTES = 4 << 20, /* of unsent replies, past which no request is read */
};

/* How long one client may keep the loop before others have their turn. */
static const double SLICE_S = 0.004;

struct subscription {
    bool is_granted; /* its feed opens once the reply is committed */
    uint64_t id, after_sequence;
    uint64_t reply_sequence; /* which its reply waits for */
    bool replays;
    struct feed *feed;
};

struct held_reply {
    uint64_t id;       /* for an error in its place */
    uint64_t sequence; /* of the last change that it has seen */
    size_t size;
};

struct connection {
    struct connections *all;
    LIST_ENTRY(connection) link;
    int fd;
    SSL *tls; /* or NULL */
    enum role role;
    char *user;          /* or NULL */
    unsigned generation; /* of the users, when the role was granted */
    struct event *readable, *writable, *next_turn, *login_deadline;
    struct evbuffer *input, *output;
    bool input_ended; /* the client has sent all that it will */
    bool finishing;   /* no more requests are served */

    /* Replies that wait for a commit, in order. */
    struct waiter waiter;
    struct evbuffer *held;
    struct held_reply *held_replies;
    size_t held_count, held_capacity;

    struct subscription subscription;
    struct netconf_session *netconf; /* or NULL */
    uint64_t netconf_id;             /* of the request that opened it */
};

static void destroy(struct connection *connection)
{
    committer_cancel(&connection->waiter);
    feed_close(connection->subscription.feed);
    netconf_session_close(connection->netconf);
    free(connection->user);
    LIST_REMOVE(connection, link);
    connection->all->count--;
    event_free(connection->readable);
    event_free(connection->writable);
    event_free(connection->next_turn);
    event_free(connection->login_deadline);
    tls_close(connection->tls);
    evbuffer_free(connection->input);
    evbuffer_free(connection->output);
    evbuffer_free(connection->held);
    close(connection->fd);
    free(connection->held_replies);
    free(connection);
}

/* Returns its size. */
static size_t pack(struct evbuffer *buffer, const Lightpath__Reply *reply)
{
    size_t size = frame_size(&reply->base);
    struct evbuffer_iovec space = {0};
    evbuffer_reserve_space(buffer, (ssize_t)size, &space, 1);
    frame_pack(&reply->base, must(space.iov_base));
    space.iov_len = size;
    evbuffer_commit_space(buffer, &space, 1);
    return size;
}

/* The same for a message that was built in the shared arena, which it frees for the next. */
static size_t append(struct connections *all, struct evbuffer *buffer,
                     const Lightpath__Reply *reply)
{
    size_t size = pack(buffer, reply);
    arena_reset(&all->arena);
    return size;
}

static void hold(struct connection *connection, const Lightpath__Reply *reply)
{
    struct connections *all = connection->all;
    struct held_reply held = {.id = reply->id,
                              .sequence = control_sequence(service_control(all->service))};
    /* These have seen nothing, so they need not share the fate of a commit. */
    if (reply->result_case == LIGHTPATH__REPLY__RESULT_NETCONF ||
        (reply->result_case == LIGHTPATH__REPLY__RESULT_ERROR &&
         reply->error->code == LIGHTPATH__ERROR__CODE__UNAVAILABLE))
        held.sequence = committer_durable(all->committer);
    held.size = append(all, connection->held, reply);
    if (connection->held_count == connection->held_capacity)
        RESERVE(connection->held_replies, connection->held_capacity, connection->held_count + 1);
    connection->held_replies[connection->held_count++] = held;
    committer_wait(all->committer, &connection->waiter, held.sequence);
}

/* Answers a frame after which the stream makes no sense. */
static void give_up(struct connection *connection, const struct error *error)
{
    hold(connection, describe_failure(&connection->all->arena, 0, error));
    connection->finishing = true;
}

static bool throttled(const struct connection *connection)
{
    return evbuffer_get_length(connection->output) + evbuffer_get_length(connection->held) >=
           THROTTLE_BYTES;
}

static size_t largest_frame(const struct connection *connection)
{
    return connection->role ? FRAME_MAX_REQUEST_BYTES : LOGIN_BYTES;
}

/* Whether the users have changed since it logged in. */
static bool outdated(const struct connection *connection)
{
    const struct access *access = connection->all->access;
    return access && connection->role && connection->generation != access_generation(access);
}

/* Whether the input starts with a whole frame, or with the header of an oversized one. */
static bool frame_ready(const struct connection *connection, size_t *length)
{
    uint8_t header[FRAME_HEADER_BYTES];
    if (evbuffer_copyout(connection->input, header, sizeof header) < FRAME_HEADER_BYTES)
        return false;
    *length = frame_length(header);
    return *length > largest_frame(connection) ||
           evbuffer_get_length(connection->input) - FRAME_HEADER_BYTES >= *length;
}

static const Lightpath__Reply *log_in(struct connection *connection,
                                      const Lightpath__Request *request)
{
    struct connections *all = connection->all;
    const Lightpath__Login *login =
        request->operation_case == LIGHTPATH__REQUEST__OPERATION_LOGIN ? request->login : NULL;
    struct error error = {ERROR_DENIED,
                          .message = "log in first; the command line takes $LIGHTPATH_TOKEN, or "
                                     "$LIGHTPATH_USER and $LIGHTPATH_PASSWORD"};
    if (!connection->role && login && (*login->token || *login->user)) {
        struct identity identity =
            *login->token ? access_by_token(all->access, login->token, &error)
                          : access_by_password(all->access, login->user, login->password, &error);
        connection->role = identity.role;
        free(connection->user);
        connection->user = xstrdup(identity.name);
        connection->generation = access_generation(all->access);
    }
    if (!connection->role) {
        connection->finishing = true;
        return describe_failure(&all->arena, request->id, &error);
    }
    evtimer_del(connection->login_deadline);
    Lightpath__LoggedIn *granted = message_create(&all->arena, &lightpath__logged_in__descriptor);
    granted->may_write = connection->role == ROLE_WRITER;
    return describe_reply(&all->arena, request->id, LIGHTPATH__REPLY__RESULT_LOGGED_IN, granted);
}

static size_t backlog(void *context)
{
    const struct connection *connection = context;
    return outdated(connection) ? SIZE_MAX : evbuffer_get_length(connection->output);
}

static void push_netconf(struct connection *connection, Lightpath__NetconfOutput *output)
{
    struct arena memory = {0}; /* the shared one may hold a request */
    const Lightpath__Reply *reply =
        describe_reply(&memory, connection->netconf_id, LIGHTPATH__REPLY__RESULT_NETCONF, output);
    pack(connection->output, reply);
    arena_free(&memory);
    event_add(connection->writable, NULL);
}

static void on_netconf_output(void *connection, const struct bytes *bytes)
{
    Lightpath__NetconfOutput output = LIGHTPATH__NETCONF_OUTPUT__INIT;
    output.data = (ProtobufCBinaryData){bytes->size, bytes->data};
    push_netconf(connection, &output);
}

static void on_netconf_end(void *connection, const char *cause)
{
    Lightpath__NetconfOutput output = LIGHTPATH__NETCONF_OUTPUT__INIT;
    output.closed = true;
    output.cause = (char *)cause;
    push_netconf(connection, &output);
}

static const Lightpath__Reply *carry_netconf(struct connection *connection,
                                             const Lightpath__Request *request)
{
    struct connections *all = connection->all;
    const Lightpath__NetconfInput *input = request->netconf;
    struct error error;
    if (!connection->netconf) {
        const struct netconf_peer peer = {connection->role == ROLE_WRITER && !input->read_only,
                                          connection->user ? connection->user
                                                           : message_text_or_null(input->user),
                                          backlog,
                                          on_netconf_output,
                                          on_netconf_end,
                                          connection};
        connection->netconf_id = request->id;
        connection->netconf = netconf_session_open(all->netconf, &peer, &error);
    }
    if (!connection->netconf)
        return describe_failure(&all->arena, request->id, &error);
    netconf_session_take(connection->netconf, input->data.data, input->data.len, input->end);
    return describe_reply(&all->arena, request->id, LIGHTPATH__REPLY__RESULT_NETCONF,
                          message_create(&all->arena, &lightpath__netconf_output__descriptor));
}

static const Lightpath__Reply *answer(struct connection *connection, const uint8_t *bytes,
                                      size_t length)
{
    struct arena *arena = &connection->all->arena;
    struct subscription *subscription = &connection->subscription;
    struct error error;
    uint64_t id;
    const Lightpath__Request *request = request_parse(arena, bytes, length, &id, &error);
    if (!request)
        return describe_failure(arena, id, &error);
    if (outdated(connection))
        connection->role = ROLE_NONE;
    if (!connection->role || request->operation_case == LIGHTPATH__REQUEST__OPERATION_LOGIN)
        return log_in(connection, request);
    if (request->operation_case == LIGHTPATH__REQUEST__OPERATION_NETCONF)
        return carry_netconf(connection, request);
    const struct caller caller = {connection->role == ROLE_WRITER, "api", .user = connection->user};
    const Lightpath__Reply *reply =
        operations_answer(connection->all->service, arena, request, &caller);
    if (reply->result_case != LIGHTPATH__REPLY__RESULT_SUBSCRIBED)
        return reply;
    if (subscription->is_granted) {
        error_set(&error, ERROR_INVALID, "this connection is already subscribed");
        return describe_failure(arena, id, &error);
    }
    *subscription =
        (struct subscription){true, id, reply->subscribed->sequence,
                              control_sequence(service_control(connection->all->service)),
                              .replays = request->subscribe->resume_case};
    return reply;
}

static void serve_frame(struct connection *connection, size_t length)
{
    if (length > largest_frame(connection)) {
        struct error error;
        error_set(&error, ERROR_LIMIT,
                  "a frame of %zu bytes is larger than the limit of %s; a frame starts with its "
                  "length in 4 bytes, big-endian",
                  length, connection->role ? "16 MiB" : "4 KiB before a login");
        give_up(connection, &error);
        return;
    }
    size_t size = FRAME_HEADER_BYTES + length;
    const uint8_t *frame = must(evbuffer_pullup(connection->input, (ssize_t)size));
    hold(connection, answer(connection, frame + FRAME_HEADER_BYTES, length));
    evbuffer_drain(connection->input, size);
}

static void serve(struct connection *connection)
{
    double deadline = clock_seconds() + SLICE_S;
    for (size_t length; !connection->finishing && frame_ready(connection, &length);) {
        serve_frame(connection, length);
        if (throttled(connection) || clock_seconds() > deadline)
            return;
    }
    if (connection->finishing || !connection->input_ended)
        return;
    size_t left = evbuffer_get_length(connection->input);
    if (left) {
        struct error error;
        error_set(&error, ERROR_MALFORMED, "the last frame is cut short after %zu bytes", left);
        give_up(connection, &error);
    }
    connection->finishing = true;
}

static void watch(struct event *event, bool wanted, const struct timeval *timeout)
{
    if (wanted)
        event_add(event, timeout);
    else
        event_del(event);
}

/* Returns false if the client has gone. */
static bool send_some(struct connection *connection)
{
    struct evbuffer *output = connection->output;
    if (!connection->tls)
        return !evbuffer_get_length(output) || evbuffer_write(output, connection->fd) >= 0 ||
               errno == EAGAIN;
    for (size_t size; (size = evbuffer_get_length(output));) {
        size = size < TLS_RECORD_BYTES ? size : TLS_RECORD_BYTES;
        ssize_t sent =
            tls_send(connection->tls, must(evbuffer_pullup(output, (ssize_t)size)), size);
        if (sent < 0)
            return errno == EAGAIN;
        evbuffer_drain(output, (size_t)sent);
    }
    return true;
}

/* Sends what it can, and decides what to wait for next. It may destroy the connection. */
static void proceed(struct connection *connection)
{
    if (!send_some(connection)) {
        destroy(connection);
        return;
    }
    bool unsent = evbuffer_get_length(connection->output) != 0;
    if (connection->finishing && !unsent && !connection->held_count) {
        destroy(connection);
        return;
    }
    if (!unsent && !connection->finishing && connection->subscription.feed)
        feed_continue(connection->subscription.feed);
    if (!unsent && connection->netconf)
        netconf_session_continue(connection->netconf);
    size_t length;
    bool serving = !connection->finishing && !throttled(connection);
    bool ready = frame_ready(connection, &length);
    watch(connection->writable, unsent, NULL);
    watch(connection->readable, serving && !ready && !connection->input_ended, NULL);
    watch(connection->next_turn, serving && ready, &(struct timeval){0});
}

static void receive(struct connection *connection)
{
    static uint8_t bytes[READ_BYTES];
    ssize_t got = connection->tls ? tls_receive(connection->tls, bytes, sizeof bytes)
                                  : recv(connection->fd, bytes, sizeof bytes, 0);
    if (got > 0)
        must(evbuffer_add(connection->input, bytes, (size_t)got) == 0 ? connection : NULL);
    else if (got == 0 || (errno != EAGAIN && errno != EINTR))
        connection->input_ended = true;
}

static void on_event(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    struct connection *connection = context;
    if (what & EV_READ)
        receive(connection);
    if (what & (EV_READ | EV_TIMEOUT))
        serve(connection);
    proceed(connection);
}

static void on_login_deadline(evutil_socket_t fd, short what, void *connection)
{
    (void)fd;
    (void)what;
    destroy(connection);
}

static void on_feed_event(void *context, const Lightpath__Event *event)
{
    struct connection *connection = context;
    struct connections *all = connection->all;
    append(all, connection->output,
           describe_reply(&all->arena, connection->subscription.id, LIGHTPATH__REPLY__RESULT_EVENT,
                          (void *)event));
}

static void on_feed_pause(void *connection, enum feed_state state)
{
    if (state == FEED_BROKEN)
        destroy(connection);
    else
        proceed(connection);
}

/* Lets the replies go that have seen nothing after `durable`. */
static void release_replies(struct connection *connection, uint64_t durable)
{
    struct held_reply *replies = connection->held_replies;
    size_t count = 0, bytes = 0;
    while (count < connection->held_count && replies[count].sequence <= durable)
        bytes += replies[count++].size;
    evbuffer_remove_buffer(connection->held, connection->output, bytes);
    connection->held_count -= count;
    memmove(replies, replies + count, connection->held_count * sizeof *replies);
}

static void fail_replies(struct connection *connection, const struct error *failure)
{
    struct connections *all = connection->all;
    evbuffer_drain(connection->held, evbuffer_get_length(connection->held));
    for (size_t i = 0; i < connection->held_count; i++)
        append(all, connection->output,
               describe_failure(&all->arena, connection->held_replies[i].id, failure));
    connection->held_count = 0;
}

static void on_settled(void *context, uint64_t durable, const struct error *failure)
{
    struct connection *connection = context;
    struct committer *committer = connection->all->committer;
    struct subscription *subscription = &connection->subscription;
    release_replies(connection, durable);
    if (failure)
        fail_replies(connection, failure);
    else if (connection->held_count)
        committer_wait(committer, &connection->waiter, connection->held_replies[0].sequence);

    bool is_due = subscription->is_granted && !subscription->feed;
    if (is_due && subscription->reply_sequence <= durable)
        subscription->feed = feed_open(&(struct feed_settings){
            connection->all->service, subscription->after_sequence, subscription->replays,
            .backlog = backlog, .on_event = on_feed_event, .on_pause = on_feed_pause,
            .context = connection});
    else if (is_due && failure)
        subscription->is_granted = false;
    proceed(connection);
}

void connection_open(struct connections *all, int fd)
{
    struct connection *connection = xmalloc(sizeof *connection);
    *connection = (struct connection){
        .all = all,
        .fd = fd,
        .tls = all->access ? access_new_session(all->access) : NULL,
        .role = all->access && access_has_users(all->access) ? ROLE_NONE : ROLE_WRITER,
        .generation = all->access ? access_generation(all->access) : 0,
        .login_deadline = must(evtimer_new(all->base, on_login_deadline, connection)),
        .readable = must(event_new(all->base, fd, EV_READ | EV_PERSIST, on_event, connection)),
        .writable = must(event_new(all->base, fd, EV_WRITE | EV_PERSIST, on_event, connection)),
        .next_turn = must(evtimer_new(all->base, on_event, connection)),
        .input = must(evbuffer_new()),
        .output = must(evbuffer_new()),
        .held = must(evbuffer_new()),
        .waiter = {.settle = on_settled, .context = connection},
    };
    if (connection->tls) {
        SSL_set_accept_state(connection->tls);
        must(SSL_set_fd(connection->tls, fd) == 1 ? connection : NULL);
    }
    if (!connection->role)
        evtimer_add(connection->login_deadline, &(struct timeval){.tv_sec = LOGIN_S});
    LIST_INSERT_HEAD(&all->list, connection, link);
    all->count++;
    proceed(connection);
}

void connection_refuse(struct connections *all, int fd, const struct error *error)
{
    struct evbuffer *buffer = must(evbuffer_new());
    append(all, buffer, describe_failure(&all->arena, 0, error));
    if (!all->access || !access_has_tls(all->access))
        evbuffer_write(buffer, fd);
    evbuffer_free(buffer);
    close(fd);
}

void connections_finish(struct connections *all)
{
    for (struct connection *connection = LIST_FIRST(&all->list), *next; connection;
         connection = next) {
        next = LIST_NEXT(connection, link);
        connection->finishing = true;
        proceed(connection);
    }
}

void connections_close(struct connections *all)
{
    for (struct connection *connection = LIST_FIRST(&all->list), *next; connection;
         connection = next) {
        next = LIST_NEXT(connection, link);
        destroy(connection);
    }
    arena_free(&all->arena);
}

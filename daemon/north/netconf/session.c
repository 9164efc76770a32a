/* A session's life: the greeting, and then one request at a time, each in a turn of its own. */
#include "session_private.h"

#include <stdlib.h>

#include "clock.h"

enum {
    MOST_SESSIONS = 64,
    MOST_MESSAGE_BYTES = 2 << 20,
    MOST_WAITING_BYTES = 32 << 20, /* of requests that have come, but have yet to be read */
    THROTTLE_BYTES = 256 << 10,    /* of unsent output, past which it makes no more */
};

struct netconf_server *netconf_server_create(struct event_base *base, struct datastore *datastore)
{
    struct netconf_server *server = xmalloc(sizeof *server);
    *server = (struct netconf_server){base, .datastore = datastore};
    return server;
}

void netconf_server_destroy(struct netconf_server *server)
{
    free(server);
}

/* Frees `output`. */
static void send_output(struct netconf_session *session, struct bytes *output)
{
    if (output->size)
        session->peer.on_output(session->peer.context, output);
    free(output->data);
    *output = (struct bytes){0};
}

static void send_hello(struct netconf_session *session)
{
    struct bytes hello = {0}, framed = {0};
    xml_put(&hello, "<hello xmlns=\"" NETCONF_NAMESPACE "\"><capabilities>");
    json_t *capabilities = monitoring_capabilities(session->server->datastore);
    for (size_t i = 0; i < json_array_size(capabilities); i++)
        xml_put_leaf(&hello, "capability", "%s",
                     json_string_value(json_array_get(capabilities, i)));
    json_decref(capabilities);
    xml_put(&hello, "</capabilities>");
    xml_put_leaf(&hello, "session-id", "%u", session->id);
    xml_put(&hello, "</hello>");
    framing_write(&session->framing, &hello, &framed);
    free(hello.data);
    send_output(session, &framed);
}

static void take_hello(struct netconf_session *session, const struct bytes *message)
{
    struct error error;
    xmlDoc *document = xml_parse(message, &error);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    bool is_hello = xml_is_named(root, "hello") && !xml_child(root, "session-id");
    XML_FOR_EACH (each, is_hello ? root : NULL, "capabilities/capability") {
        session->framing.chunked |= text_same(xml_text(each, ""), BASE_CAPABILITY "1.1");
        session->has_hello |=
            session->framing.chunked || text_same(xml_text(each, ""), BASE_CAPABILITY "1.0");
    }
    if (!session->has_hello)
        session_end(
            session,
            document
                ? "the client must begin with a <hello> that has base 1.0 or 1.1, and no session-id"
                : error.message);
    xmlFreeDoc(document);
}

static void forget_request(struct netconf_session *session)
{
    struct rpc *rpc = &session->rpc;
    if (rpc->producer.destroy)
        rpc->producer.destroy(rpc->producer.context);
    xmlFreeDoc(rpc->document);
    arena_free(&rpc->arena);
    evbuffer_drain(rpc->content, evbuffer_get_length(rpc->content));
    *rpc = (struct rpc){.content = rpc->content};
    session->reply = REPLY_NONE;
}

static void make_piece(struct netconf_session *session)
{
    struct rpc *rpc = &session->rpc;
    session->reply_is_whole =
        !rpc->producer.produce || rpc->producer.produce(rpc->producer.context, rpc->content);
    committer_wait(service_committer(service_of(session)), &session->waiter,
                   control_sequence(service_control(service_of(session))));
}

static void send_piece(struct netconf_session *session)
{
    struct rpc *rpc = &session->rpc;
    struct bytes piece = {0}, framed = {0};
    if (session->reply == REPLY_MADE)
        rpc_write_opening(rpc, &piece);
    size_t size = evbuffer_get_length(rpc->content);
    evbuffer_remove(rpc->content, bytes_room(&piece, size), size);
    piece.size += size;
    xml_put(&piece, session->reply_is_whole ? "</rpc-reply>" : "");
    framing_write_piece(&session->framing, piece.data, piece.size, session->reply_is_whole,
                        &framed);
    free(piece.data);
    send_output(session, &framed);
    session->reply = REPLY_BEGUN;
}

/* What the session itself has granted is taken back with the reply. */
static void fail_request(struct netconf_session *session, const struct error *failure)
{
    struct rpc *rpc = &session->rpc;
    if (!session->subscription.feed)
        subscription_end(&session->subscription);
    if (rpc->operation && xml_is_named(rpc->operation, "lock") && !rpc->call.refusal.code) {
        service_set_lock_holder(service_of(session), 0);
        session->has_locked = false;
    }
    rpc->error_info = NULL;
    session_fail(&rpc->call, failure);
    rpc_reply_refusal(rpc);
    session->reply_is_whole = true;
}

static void on_settled(void *context, uint64_t durable, const struct error *failure)
{
    struct netconf_session *session = context;
    bool was_undone = failure && session->waiter.sequence > durable;
    if (was_undone && session->reply == REPLY_BEGUN) {
        session_end(session, failure->message);
        return;
    }
    if (was_undone)
        fail_request(session, failure);
    send_piece(session);
    if (session->reply_is_whole) {
        if (session->rpc.ends_session)
            session_end(session, "");
        forget_request(session);
        subscription_begin(session);
    }
    evtimer_add(session->next_turn, &(struct timeval){0});
}

static void take_request(struct netconf_session *session, const struct bytes *message)
{
    struct rpc *rpc = &session->rpc;
    struct error error;
    rpc->call = (struct session){
        session->server->datastore, &rpc->arena,
        .caller = {session->peer.may_write, "netconf", session->peer.user, .session = session->id}};
    rpc->document = xml_parse(message, &error);
    /* NETCONF 1.0 has no error for it. */
    if (!rpc->document && !session->framing.chunked) {
        session_end(session, error.message);
        return;
    }
    if (!(rpc->document ? requests_answer(session, rpc) : session_fail(&rpc->call, &error)))
        rpc_reply_refusal(rpc);
    session->reply = REPLY_MADE;
    make_piece(session);
}

/* By a race of its own, ncclient 0.6 may send its hello in chunks if ours has come first. */
static bool has_chunked_hello(const struct netconf_session *session)
{
    const struct bytes *input = &session->framing.input;
    return !session->has_hello && input->size >= 2 && memcmp(input->data, "\n#", 2) == 0;
}

static void take_message(struct netconf_session *session)
{
    const struct bytes *message;
    struct error error;
    session->framing.chunked |= has_chunked_hello(session);
    if (!framing_next(&session->framing, &message, &error)) {
        session_end(session, error.message);
    } else if (message && session->has_hello) {
        take_request(session, message);
    } else if (message) {
        take_hello(session, message);
        event_active(session->next_turn, 0, 0);
    } else if (session->input_ended) {
        session_end(session, "");
    }
}

static void finish(struct netconf_session *session)
{
    session->has_ended = true;
    committer_cancel(&session->waiter);
    forget_request(session);
    subscription_end(&session->subscription);
    framing_clear(&session->framing);
}

static void on_next_turn(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct netconf_session *session = context;
    size_t backlog = session->peer.backlog(session->peer.context);
    if (backlog == SIZE_MAX && !session->end_cause)
        session_end(session, "the users have changed; log in again");
    if (session->has_ended)
        return;
    if (session->end_cause) {
        finish(session);
        session->peer.on_end(session->peer.context, session->end_cause);
        return;
    }
    if (session->reply != REPLY_BEGUN)
        send_output(session, &session->subscription.waiting);
    if (session->waiter.waiting || backlog > THROTTLE_BYTES)
        return;
    if (session->reply == REPLY_BEGUN) {
        make_piece(session);
        return;
    }
    if (session->subscription.feed)
        feed_continue(session->subscription.feed);
    take_message(session);
}

struct netconf_session *netconf_session_open(struct netconf_server *server,
                                             const struct netconf_peer *peer, struct error *error)
{
    if (server->count == MOST_SESSIONS) {
        error_set(error, ERROR_LIMIT, "there are already the limit of %d NETCONF sessions",
                  MOST_SESSIONS);
        return NULL;
    }
    if ((peer->user && !text_check_name(peer->user, "user", error)) ||
        !datastore_load(server->datastore, error))
        return NULL;
    struct netconf_session *session = xmalloc(sizeof *session);
    *session = (struct netconf_session){
        server,
        .peer = *peer,
        .id = server->last_id = server->last_id % UINT32_MAX + 1,
        .opened_ms = clock_unix_ms(),
        .next_turn = must(evtimer_new(server->base, on_next_turn, session)),
        .framing = {.most_bytes = MOST_MESSAGE_BYTES},
        .rpc.content = must(evbuffer_new()),
        .waiter = {.settle = on_settled, .context = session},
    };
    session->peer.user = xstrdup(peer->user);
    LIST_INSERT_HEAD(&server->sessions, session, link);
    server->count++;
    send_hello(session);
    return session;
}

void netconf_session_close(struct netconf_session *session)
{
    if (!session)
        return;
    session_end(session, "");
    finish(session);
    LIST_REMOVE(session, link);
    session->server->count--;
    event_free(session->next_turn);
    evbuffer_free(session->rpc.content);
    free(session->subscription.waiting.data);
    free(session->end_cause);
    free((char *)session->peer.user);
    free(session);
}

void netconf_session_take(struct netconf_session *session, const void *bytes, size_t size,
                          bool is_last)
{
    if (session->framing.input.size + size > MOST_WAITING_BYTES)
        session_end(session, "more than the limit of 32 MiB of requests are waiting");
    else if (size && !session->has_ended)
        bytes_put(&session->framing.input, bytes, size);
    session->input_ended |= is_last;
    netconf_session_continue(session);
}

void netconf_session_continue(struct netconf_session *session)
{
    evtimer_add(session->next_turn, &(struct timeval){0});
}

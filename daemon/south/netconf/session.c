#include "session.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "framing.h"

static const char HELLO[] = "<hello xmlns=\"" NETCONF_NAMESPACE "\"><capabilities>"
                            "<capability>urn:ietf:params:netconf:base:1.0</capability>"
                            "<capability>urn:ietf:params:netconf:base:1.1</capability>"
                            "</capabilities></hello>";

/* Some servers lose a request that arrives together with the hello. */
static const double PAUSE_AFTER_HELLO_S = 0.1;

struct netconf {
    struct netconf_settings settings;
    enum {
        CLOSED,
        AWAITING_HELLO,
        PAUSING,
        IDLE,
        AWAITING_REPLY,
    } state;
    struct ssh_link *link;
    struct event *ready, *next_turn, *deadline;
    struct framing framing;
    struct bytes output;
    struct capabilities capabilities;
    uint64_t message_id;
};

void netconf_close(struct netconf *session)
{
    event_del(session->ready);
    event_del(session->next_turn);
    event_del(session->deadline);
    ssh_link_destroy(session->link);
    session->link = NULL;
    framing_clear(&session->framing);
    session->output.size = 0;
    session->state = CLOSED;
}

static void lose(struct netconf *session, const struct error *cause)
{
    netconf_close(session);
    session->settings.on_lost(session->settings.context, cause);
}

static bool take_message(struct netconf *session, const struct bytes *message, struct error *error)
{
    if (session->state == AWAITING_HELLO) {
        if (!reply_read_hello(message, &session->capabilities, error))
            return false;
        session->framing.chunked = session->capabilities.base_1_1;
        session->state = PAUSING;
        timer_start(session->deadline, PAUSE_AFTER_HELLO_S);
        return true;
    }
    if (session->state != AWAITING_REPLY)
        return fail(error, ERROR_MALFORMED, "it sends a message that nobody asked for");
    struct reply reply;
    if (!reply_read(message, session->message_id, &reply, error))
        return false;
    session->state = IDLE;
    event_del(session->deadline);
    session->settings.on_reply(session->settings.context, &reply);
    xmlFreeDoc(reply.document);
    return true;
}

static bool take_messages(struct netconf *session, struct error *error)
{
    const struct bytes *message;
    do {
        if (!framing_next(&session->framing, &message, error) ||
            (message && !take_message(session, message, error)))
            return false;
    } while (message && session->link);
    return true;
}

/* No event is left on the descriptor while libssh runs, since that may close it. */
static void on_ready(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct netconf *session = context;
    struct error error;
    bool more;
    event_del(session->ready);
    if (!ssh_link_advance(session->link, &session->output, &session->framing.input, &more,
                          &error) ||
        !take_messages(session, &error)) {
        lose(session, &error);
        return;
    }
    if (!session->link)
        return;
    short wanted = ssh_link_wants_to_write(session->link) ? EV_READ | EV_WRITE : EV_READ;
    event_assign(session->ready, session->settings.base, ssh_link_descriptor(session->link), wanted,
                 on_ready, session);
    event_add(session->ready, NULL);
    if (more)
        timer_start(session->next_turn, 0);
}

static void on_deadline(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct netconf *session = context;
    if (session->state == PAUSING) {
        session->state = IDLE;
        session->settings.on_open(session->settings.context, &session->capabilities);
        return;
    }
    struct error error;
    error_set(&error, ERROR_SYSTEM, "it has not %s within %.15g s",
              session->state == AWAITING_HELLO ? "opened a session" : "answered",
              session->settings.timeout_s);
    lose(session, &error);
}

struct netconf *netconf_create(const struct netconf_settings *settings)
{
    struct netconf *session = xcalloc(1, sizeof *session);
    session->settings = *settings;
    session->framing.most_bytes = NETCONF_MAX_REPLY_BYTES;
    session->ready = must(event_new(settings->base, -1, 0, on_ready, session));
    session->next_turn = must(evtimer_new(settings->base, on_ready, session));
    session->deadline = must(evtimer_new(settings->base, on_deadline, session));
    return session;
}

void netconf_destroy(struct netconf *session)
{
    netconf_close(session);
    event_free(session->ready);
    event_free(session->next_turn);
    event_free(session->deadline);
    free(session->output.data);
    free(session);
}

static void send_message(struct netconf *session, struct bytes message)
{
    framing_write(&session->framing, &message, &session->output);
    free(message.data);
    timer_start(session->next_turn, 0);
    timer_start(session->deadline, session->settings.timeout_s);
}

void netconf_open(struct netconf *session)
{
    struct bytes hello = {0};
    xml_put(&hello, HELLO);
    session->link = ssh_link_create(session->settings.login);
    session->state = AWAITING_HELLO;
    send_message(session, hello);
}

void netconf_request(struct netconf *session, const struct bytes *operation)
{
    char opening[128];
    snprintf(opening, sizeof opening,
             "<rpc xmlns=\"" NETCONF_NAMESPACE "\" message-id=\"%" PRIu64 "\">",
             ++session->message_id);
    struct bytes rpc = {0};
    xml_put(&rpc, opening);
    bytes_put(&rpc, operation->data, operation->size);
    xml_put(&rpc, "</rpc>");
    session->state = AWAITING_REPLY;
    send_message(session, rpc);
}

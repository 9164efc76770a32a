/* A NETCONF session with one device, on the event loop. It has one request out at a time. */
#pragma once

#include <event2/event.h>

#include "reply.h"
#include "ssh_link.h"

enum {
    NETCONF_MAX_REPLY_BYTES = 16 << 20
};

/* All of it is borrowed. The callbacks come from the event loop, and may call the session. */
struct netconf_settings {
    struct event_base *base;
    const struct ssh_login *login;
    double timeout_s; /* for opening, and for each reply */

    void (*on_open)(void *context, const struct capabilities *capabilities);
    void (*on_reply)(void *context, const struct reply *reply);
    void (*on_lost)(void *context, const struct error *cause); /* it is closed by then */
    void *context;
};

struct netconf;

/* It begins closed. */
struct netconf *netconf_create(const struct netconf_settings *settings);
void netconf_destroy(struct netconf *session);

void netconf_open(struct netconf *session);

/* Calls nothing back. */
void netconf_close(struct netconf *session);

/* Sends an operation, like "<commit/>", in an open session that awaits no reply. */
void netconf_request(struct netconf *session, const struct bytes *operation);

static inline void timer_start(struct event *timer, double seconds)
{
    time_t whole = (time_t)seconds;
    evtimer_add(timer, (&(struct timeval){whole, (suseconds_t)((seconds - (double)whole) * 1e6)}));
}

/* Subscriptions, by RFC 5277. */
#include "session_private.h"

#include <stdlib.h>

#include "clock.h"
#include "streams.h"
#include "subtree.h"

static void queue(struct netconf_session *session, int64_t time_ms, const char *name,
                  json_t *content)
{
    struct evbuffer *text = must(evbuffer_new());
    streams_write(session->server->datastore, time_ms, name, content, true, text);
    size_t size = evbuffer_get_length(text);
    framing_write_piece(&session->framing, evbuffer_pullup(text, -1), size, true,
                        &session->subscription.waiting);
    evbuffer_free(text);
}

static size_t backlog(void *context)
{
    const struct netconf_session *session = context;
    size_t unsent = session->peer.backlog(session->peer.context);
    return unsent == SIZE_MAX ? unsent : unsent + session->subscription.waiting.size;
}

static json_t *apply_filter(const struct netconf_session *session, const char *name,
                            json_t *content)
{
    struct tree tree = tree_create(session->server->datastore, NULL);
    json_t *selected = subtree_select(&tree, json_pack("{so}", name, content),
                                      xmlDocGetRootElement(session->subscription.filter));
    content = json_incref(json_object_get(selected, name));
    json_decref(selected);
    tree_free(&tree);
    return content;
}

static void on_event(void *context, const Lightpath__Event *event)
{
    struct netconf_session *session = context;
    const char *name;
    json_t *content =
        streams_describe(session->server->datastore, session->subscription.stream, event, &name);
    if (content && session->subscription.filter)
        content = apply_filter(session, name, content);
    if (content)
        queue(session, event->time_ms, name, content);
}

static void on_pause(void *context, enum feed_state state)
{
    struct netconf_session *session = context;
    struct subscription *subscription = &session->subscription;
    if (subscription->wish.replays && (state == FEED_CAUGHT_UP || state == FEED_COMPLETE)) {
        subscription->wish.replays = false;
        queue(session, clock_unix_ms(), "nc-notifications:replayComplete", json_object());
    }
    if (state == FEED_COMPLETE)
        queue(session, clock_unix_ms(), "nc-notifications:notificationComplete", json_object());
    if (state == FEED_COMPLETE || state == FEED_BROKEN)
        subscription_end(subscription);
    if (state == FEED_BROKEN)
        session_end(session, "it would have missed notifications");
    event_active(session->next_turn, 0, 0);
}

bool answer_create_subscription(struct netconf_session *session, struct rpc *rpc)
{
    struct subscription *subscription = &session->subscription;
    const xmlNode *filter;
    if (!rpc_check_parameters(rpc, "stream filter startTime stopTime") ||
        !rpc_find_filter(rpc, &filter))
        return false;
    if (subscription->stream)
        return rpc_refuse(rpc, "operation-failed", "this session has a subscription already");
    const char *name = xml_text(rpc->operation, "stream");
    const struct stream *stream = streams_find(name ? name : "NETCONF");
    if (!stream)
        return rpc_refuse_element(rpc, "invalid-value", "stream",
                                  "must be NETCONF or tapi-notification");
    subscription->wish =
        (struct feed_settings){service_of(session), .backlog = backlog, .on_event = on_event,
                               .on_pause = on_pause, .context = session};
    struct error error;
    if (!streams_read_times(&subscription->wish, xml_text(rpc->operation, "startTime"),
                            xml_text(rpc->operation, "stopTime"), &error))
        return session_fail(&rpc->call, &error);
    subscription->stream = stream;
    if (filter) {
        subscription->filter = must(xmlNewDoc((const xmlChar *)"1.0"));
        xmlDocSetRootElement(subscription->filter,
                             must(xmlDocCopyNode((xmlNode *)filter, subscription->filter, true)));
    }
    return rpc_reply_ok(rpc);
}

void subscription_begin(struct netconf_session *session)
{
    struct subscription *subscription = &session->subscription;
    if (subscription->stream && !subscription->feed)
        subscription->feed = feed_open(&subscription->wish);
}

void subscription_end(struct subscription *subscription)
{
    feed_close(subscription->feed);
    xmlFreeDoc(subscription->filter);
    *subscription = (struct subscription){.waiting = subscription->waiting};
}

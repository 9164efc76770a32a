#include "client.h"

#include <stdlib.h>

#include "clock.h"
#include "log.h"

static const double LOCK_RETRY_S = 0.1;

struct client {
    struct client_settings settings;
    struct netconf *session;
    struct capabilities capabilities;
    bool uses_candidate;
    struct event *lock_retry;

    /* The task in progress. */
    enum {
        CLEANING, /* the candidate, so that it can be locked */
        LOCKING,
        WORKING,
        DISCARDING,
        UNLOCKING,
    } stage;
    bool locks, has_cleaned, wants_data;
    double lock_deadline;
    struct bytes operations[2 * EDIT_STEPS];
    size_t count, next;
    struct error refusal; /* its code is 0 if there is none */
};

void edits_free(struct edits *edits)
{
    for (size_t i = 0; i < EDIT_STEPS; i++)
        free(edits->steps[i].data);
    *edits = (struct edits){0};
}

static const char *target(const struct client *client)
{
    return client->uses_candidate ? "<target><candidate/></target>" : "<target><running/></target>";
}

static void ask(struct client *client, const char *opening, const char *body, const char *closing)
{
    struct bytes operation = {0};
    xml_put(&operation, opening);
    xml_put(&operation, body);
    xml_put(&operation, closing);
    netconf_request(client->session, &operation);
    free(operation.data);
}

static void forget_task(struct client *client)
{
    while (client->count) {
        free(client->operations[--client->count].data);
        client->operations[client->count] = (struct bytes){0};
    }
    event_del(client->lock_retry);
}

void client_close(struct client *client)
{
    netconf_close(client->session);
    forget_task(client);
}

static void on_lost(void *context, const struct error *cause)
{
    struct client *client = context;
    client_close(client);
    client->settings.on_lost(client->settings.context, cause);
}

static void finish(struct client *client)
{
    struct error refusal = client->refusal;
    forget_task(client);
    client->settings.on_done(client->settings.context, refusal.code ? &refusal : NULL);
}

static void lock(struct client *client)
{
    client->stage = LOCKING;
    ask(client, "<lock>", target(client), "</lock>");
}

static void on_lock_retry(evutil_socket_t fd, short what, void *client)
{
    (void)fd;
    (void)what;
    lock(client);
}

static void end_task(struct client *client)
{
    if (!client->locks) {
        finish(client);
        return;
    }
    client->stage = UNLOCKING;
    ask(client, "<unlock>", target(client), "</unlock>");
}

static void work(struct client *client)
{
    client->stage = WORKING;
    if (client->next < client->count)
        netconf_request(client->session, &client->operations[client->next++]);
    else
        end_task(client);
}

/* Some servers keep the edits of a session that has died, and then nobody can lock the candidate.
 */
static void take_denied_lock(struct client *client, const struct reply *reply)
{
    if (client->uses_candidate && !reply->held_by_other && !client->has_cleaned) {
        log_info("device %s: discarding the uncommitted changes that nobody has a lock for",
                 client->settings.name);
        client->has_cleaned = true;
        client->stage = CLEANING;
        ask(client, "<discard-changes/>", "", "");
    } else if (clock_seconds() < client->lock_deadline) {
        timer_start(client->lock_retry, LOCK_RETRY_S);
    } else {
        struct error cause = reply->refusal;
        error_prefix(&cause, "it cannot be locked");
        on_lost(client, &cause);
    }
}

static void take_result(struct client *client, const struct reply *reply)
{
    if (reply->refused)
        client->refusal = reply->refusal;
    else if (client->wants_data && !reply->data)
        error_set(&client->refusal, ERROR_MALFORMED, "its reply has no data");
    else if (client->wants_data)
        client->settings.on_data(client->settings.context, reply->data);

    if (!client->refusal.code) {
        work(client);
    } else if (client->uses_candidate && !client->wants_data) {
        client->stage = DISCARDING;
        ask(client, "<discard-changes/>", "", "");
    } else {
        end_task(client);
    }
}

static void on_reply(void *context, const struct reply *reply)
{
    struct client *client = context;
    if (client->locks && !client->settings.may_change(client->settings.context)) {
        on_lost(client, &(struct error){ERROR_UNAVAILABLE,
                                        .message = "this daemon is not sure that it leads"});
    } else if (client->stage == CLEANING) {
        lock(client);
    } else if (client->stage == WORKING) {
        take_result(client, reply);
    } else if (client->stage == LOCKING && reply->refused) {
        take_denied_lock(client, reply);
    } else if (client->stage == LOCKING) {
        work(client);
    } else if (reply->refused) { /* only the end of the session is sure to let go */
        struct error cause = reply->refusal;
        error_prefix(&cause, "it does not %s", client->stage == UNLOCKING ? "unlock" : "discard");
        on_lost(client, &cause);
    } else if (client->stage == DISCARDING) {
        end_task(client);
    } else {
        finish(client);
    }
}

static void on_open(void *context, const struct capabilities *capabilities)
{
    struct client *client = context;
    enum datastore_choice choice = client->settings.datastore;
    client->capabilities = *capabilities;
    client->uses_candidate =
        choice == DATASTORE_CANDIDATE || (choice == DATASTORE_AUTO && capabilities->candidate);
    if (client->uses_candidate ? capabilities->candidate : capabilities->writable_running) {
        client->settings.on_open(client->settings.context);
        return;
    }
    struct error cause;
    error_set(&cause, ERROR_UNSUPPORTED, "it does not let its %s datastore be edited",
              client->uses_candidate ? "candidate" : "running");
    on_lost(client, &cause);
}

struct client *client_create(const struct client_settings *settings)
{
    struct client *client = xcalloc(1, sizeof *client);
    client->settings = *settings;
    client->session = netconf_create(&(struct netconf_settings){
        settings->base, settings->login, settings->timeout_s, on_open, on_reply, on_lost, client});
    client->lock_retry = must(evtimer_new(settings->base, on_lock_retry, client));
    return client;
}

void client_destroy(struct client *client)
{
    forget_task(client);
    netconf_destroy(client->session);
    event_free(client->lock_retry);
    free(client);
}

void client_open(struct client *client)
{
    netconf_open(client->session);
}

static void begin_task(struct client *client)
{
    client->next = 0;
    client->refusal.code = 0;
    client->has_cleaned = false;
    client->lock_deadline = clock_seconds() + client->settings.timeout_s;
    if (client->locks)
        lock(client);
    else
        work(client);
}

void client_read(struct client *client, enum client_reading reading, const char *filter)
{
    struct bytes *out = &client->operations[client->count++];
    xml_put(out, reading == READ_STATE ? "<get>" : "<get-config><source><running/></source>");
    xml_put(out, "<filter type=\"subtree\">");
    xml_put(out, filter);
    xml_put(out, reading == READ_STATE ? "</filter></get>" : "</filter></get-config>");
    client->locks = reading == READ_SETTLED_CONFIGURATION;
    client->wants_data = true;
    begin_task(client);
}

void client_edit(struct client *client, const struct edits *edits)
{
    for (const struct bytes *step = edits->steps; step < edits->steps + EDIT_STEPS; step++) {
        if (!step->size)
            continue;
        struct bytes *out = &client->operations[client->count++];
        xml_put(out, "<edit-config>");
        xml_put(out, target(client));
        if (client->capabilities.rollback_on_error)
            xml_put(out, "<error-option>rollback-on-error</error-option>");
        xml_put(out, "<config>");
        bytes_put(out, step->data, step->size);
        xml_put(out, "</config></edit-config>");
        if (client->uses_candidate)
            xml_put(&client->operations[client->count++], "<commit/>");
    }
    client->locks = true;
    client->wants_data = false;
    begin_task(client);
}

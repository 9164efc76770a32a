/* Like client.c, this file goes into users' programs. */
#include <lightpath/client.h>

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client_clock.h"

#define REQUEST(name) LIGHTPATH__REQUEST__OPERATION_##name
#define CODE(name) LIGHTPATH__ERROR__CODE__##name

enum {
    DEFAULT_PATIENCE_MS = 5000,
    PROBE_MS = 1000,        /* for one of several daemons to say what it is */
    ONLY_DAEMON_MS = 20000, /* for the only one to accept a connection */
    PAUSE_US = 25000,
};

struct lp_failover {
    char *text; /* the addresses, each ended by a NUL */
    const char *addresses[LP_FAILOVER_MOST_ADDRESSES];
    size_t count;
    lp_connector *connect;
    void *context;
    const Lightpath__Login *login;
    int patience_ms;

    struct lp_client *client; /* or NULL */
    size_t current;           /* its address; or else the first one to try */

    /* An error that is not a daemon's own reply. */
    Lightpath__Reply reply;
    Lightpath__Error error;
    char message[2048];
};

__attribute__((format(printf, 3, 4))) static const Lightpath__Reply *
make_error(struct lp_failover *failover, Lightpath__Error__Code code, const char *format, ...)
{
    char message[sizeof failover->message]; /* the arguments may point to the old one */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(failover->message, message, sizeof message);
    lightpath__error__init(&failover->error);
    failover->error.code = code;
    failover->error.message = failover->message;
    lightpath__reply__init(&failover->reply);
    failover->reply.result_case = LIGHTPATH__REPLY__RESULT_ERROR;
    failover->reply.error = &failover->error;
    return &failover->reply;
}

static bool has_code(const Lightpath__Reply *reply, Lightpath__Error__Code code)
{
    return reply->result_case == LIGHTPATH__REPLY__RESULT_ERROR && reply->error->code == code;
}

struct lp_failover *lp_failover_create(const char *addresses, lp_connector *connect, void *context)
{
    struct lp_failover *failover = calloc(1, sizeof *failover);
    if (!addresses)
        addresses = getenv("LIGHTPATH_SOCKET");
    char *rest = addresses && *addresses ? strdup(addresses) : NULL;
    if (!failover || (addresses && *addresses && !rest)) {
        free(failover);
        free(rest);
        return NULL;
    }
    *failover = (struct lp_failover){rest, .connect = connect, .context = context,
                                     .patience_ms = DEFAULT_PATIENCE_MS};
    if (!rest || access(rest, F_OK) == 0) { /* a socket may have a comma in its path */
        failover->addresses[failover->count++] = rest;
        return failover;
    }
    for (const char *address; (address = strsep(&rest, ",")); failover->count++) {
        if (failover->count < LP_FAILOVER_MOST_ADDRESSES)
            failover->addresses[failover->count] = address;
    }
    return failover;
}

void lp_failover_close(struct lp_failover *failover)
{
    if (!failover)
        return;
    lp_client_close(failover->client);
    free(failover->text);
    free(failover);
}

void lp_failover_set_login(struct lp_failover *failover, const Lightpath__Login *login)
{
    failover->login = login;
}

void lp_failover_set_patience(struct lp_failover *failover, int milliseconds)
{
    failover->patience_ms = milliseconds;
}

size_t lp_failover_count(const struct lp_failover *failover)
{
    return failover->count;
}

struct lp_client *lp_failover_client(const struct lp_failover *failover)
{
    return failover->client;
}

void lp_failover_leave(struct lp_failover *failover)
{
    if (failover->client)
        failover->current = (failover->current + 1) % failover->count;
    lp_client_close(failover->client);
    failover->client = NULL;
}

static bool only_reads(const Lightpath__Request *request)
{
    switch (request->operation_case) {
    case REQUEST(SETUP):
        return request->setup->dry_run;
    case REQUEST(DEFRAGMENT):
        return request->defragment->dry_run;
    case REQUEST(RECONFIGURE):
        return request->reconfigure->dry_run;
    case REQUEST(BATCH):
        return request->batch->dry_run;
    case REQUEST(FREE_SLOTS):
    case REQUEST(GET):
    case REQUEST(LIST):
    case REQUEST(STATUS):
    case REQUEST(ALGORITHMS):
    case REQUEST(SUBSCRIBE):
    case REQUEST(NETWORK):
    case REQUEST(HISTORY):
    case REQUEST(EXPORT_STATE):
    case REQUEST(DEVICES):
    case REQUEST(CLUSTER):
        return true;
    default:
        return false;
    }
}

bool lp_request_is_repeatable(const Lightpath__Request *request)
{
    switch (request->operation_case) {
    case REQUEST(SETUP):
        return request->setup->dry_run || (request->setup->name && *request->setup->name);
    case REQUEST(RESIZE):
    case REQUEST(EDIT):
    case REQUEST(FAULT):
    case REQUEST(CUT):
    case REQUEST(REPAIR):
        return true;
    default:
        return only_reads(request);
    }
}

/* Waits for the reply to the request `id`, for up to `timeout_ms` unless that is -1. */
static const Lightpath__Reply *await_reply(struct lp_client *client, uint64_t id, int timeout_ms)
{
    int64_t deadline = now_ms() + timeout_ms;
    for (int left = timeout_ms; !lp_client_error(client);) {
        const Lightpath__Reply *reply = lp_client_receive(client, left);
        if (reply && (reply->id == id || reply->id == 0))
            return reply;
        if (timeout_ms >= 0 && (left = (int)(deadline - now_ms())) <= 0)
            break;
    }
    return NULL;
}

/* Returns the reply, or NULL having made an error. */
static const Lightpath__Reply *ask(struct lp_failover *failover, struct lp_client *client,
                                   const char *address, Lightpath__Request *request)
{
    lp_client_send(client, request);
    const Lightpath__Reply *reply =
        await_reply(client, request->id, failover->count > 1 ? PROBE_MS : -1);
    const char *trouble = lp_client_error(client);
    if (reply && reply->result_case != LIGHTPATH__REPLY__RESULT_ERROR)
        return reply;
    if (reply)
        make_error(failover, reply->error->code, "%s", reply->error->message);
    else if (trouble)
        make_error(failover, CODE(UNAVAILABLE), "%s", trouble);
    else
        make_error(failover, CODE(UNAVAILABLE), "lightpathd at %s does not answer", address);
    return NULL;
}

/* Returns a client that has logged in, or NULL having made an error. */
static struct lp_client *open_client(struct lp_failover *failover, const char *address)
{
    bool is_remote = address && (!strncmp(address, "tcp://", 6) || !strncmp(address, "tls://", 6));
    char trouble[1024] = "out of memory";
    struct lp_client *client = NULL;
    if (!is_remote)
        client = lp_client_connect(address);
    else if (failover->connect)
        client = failover->connect(failover->context, address,
                                   failover->count > 1 ? PROBE_MS : ONLY_DAEMON_MS, trouble,
                                   sizeof trouble);
    else
        snprintf(trouble, sizeof trouble, "this program has no connector for %s", address);

    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = REQUEST(LOGIN);
    request.login = (Lightpath__Login *)failover->login;
    if (!client || lp_client_error(client))
        make_error(failover, CODE(UNAVAILABLE), "%s", client ? lp_client_error(client) : trouble);
    else if (!is_remote || !failover->login || ask(failover, client, address, &request))
        return client;
    lp_client_close(client);
    return NULL;
}

/* A daemon that has answered. */
struct candidate {
    struct lp_client *client; /* or NULL */
    size_t index;
    bool leads, knows_leader;
    uint64_t sequence;
};

static struct candidate probe(struct lp_failover *failover, size_t index)
{
    struct lp_client *client = open_client(failover, failover->addresses[index]);
    Lightpath__GetStatus body = LIGHTPATH__GET_STATUS__INIT;
    Lightpath__Request request = LIGHTPATH__REQUEST__INIT;
    request.operation_case = REQUEST(STATUS);
    request.status = &body;
    const Lightpath__Reply *reply =
        client ? ask(failover, client, failover->addresses[index], &request) : NULL;
    if (reply && reply->result_case == LIGHTPATH__REPLY__RESULT_STATUS)
        return (struct candidate){client, index,
                                  reply->status->role == LIGHTPATH__MEMBER__ROLE__LEADER,
                                  *reply->status->leader, reply->status->sequence};
    lp_client_close(client);
    return (struct candidate){0};
}

/* Finds the leader, or else the standby that knows most, among `count` addresses from `first`. If
 * it finds neither it has made an error. */
static struct candidate search(struct lp_failover *failover, size_t first, size_t count)
{
    struct candidate best = {0};
    char troubles[sizeof failover->message] = "";
    for (size_t i = 0; i < count && !best.leads; i++) {
        size_t index = first + i;
        struct candidate found =
            probe(failover, index < failover->count ? index : index - failover->count);
        if (!found.client && !best.client && has_code(&failover->reply, CODE(DENIED)))
            return best;
        size_t used = strlen(troubles);
        if (!found.client)
            snprintf(troubles + used, sizeof troubles - used, "%s%.600s", used ? "; and " : "",
                     failover->message);
        bool better =
            found.client && (!best.client || found.leads || found.sequence > best.sequence);
        lp_client_close(better ? best.client : found.client);
        if (better)
            best = found;
    }
    if (!best.client)
        make_error(failover, CODE(UNAVAILABLE), "%s", troubles);
    return best;
}

static void settle_on(struct lp_failover *failover, struct candidate candidate)
{
    lp_client_close(failover->client);
    failover->client = candidate.client;
    failover->current = candidate.index;
}

static bool ensure_client(struct lp_failover *failover)
{
    /* A close that is seen before a request is sent leaves no doubt about that request. */
    while (failover->client && failover->count > 1 && lp_client_receive(failover->client, 0))
        continue;
    if (failover->client && lp_client_error(failover->client))
        lp_failover_leave(failover);
    if (failover->client)
        return true;
    if (failover->count == 1) {
        failover->client = open_client(failover, failover->addresses[0]);
    } else {
        struct candidate found = search(failover, failover->current, failover->count);
        if (found.client)
            settle_on(failover, found);
    }
    return failover->client != NULL;
}

/* A lost machine closes no connection, while a leader may be slow for good reasons. So this waits
 * until another daemon leads, or until the others have known of no leader for too long. */
static const Lightpath__Reply *attempt(struct lp_failover *failover, Lightpath__Request *request)
{
    struct lp_client *client = failover->client;
    Lightpath__Error__Code lost = only_reads(request) ? CODE(UNAVAILABLE) : CODE(OUTCOME_UNKNOWN);
    if (!lp_client_send(client, request))
        return make_error(failover, CODE(LIMIT), "%s", lp_client_error(client));
    const Lightpath__Reply *reply =
        await_reply(client, request->id, failover->count > 1 ? PROBE_MS : -1);
    for (int64_t deadline = now_ms() + failover->patience_ms; !reply && !lp_client_error(client);) {
        struct candidate other = search(failover, failover->current + 1, failover->count - 1);
        if (other.knows_leader)
            deadline = now_ms() + failover->patience_ms;
        reply = await_reply(client, request->id, other.leads ? 0 : PROBE_MS / 10);
        if (!reply && (other.leads || now_ms() > deadline)) {
            const char *silent = failover->addresses[failover->current];
            lp_failover_leave(failover);
            if (other.client)
                settle_on(failover, other);
            return make_error(failover, lost, "lightpathd at %s has not answered", silent);
        }
        lp_client_close(other.client);
    }
    return reply ? reply : make_error(failover, lost, "%s", lp_client_error(client));
}

const Lightpath__Reply *lp_failover_call(struct lp_failover *failover, Lightpath__Request *request)
{
    if (failover->count > LP_FAILOVER_MOST_ADDRESSES)
        return make_error(failover, CODE(LIMIT), "there are more than the limit of %d addresses",
                          LP_FAILOVER_MOST_ADDRESSES);
    bool in_doubt = false;
    for (int64_t deadline = now_ms() + failover->patience_ms;; usleep(PAUSE_US)) {
        const Lightpath__Reply *reply =
            ensure_client(failover) ? attempt(failover, request) : &failover->reply;
        bool unknown = has_code(reply, CODE(OUTCOME_UNKNOWN));
        bool refused = has_code(reply, CODE(NOT_LEADER)) || has_code(reply, CODE(UNAVAILABLE));
        refused |= in_doubt && has_code(reply, CODE(DENIED));
        if (failover->count == 1 || (!unknown && !refused))
            return reply;
        in_doubt |= unknown && !only_reads(request);
        if (in_doubt && (!lp_request_is_repeatable(request) || now_ms() > deadline))
            return make_error(failover, CODE(OUTCOME_UNKNOWN),
                              "the request may or may not have taken effect: %s",
                              reply->error->message);
        if (now_ms() > deadline)
            return reply;
        if (reply != &failover->reply) /* else it has moved on, or will */
            lp_failover_leave(failover);
    }
}

/* What the commands that talk to the daemon share. */
#pragma once

#include <lightpath/client.h>

#include "describe.h"
#include "options.h"

/* Zero it, and parse REMOTE_OPTIONS into it. It connects on first use. */
struct remote {
    const char *socket;
    bool json, wait;
    struct lp_failover *daemons;
    struct lp_client *client; /* the connection that answered the last call */
    struct arena arena;
    struct error error;
};

/* clang-format off */
#define SOCKET_OPTION(remote)                                                                      \
    {"socket", "PATH", "the daemon's socket or tls://HOST:PORT, or a cluster's with commas "       \
                       "(default $LIGHTPATH_SOCKET)",                                              \
     .text = &(remote).socket}
#define REMOTE_OPTIONS(remote)                                                                     \
    SOCKET_OPTION(remote),                                                                         \
    {"json", NULL, "print JSON", .flag = &(remote).json}
/* clang-format on */

/* Sends a request whose `operation` has the message `body`, or an empty one for NULL. Returns a
 * reply that is not an Error, valid until the next call, or NULL with remote->error set. */
const Lightpath__Reply *remote_call(struct remote *remote,
                                    Lightpath__Request__OperationCase operation, void *body);

/* Calls `visit` for each lightpath, a page at a time. It must not use the connection. */
bool remote_each_lightpath(struct remote *remote,
                           void (*visit)(const Lightpath__Lightpath *, void *context),
                           void *context);

/* The same for those that pass the filters of `list`. */
bool remote_each_matching(struct remote *remote, Lightpath__List list,
                          void (*visit)(const Lightpath__Lightpath *, void *context),
                          void *context);

/* The daemon's network, for the caller to destroy. Sets `*all`, unless that is NULL, to the reply.
 */
struct network *remote_fetch_network(struct remote *remote, const Lightpath__Network **all);

/* Builds a message from `fields`, which it releases, as message_from_json does. A mistake is blamed
 * on the command line. The message lasts as long as `remote`. */
void *remote_message(struct remote *remote, const ProtobufCMessageDescriptor *type, json_t *fields);

/* Sets a member of `fields` from the command line, unless it was not given. */
void remote_put(json_t *fields, const char *key, const char *text);
void remote_put_list(json_t *fields, const char *key, const struct words *words);

/* Sets remote->error from an Error reply, or from the connection for NULL. Returns false. */
bool remote_fail(struct remote *remote, const Lightpath__Error *error);

/* Reads ID|NAME. The selector borrows `word`. */
bool remote_selector(struct remote *remote, const char *word, Lightpath__Selector *selector);

/* Closes the connection, and returns the exit status, having printed the error unless `ok`. */
int remote_finish(struct remote *remote, bool ok);

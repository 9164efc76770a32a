/* What the commands that talk to the daemon share. */
#pragma once

#include <lightpath/client.h>

#include "options.h"

/* Zero it, and parse REMOTE_OPTIONS into it. It connects on first use. */
struct remote {
    const char *socket;
    bool json;
    struct lp_client *client;
    struct error error;
};

/* clang-format off */
#define REMOTE_OPTIONS(remote)                                                                     \
    {"socket", "PATH", "the daemon's socket (default $LIGHTPATH_SOCKET, or the daemon's default)", \
     .text = &(remote).socket},                                                                    \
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

/* Sets remote->error from an Error reply, or from the connection for NULL. Returns false. */
bool remote_fail(struct remote *remote, const Lightpath__Error *error);

/* Reads ID|NAME. The selector borrows `word`. */
bool remote_selector(struct remote *remote, const char *word, Lightpath__Selector *selector);

/* Closes the connection, and returns the exit status, having printed the error unless `ok`. */
int remote_finish(struct remote *remote, bool ok);

/* What setup, resize and edit share. */
#pragma once

#include "remote.h"

/* clang-format off */
#define WAIT_OPTION(remote)                                                                        \
    {"wait", NULL, "wait until the devices have it; fail if they refuse", .flag = &(remote).wait}
/* clang-format on */

/* Sends the request, unless `body` is NULL because of an error. Prints the decision, and returns
 * the exit status as remote_finish does. */
int decide_and_print(struct remote *remote, Lightpath__Request__OperationCase operation,
                     void *body);

/* What the commands that change the network share. Each of these sends one request, prints its
 * answer, releases `fields` and returns the exit status. */
#pragma once

#include "remote.h"

/* `fields` are those of a Fault. */
int changes_set_fault(struct remote *remote, json_t *fields, bool down);

/* For the requests that are answered with Changed. `done` is like "added link". */
int changes_send(struct remote *remote, Lightpath__Request__OperationCase operation, json_t *fields,
                 const char *done);

/* Exits with EXIT_USAGE unless the action has from `least` to `most` operands after it. */
void changes_expect(const struct words *operands, size_t least, size_t most, const char *expected);

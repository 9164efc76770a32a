/* The engine's objects as API messages. Messages are built in `arena`, and borrow the strings of
 * what they describe. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "engine.h"
#include "lightpath.h"
#include "message.h"

Lightpath__Lightpath *describe_lightpath(struct arena *arena, const struct engine *engine,
                                         const struct lightpath *lightpath);

/* Adds the quality of each link to the description of `channel`, if there is one. */
void describe_links(struct arena *arena, const struct engine *engine, const struct channel *channel,
                    Lightpath__Channel *message);

/* Describes the engine's last decision, which had `outcome` and was a refusal. */
Lightpath__Blocked *describe_refusal(struct arena *arena, const struct engine *engine,
                                     enum outcome outcome);

Lightpath__Error *describe_error(struct arena *arena, const struct error *error);
Lightpath__Algorithms *describe_algorithms(struct arena *arena, const struct catalog *catalog);

/* `down` is by link. */
Lightpath__Network *describe_network(struct arena *arena, const struct engine *engine,
                                     const bool *down);
Lightpath__Fault *describe_fault(struct arena *arena, const struct fault *fault);
Lightpath__Reservation *describe_reservation(struct arena *arena, const struct network *network,
                                             const struct reservation *reservation);

/* The type of the message that goes with `operation`. */
const ProtobufCMessageDescriptor *describe_operation(Lightpath__Request__OperationCase operation);

/* A request with the message `body`, or with an empty one for NULL. */
Lightpath__Request *describe_request(struct arena *arena,
                                     Lightpath__Request__OperationCase operation, void *body);

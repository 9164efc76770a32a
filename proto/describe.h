/* The control's objects as API messages. Messages are built in `arena`. They have copies of a
 * lightpath's own text, and borrow all other strings. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "control.h"
#include "message.h"

Lightpath__Lightpath__State describe_state(enum lightpath_state state);
Lightpath__Lightpath *describe_lightpath(struct arena *arena, const struct engine *engine,
                                         const struct lightpath *lightpath);

/* The same with the quality of each link. */
Lightpath__Lightpath *describe_lightpath_in_full(struct arena *arena, const struct engine *engine,
                                                 const struct lightpath *lightpath);

/* About the size of a description, in hops. */
size_t describe_weight(const Lightpath__Lightpath *message);

/* The other way: what `setup` asks for, which borrows from it. It leaves out the lease, which
 * takes a clock. Fails if an end is unknown. */
bool describe_read_setup(struct arena *arena, const struct network *network,
                         const Lightpath__Setup *setup, struct intent *intent, struct error *error);

/* Describes the control's last command, which was blocked with `outcome`. */
Lightpath__Blocked *describe_refusal(struct arena *arena, const struct control *control,
                                     enum outcome outcome);

Lightpath__Error *describe_error(struct arena *arena, const struct error *error);
Lightpath__Algorithms *describe_algorithms(struct arena *arena, const struct catalog *catalog);

/* `down` is by link. */
Lightpath__Network *describe_network(struct arena *arena, const struct engine *engine,
                                     const bool *down);
/* Those that the control has planned. */
Lightpath__Move **describe_moves(struct arena *arena, const struct control *control, size_t *count);

Lightpath__Node *describe_node(struct arena *arena, const struct engine *engine, uint32_t index);
Lightpath__Fibre *describe_fibre(struct arena *arena, const struct engine *engine, uint32_t fibre,
                                 const bool *down);
Lightpath__Fault *describe_fault(struct arena *arena, const struct fault *fault);
Lightpath__Reservation *describe_reservation(struct arena *arena, const struct network *network,
                                             const struct reservation *reservation);

Lightpath__Event__Kind describe_event_kind(enum change_kind kind);

/* The change numbered `sequence`, which `control` has not yet forgotten. */
Lightpath__Event *describe_event(struct arena *arena, const struct control *control,
                                 const struct change *change, uint64_t sequence, int64_t time_ms);

/* A reply to the request `id`, whose `result` is a message of the type that goes with `kind`. */
Lightpath__Reply *describe_reply(struct arena *arena, uint64_t id,
                                 Lightpath__Reply__ResultCase kind, void *result);
Lightpath__Reply *describe_failure(struct arena *arena, uint64_t id, const struct error *error);

/* The type of the message that goes with `operation`. */
const ProtobufCMessageDescriptor *describe_operation(Lightpath__Request__OperationCase operation);

/* A request with the message `body`, or with an empty one for NULL. */
Lightpath__Request *describe_request(struct arena *arena,
                                     Lightpath__Request__OperationCase operation, void *body);

/* The engine's objects as API messages. Messages are built in `arena`, and borrow the strings of
 * what they describe. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "arena.h"
#include "engine.h"
#include "lightpath.h"

/* Returns a message of the given type with every field at its default. */
void *message_create(struct arena *arena, const ProtobufCMessageDescriptor *type);

/* Returns room for the `count` entries of a repeated message or string field. */
void *message_array(struct arena *arena, size_t count);

/* Copies text that may not be UTF-8, such as a path, so that any client can parse it. */
char *message_text(struct arena *arena, const char *text);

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
Lightpath__Network *describe_network(struct arena *arena, const struct engine *engine);

/* Between structures with a table of fields and the API's messages that have fields of the same
 * names. An optional index is the one member of a oneof. */
#pragma once

#include "fields.h"
#include "message.h"

/* The structure borrows the message's text. NULL gives NULL. */
void *message_to_fields(struct arena *arena, const struct field_table *table, const void *message);

/* The message has copies of the structure's text. NULL gives NULL. */
void *message_from_fields(struct arena *arena, const ProtobufCMessageDescriptor *type,
                          const struct field_table *table, const void *object);

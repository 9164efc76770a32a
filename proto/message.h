/* Protobuf messages of any type: building them in an arena, and converting them to and from JSON.
 */
#pragma once

#include <jansson.h>
#include <protobuf-c/protobuf-c.h>

#include "arena.h"
#include "error.h"

/* Returns a message of the given type with every field at its default. */
void *message_create(struct arena *arena, const ProtobufCMessageDescriptor *type);

/* Returns room for the `count` entries of a repeated message or string field. */
void *message_array(struct arena *arena, size_t count);

/* Copies text in UTF-8. NULL gives the empty text. */
char *message_copy_text(struct arena *arena, const char *text);

/* In a message, empty text stands for none. */
static inline const char *message_text_or_null(const char *text)
{
    return *text ? text : NULL;
}

/* Copies text that may not be UTF-8, such as a path, so that any client can parse it. */
char *message_text(struct arena *arena, const char *text);

/* Returns an object whose keys are the names of the fields, with enums in lower case. Empty text,
 * empty lists and unspecified enums are left out, and so are zero and false unless `zeros`. */
json_t *message_to_json(const ProtobufCMessage *message, bool zeros);

/* The reverse, for messages without enums. Keys may have "-" for "_", and numbers may be quoted. */
void *message_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type,
                        const json_t *object, struct error *error);

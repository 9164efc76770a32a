/* Unpacking requests from clients that we do not trust. protobuf-c alone would give no cause for a
 * malformed message, pass over unknown fields, cut a string at a NUL and accept broken UTF-8. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "arena.h"
#include "error.h"

enum {
    REQUEST_MAX_REPEATS = 100000, /* entries of a repeated field, such as the changes of a batch */
    REQUEST_MAX_FIELDS = 3000000,
};

/* Unpacks a request into `arena`. Sets `*id` if it could be read, also on failure. */
const Lightpath__Request *request_parse(struct arena *arena, const uint8_t *bytes, size_t size,
                                        uint64_t *id, struct error *error);

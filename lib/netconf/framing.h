/* The two ways in which NETCONF over SSH marks off its messages, by RFC 6242. */
#pragma once

#include "bytes.h"
#include "error.h"

/* Set `most_bytes`, and zero the rest. Set `chunked` between two messages, once both sides have
 * said that they speak NETCONF 1.1. */
struct framing {
    size_t most_bytes; /* of one message */
    bool chunked;
    struct bytes input; /* append what has been received */

    size_t scanned;       /* of the input, in search of the end mark */
    size_t chunk_left;    /* bytes of the current chunk that are still to come */
    struct bytes message; /* as much as has come */
    bool delivered;
};

/* Sets `*message` to the next whole message, or to NULL. It is valid until the next call. After an
 * error the stream makes no more sense. */
bool framing_next(struct framing *framing, const struct bytes **message, struct error *error);

void framing_write(const struct framing *framing, const struct bytes *message, struct bytes *out);

/* The same for a message that comes in pieces, any of which may be empty. */
void framing_write_piece(const struct framing *framing, const void *piece, size_t size,
                         bool is_last, struct bytes *out);

/* Makes it as new. */
void framing_clear(struct framing *framing);

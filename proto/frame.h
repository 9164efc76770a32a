/* The framing of the socket API: a 4-byte big-endian length, then one message. */
#pragma once

#include <protobuf-c/protobuf-c.h>

enum {
    FRAME_HEADER_BYTES = 4,
    FRAME_MAX_REQUEST_BYTES = 16 << 20,
};

static inline size_t frame_length(const uint8_t *header)
{
    return (size_t)header[0] << 24 | (size_t)header[1] << 16 | (size_t)header[2] << 8 | header[3];
}

static inline size_t frame_size(const ProtobufCMessage *message)
{
    return FRAME_HEADER_BYTES + protobuf_c_message_get_packed_size(message);
}

/* Writes frame_size(message) bytes. */
static inline void frame_pack(const ProtobufCMessage *message, uint8_t *out)
{
    size_t length = protobuf_c_message_pack(message, out + FRAME_HEADER_BYTES);
    for (int i = 0; i < FRAME_HEADER_BYTES; i++)
        out[i] = (uint8_t)(length >> (24 - 8 * i));
}

/* Writing values as bytes and reading them back, in a form that is the same on every machine. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "alloc.h"
#include "arena.h"

/* A zeroed buffer is empty. Its owner frees `data`. */
struct bytes {
    uint8_t *data;
    size_t size, capacity;
};

/* Returns room for `size` more bytes, which the caller then counts into the buffer's size. */
static inline uint8_t *bytes_room(struct bytes *out, size_t size)
{
    if (!out->data || out->size + size > out->capacity)
        RESERVE(out->data, out->capacity, out->size + size);
    return out->data + out->size;
}

static inline void bytes_put(struct bytes *out, const void *data, size_t size)
{
    memcpy(bytes_room(out, size), data, size);
    out->size += size;
}

/* Seven bits to a byte, lowest first. */
static inline void bytes_put_number(struct bytes *out, uint64_t number)
{
    uint8_t *at = bytes_room(out, 10);
    for (; number >= 0x80; number >>= 7)
        *at++ = (uint8_t)(number | 0x80);
    *at++ = (uint8_t)number;
    out->size = (size_t)(at - out->data);
}

void bytes_put_signed(struct bytes *out, int64_t number);
void bytes_put_real(struct bytes *out, double number);

/* Accepts NULL, which is read back as NULL. */
void bytes_put_text(struct bytes *out, const char *text);

/* Reads bytes that need not be trusted. What is cut short or out of range reads as zero and sets
 * `broken`, so a caller need only check once, at the end. */
struct reader {
    const uint8_t *at, *end;
    struct arena *arena; /* for what is read */
    bool broken;
};

uint64_t reader_number(struct reader *in, uint64_t most);
int64_t reader_signed(struct reader *in);
double reader_real(struct reader *in);

static inline uint32_t reader_index(struct reader *in)
{
    return (uint32_t)reader_number(in, UINT32_MAX);
}

static inline bool reader_flag(struct reader *in)
{
    return reader_number(in, 1);
}

/* The number of items that follow, each of a byte or more. It is safe to allocate that many. */
uint32_t reader_count(struct reader *in);

/* Text in UTF-8, or NULL. */
char *reader_text(struct reader *in);

/* The same, but never NULL. */
char *reader_name(struct reader *in);

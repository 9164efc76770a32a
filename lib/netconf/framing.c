#include "framing.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

static const char END_MARK[] = "]]>]]>", END_OF_CHUNKS[] = "\n##\n";

enum {
    KEPT_BYTES = 16 << 10, /* of a buffer, for the next message */
    MOST_DIGITS = 10,
};

static void consume(struct bytes *input, size_t size)
{
    if (size)
        memmove(input->data, input->data + size, input->size - size);
    input->size -= size;
}

static bool check_size(const struct framing *framing, uint64_t size, struct error *error)
{
    return size <= framing->most_bytes ||
           fail(error, ERROR_LIMIT, "a message is larger than the limit of %zu MiB",
                framing->most_bytes >> 20);
}

static bool find_end_mark(struct framing *framing, struct error *error)
{
    struct bytes *input = &framing->input;
    size_t mark = strlen(END_MARK);
    if (!input->data || input->size < mark)
        return true;
    const uint8_t *end =
        memmem(input->data + framing->scanned, input->size - framing->scanned, END_MARK, mark);
    framing->scanned = end ? (size_t)(end - input->data) : input->size - mark + 1;
    if (!check_size(framing, framing->scanned, error))
        return false;
    if (end) {
        bytes_put(&framing->message, input->data, framing->scanned);
        consume(input, framing->scanned + mark);
        framing->scanned = 0;
        framing->delivered = true;
    }
    return true;
}

/* Reads "\n#SIZE\n" or the end of the chunks at `*at`, and moves past it if all of it is there. */
static bool read_header(struct framing *framing, size_t *at, struct error *error)
{
    const uint8_t *start = framing->input.data + *at;
    size_t available = framing->input.size - *at, length = 2;
    if (available < strlen(END_OF_CHUNKS))
        return true;
    if (framing->message.size && memcmp(start, END_OF_CHUNKS, strlen(END_OF_CHUNKS)) == 0) {
        *at += strlen(END_OF_CHUNKS);
        framing->delivered = true;
        return true;
    }
    uint64_t size = 0;
    for (; length < available && length < 2 + MOST_DIGITS && isdigit(start[length]); length++)
        size = 10 * size + (uint64_t)(start[length] - '0');
    if (memcmp(start, "\n#", 2) != 0 || !size || (length < available && start[length] != '\n'))
        return fail(error, ERROR_MALFORMED, "a chunk does not begin as RFC 6242 says");
    if (length == available)
        return true;
    *at += length + 1;
    framing->chunk_left = (size_t)size;
    return check_size(framing, framing->message.size + size, error);
}

static bool gather_chunks(struct framing *framing, struct error *error)
{
    struct bytes *input = &framing->input;
    size_t at = 0;
    for (size_t before = SIZE_MAX; at != before && at < input->size && !framing->delivered;) {
        before = at;
        size_t part =
            input->size - at < framing->chunk_left ? input->size - at : framing->chunk_left;
        if (part) {
            bytes_put(&framing->message, input->data + at, part);
            framing->chunk_left -= part;
            at += part;
        } else {
            /* Some servers end the line of their hello. */
            at += !framing->message.size && input->size - at > 1 &&
                  memcmp(input->data + at, "\n\n", 2) == 0;
            if (!read_header(framing, &at, error))
                return false;
        }
    }
    consume(input, at);
    return true;
}

static void shrink(struct bytes *buffer)
{
    if (!buffer->size && buffer->capacity > KEPT_BYTES) {
        free(buffer->data);
        *buffer = (struct bytes){0};
    }
}

bool framing_next(struct framing *framing, const struct bytes **message, struct error *error)
{
    if (framing->delivered)
        framing->message.size = 0;
    framing->delivered = false;
    shrink(&framing->message);
    shrink(&framing->input);
    bool sound = framing->chunked ? gather_chunks(framing, error) : find_end_mark(framing, error);
    *message = sound && framing->delivered ? &framing->message : NULL;
    return sound;
}

void framing_write_piece(const struct framing *framing, const void *piece, size_t size,
                         bool is_last, struct bytes *out)
{
    char header[32] = "";
    if (framing->chunked && size)
        snprintf(header, sizeof header, "\n#%zu\n", size);
    const char *end = framing->chunked ? END_OF_CHUNKS : END_MARK;
    bytes_put(out, header, strlen(header));
    if (size)
        bytes_put(out, piece, size);
    bytes_put(out, end, is_last ? strlen(end) : 0);
}

void framing_write(const struct framing *framing, const struct bytes *message, struct bytes *out)
{
    framing_write_piece(framing, message->data, message->size, true, out);
}

void framing_clear(struct framing *framing)
{
    free(framing->input.data);
    free(framing->message.data);
    *framing = (struct framing){.most_bytes = framing->most_bytes};
}

/* A text file as UTF-8 with "\n" line ends, however it was saved: UTF-8 or UTF-16, with or without
 * a byte-order mark, or Windows-1252. Every reader of users' files starts here. */
#pragma once

#include <stddef.h>

#include "error.h"

enum {
    INPUT_MAX_LINE_BYTES = 1 << 20,
    INPUT_MAX_DOCUMENT_BYTES = 64 << 20,
};

struct input;

/* Opens `path`, or standard input for "-". */
struct input *input_open(const char *path, struct error *error);
void input_close(struct input *input);

/* What messages call the file. */
const char *input_name(const struct input *input);

/* Returns the start of the text, at least 64 KiB if there is as much, without consuming it. Text
 * from this and the next two functions is valid until the next call. */
const char *input_peek(struct input *input, struct error *error);

/* Returns the whole text. */
const char *input_all(struct input *input, struct error *error);

/* The same with another limit than INPUT_MAX_DOCUMENT_BYTES. */
const char *input_all_within(struct input *input, size_t most_mib, struct error *error);

/* Sets `*line` to the next line without its end, or to NULL after the last. */
bool input_line(struct input *input, char **line, struct error *error);

/* The number of the line last returned, from 1. */
size_t input_line_number(const struct input *input);

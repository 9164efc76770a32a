/* Taking a large JSON document apart without building all of it, which would take ten times its
 * size in memory. The parts are only delimited here; json_outline_parse checks them. */
#pragma once

#include "json_text.h"

struct json_span {
    const char *start, *end;
};

/* An object or an array that is being gone through. */
struct json_outline {
    const char *file, *document; /* for messages: its name, and the start of all its text */
    struct json_span rest;
    char closing;
    bool begun;
};

/* Begins on `span`, which must be an object or an array as `opening` says. The outline has its
 * `file` and `document` set. */
bool json_outline_begin(struct json_outline *outline, struct json_span span, char opening,
                        struct error *error);

/* Gives the next element, or for an object also its key, with its quotes. After the last, the
 * value's start is NULL. */
bool json_outline_next(struct json_outline *outline, struct json_span *key, struct json_span *value,
                       struct error *error);

/* Builds one part. The error names the file and the line. */
json_t *json_outline_parse(const struct json_outline *outline, struct json_span span,
                           struct error *error);

/* Puts the file and the line of `at` in front of the error. Returns false. */
bool json_outline_blame(const struct json_outline *outline, const char *at, struct error *error);

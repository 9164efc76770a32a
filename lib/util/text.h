/* Users' text: checking it, showing it safely, and guessing what was meant. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "error.h"

enum {
    NAME_MAX_BYTES = 255
};

bool text_is_utf8(const char *bytes, size_t size);
/* Either may be NULL, which is the same only as NULL. */
bool text_same(const char *a, const char *b);

bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
bool text_is_digits(const char *text);

/* Checks that `name` is 1 to NAME_MAX_BYTES of UTF-8 without control characters. `kind` is for
 * the message, as in "node". */
bool text_check_name(const char *name, const char *kind, struct error *error);

/* Appends to the string in `out`, dropping what does not fit. */
void text_append(char *out, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Appends `item` to a list with commas between its items. */
void text_append_item(char *out, size_t size, const char *item);

/* Removes white space from both ends, in place. Returns the new start. */
char *text_trim(char *text);

/* The number of terminal columns that `text` takes. */
size_t text_columns(const char *text);

/* Finds what a mistyped word was meant to be. Set `typed`, zero the rest, and offer each name. */
struct suggestion {
    const char *typed;
    const char *best;
    size_t distance;
    char phrase[NAME_MAX_BYTES + 32];
};

void suggestion_offer(struct suggestion *suggestion, const char *name);

/* Returns `; did you mean "NAME"?`, or "" if no name was close. */
const char *suggestion_phrase(struct suggestion *suggestion);

/* Finds `text` among `choices`, which end with NULL. The error lists them, and calls the value
 * `what`. */
bool text_choose(const char *text, const char *what, const char *const *choices, unsigned *index,
                 struct error *error);

/* Whether `word` is one of the space-separated `words`, ignoring ASCII case. */
bool text_is_among(const char *word, const char *words);

/* Like 2026-03-01T12:00:00.000Z. */
struct time_text {
    char text[40];
};
struct time_text text_time(int64_t unix_ms);

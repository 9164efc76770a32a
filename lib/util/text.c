#include "text.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <wchar.h>

#include "utf8.h"

bool text_is_utf8(const char *bytes, size_t size)
{
    uint32_t code;
    for (size_t at = 0, length; at < size; at += length) {
        length = utf8_decode(bytes + at, size - at, &code);
        if (!length)
            return false;
    }
    return true;
}

bool text_same(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcmp(text + length - tail, suffix) == 0;
}

bool text_is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

bool text_check_name(const char *name, const char *kind, struct error *error)
{
    if (!*name)
        return fail(error, ERROR_INVALID, "a %s name is empty", kind);
    if (strlen(name) > NAME_MAX_BYTES)
        return fail(error, ERROR_LIMIT, "%s name \"%.40s...\" is longer than the limit of %d bytes",
                    kind, name, NAME_MAX_BYTES);
    for (size_t at = 0, length; name[at]; at += length) {
        length = utf8_printable_length(name + at);
        if (!length)
            return fail(error, ERROR_INVALID,
                        "%s name \"%s\" has a control character or is not UTF-8", kind, name);
    }
    return true;
}

void text_append(char *out, size_t size, const char *format, ...)
{
    size_t used = strlen(out);
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(out + used, size - used, format, arguments);
    va_end(arguments);
}

void text_append_item(char *out, size_t size, const char *item)
{
    text_append(out, size, "%s%s", *out ? ", " : "", item);
}

char *text_trim(char *text)
{
    static const char no_break_space[] = "\u00a0";
    while (isspace((unsigned char)*text) || text_starts_with(text, no_break_space))
        text += isspace((unsigned char)*text) ? 1 : 2;
    for (char *end = text + strlen(text); end > text; *end = '\0') {
        if (isspace((unsigned char)end[-1]))
            end--;
        else if (end - text >= 2 && strcmp(end - 2, no_break_space) == 0)
            end -= 2;
        else
            break;
    }
    return text;
}

size_t text_columns(const char *text)
{
    size_t columns = 0;
    while (*text) {
        uint32_t code;
        size_t length = utf8_decode(text, 4, &code);
        int width = length ? wcwidth((wchar_t)code) : 1;
        columns += width < 0 ? 1 : (size_t)width;
        text += length ? length : 1;
    }
    return columns;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The Levenshtein distance, ignoring ASCII case. `b` has at most NAME_MAX_BYTES. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t row[NAME_MAX_BYTES + 1], length = strlen(b);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            bool same = tolower((unsigned char)*a) == tolower((unsigned char)b[j - 1]);
            size_t best = smaller(diagonal + !same, smaller(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    enum {
        LONGEST_WORD = 64
    };
    size_t length = strnlen(suggestion->typed, LONGEST_WORD + 1);
    size_t tolerance = smaller(length / 3 + (length == 5), 3);
    if (length > LONGEST_WORD || strlen(name) > length + tolerance)
        return;
    size_t distance = edit_distance(suggestion->typed, name);
    if (distance <= tolerance && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}

const char *suggestion_phrase(struct suggestion *suggestion)
{
    if (!suggestion->best)
        return "";
    snprintf(suggestion->phrase, sizeof suggestion->phrase, "; did you mean \"%s\"?",
             suggestion->best);
    return suggestion->phrase;
}

bool text_choose(const char *text, const char *what, const char *const *choices, unsigned *index,
                 struct error *error)
{
    char known[512] = "";
    for (*index = 0; choices[*index]; ++*index) {
        if (strcmp(choices[*index], text) == 0)
            return true;
        text_append_item(known, sizeof known, choices[*index]);
    }
    return fail(error, ERROR_INVALID, "%s must be one of %s, not \"%.60s\"", what, known, text);
}

bool text_is_among(const char *word, const char *words)
{
    size_t wanted = strlen(word);
    for (size_t length; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (length == wanted && strncasecmp(words, word, length) == 0)
            return true;
    }
    return false;
}

struct time_text text_time(int64_t unix_ms)
{
    struct time_text time = {""};
    struct tm parts = {0};
    gmtime_r(&(time_t){unix_ms / 1000}, &parts);
    size_t length = strftime(time.text, sizeof time.text, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(time.text + length, sizeof time.text - length, ".%03dZ", (int)(unix_ms % 1000));
    return time;
}

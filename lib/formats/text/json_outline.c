#include "json_outline.h"

#include <string.h>

static bool is_space(char letter)
{
    return letter == ' ' || letter == '\n' || letter == '\r' || letter == '\t';
}

static void skip_space(struct json_span *rest)
{
    while (rest->start < rest->end && is_space(*rest->start))
        rest->start++;
}

static bool take(struct json_span *rest, char letter)
{
    skip_space(rest);
    bool found = rest->start < rest->end && *rest->start == letter;
    rest->start += found;
    return found;
}

/* Takes all up to the next comma, colon or closing bracket that is not inside something. */
static struct json_span take_value(struct json_span *rest)
{
    skip_space(rest);
    const char *start = rest->start, *at = start;
    bool quoted = false;
    for (size_t depth = 0; at < rest->end; at++) {
        if (quoted && *at == '\\' && at + 1 < rest->end)
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (quoted)
            continue;
        else if (*at == '{' || *at == '[')
            depth++;
        else if (!depth && (*at == ',' || *at == ':' || *at == '}' || *at == ']'))
            break;
        else if (*at == '}' || *at == ']')
            depth--;
    }
    rest->start = at;
    while (at > start && is_space(at[-1]))
        at--;
    return (struct json_span){start, at};
}

bool json_outline_blame(const struct json_outline *outline, const char *at, struct error *error)
{
    size_t line = 1;
    for (const char *letter = outline->document; letter < at; letter++)
        line += *letter == '\n';
    return fail_in(error, "%s:%zu", outline->file, line);
}

static bool expected(const struct json_outline *outline, const char *what, struct error *error)
{
    if (outline->rest.start == outline->rest.end)
        error_set(error, ERROR_INVALID, "the JSON is cut short");
    else
        error_set(error, ERROR_INVALID, "expected %s in the JSON", what);
    return json_outline_blame(outline, outline->rest.start, error);
}

bool json_outline_begin(struct json_outline *outline, struct json_span span, char opening,
                        struct error *error)
{
    outline->rest = span;
    outline->closing = opening == '{' ? '}' : ']';
    outline->begun = false;
    return take(&outline->rest, opening) ||
           expected(outline, opening == '{' ? "an object" : "a list", error);
}

bool json_outline_next(struct json_outline *outline, struct json_span *key, struct json_span *value,
                       struct error *error)
{
    struct json_span *rest = &outline->rest;
    *value = (struct json_span){0};
    if (take(rest, outline->closing)) {
        skip_space(rest);
        return rest->start == rest->end || expected(outline, "nothing more", error);
    }
    if (outline->begun && !take(rest, ','))
        return expected(outline, "a comma", error);
    outline->begun = true;
    if (outline->closing == '}') {
        *key = take_value(rest);
        if (!take(rest, ':'))
            return expected(outline, "a key and a colon", error);
    }
    *value = take_value(rest);
    return (value->start < value->end && rest->start < rest->end) ||
           expected(outline, "a value", error);
}

json_t *json_outline_parse(const struct json_outline *outline, struct json_span span,
                           struct error *error)
{
    json_error_t cause;
    json_t *json = json_loadb(span.start, (size_t)(span.end - span.start),
                              JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &cause);
    if (!json) {
        error_set(error, ERROR_INVALID, "%s", cause.text);
        json_outline_blame(outline, span.start + cause.position, error);
    }
    return json;
}

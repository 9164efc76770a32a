#include "url.h"

#include <event2/http.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"

static const char name_letters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.:";

static char *decode(const char *encoded, struct arena *arena, struct error *error)
{
    size_t size;
    char *decoded = must(evhttp_uridecode(encoded, false, &size));
    char *copy = strlen(decoded) == size && text_is_utf8(decoded, size)
                     ? arena_copy(arena, decoded, size + 1)
                     : NULL;
    if (!copy)
        error_set(error, ERROR_INVALID, "\"%.100s\" in the URL is not text in UTF-8", encoded);
    free(decoded);
    return copy;
}

/* Splits first, and then decodes, so that a key can hold any character. */
static bool parse_step(struct step *step, char *text, struct arena *arena, struct error *error)
{
    step->name = decode(strsep(&text, "="), arena, error);
    if (!step->name)
        return false;
    if (!*step->name || strlen(step->name) > 100 || step->name[strspn(step->name, name_letters)])
        return fail(error, ERROR_INVALID, "\"%.100s\" is not the name of a node", step->name);
    while (text) {
        if (step->key_count == RESOURCE_MAX_KEYS)
            return fail(error, ERROR_INVALID, "%s has too many keys; write a comma in one as %%2C",
                        step->name);
        if (!(step->keys[step->key_count++] = decode(strsep(&text, ","), arena, error)))
            return false;
    }
    return true;
}

/* Parses `a;b/c;d(e;f)` into `into`, and moves `*at` past it. */
static bool parse_fields(const char **at, json_t *into, unsigned nesting);

static bool parse_field(const char **at, json_t *into, unsigned nesting)
{
    char word[128];
    size_t length = strspn(*at, name_letters);
    if (!length || length >= sizeof word || nesting > RESOURCE_MAX_STEPS)
        return false;
    snprintf(word, sizeof word, "%.*s", (int)length, *at);
    const char *name = known_local_name(word);
    char next = *(*at += length);
    if (next != '/' && next != '(')
        return json_object_set_new(into, name, json_true()) == 0;
    if (!json_object_get(into, name))
        json_object_set_new(into, name, json_object());
    /* Below what is wanted whole, nothing need be noted. */
    json_t *below = json_is_true(json_object_get(into, name))
                        ? json_object()
                        : json_incref(json_object_get(into, name));
    ++*at;
    bool ok = next == '/' ? parse_field(at, below, nesting + 1)
                          : parse_fields(at, below, nesting + 1) && **at == ')';
    *at += ok && next == '(';
    json_decref(below);
    return ok;
}

static bool parse_fields(const char **at, json_t *into, unsigned nesting)
{
    bool ok = parse_field(at, into, nesting);
    while (ok && **at == ';') {
        ++*at;
        ok = parse_field(at, into, nesting);
    }
    return ok;
}

static bool parse_parameter(struct filter *filter, const char *name, const char *value,
                            unsigned *seen, struct error *error)
{
    enum {
        DEPTH,
        CONTENT,
        FIELDS,
        DEFAULTS
    };
    unsigned which, content = 0;
    uint64_t depth = 0;
    if (!text_choose(name, "a query parameter",
                     (const char *[]){"depth", "content", "fields", "with-defaults", NULL}, &which,
                     error))
        return false;
    if (*seen & 1U << which)
        return fail(error, ERROR_INVALID, "%s is given twice", name);
    *seen |= 1U << which;
    if (which == FIELDS) {
        const char *at = value;
        return (parse_fields(&at, filter->fields = json_object(), 0) && !*at) ||
               fail(error, ERROR_INVALID, "fields \"%.200s\" is not like a;b/c;d(e;f)", value);
    }
    if (which == DEFAULTS) {
        unsigned trims = 0;
        bool ok =
            text_choose(value, name, (const char *[]){"report-all", "trim", NULL}, &trims, error);
        filter->trims_defaults = trims;
        return ok;
    }
    bool ok = which == CONTENT
                  ? text_choose(value, name, (const char *[]){"all", "config", "nonconfig", NULL},
                                &content, error)
                  : strcmp(value, "unbounded") == 0 ||
                        number_parse_whole(value, name, 1, UINT16_MAX, &depth, error);
    filter->content |= content;
    filter->depth |= (unsigned)depth;
    return ok;
}

bool url_parse(struct resource *resource, const char *path, const char *query, struct arena *arena,
               struct error *error)
{
    path += *path == '/';
    for (char *rest = arena_copy(arena, path, strlen(path) + 1); rest && *rest;) {
        if (resource->step_count == RESOURCE_MAX_STEPS)
            return fail(error, ERROR_NOT_FOUND, "no resource lies that deep");
        if (!parse_step(&resource->steps[resource->step_count++], strsep(&rest, "/"), arena, error))
            return false;
    }
    unsigned seen = 0;
    for (char *rest = query && *query ? arena_copy(arena, query, strlen(query) + 1) : NULL; rest;) {
        char *value = strsep(&rest, "&"), *name = strsep(&value, "=");
        if (!(value = decode(value ? value : "", arena, error)) ||
            !parse_parameter(&resource->filter, name, value, &seen, error))
            return false;
    }
    return true;
}

bool url_parse_times(const char *query, struct arena *arena, const char **start, const char **stop,
                     struct error *error)
{
    *start = *stop = NULL;
    for (char *rest = query && *query ? arena_copy(arena, query, strlen(query) + 1) : NULL; rest;) {
        char *value = strsep(&rest, "&"), *name = strsep(&value, "=");
        unsigned is_stop;
        if (!text_choose(name, "a query parameter",
                         (const char *[]){"start-time", "stop-time", NULL}, &is_stop, error))
            return false;
        const char **time = is_stop ? stop : start;
        if (*time)
            return fail(error, ERROR_INVALID, "%s is given twice", name);
        *time = decode(value ? value : "", arena, error);
        if (!*time)
            return false;
    }
    return true;
}

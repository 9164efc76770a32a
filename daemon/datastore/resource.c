#include "resource.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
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
    const char *name = schema_local_name(word);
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
        FIELDS
    };
    unsigned which, content = 0;
    uint64_t depth = 0;
    if (!text_choose(name, "a query parameter",
                     (const char *[]){"depth", "content", "fields", NULL}, &which, error))
        return false;
    if (*seen & 1U << which)
        return fail(error, ERROR_INVALID, "%s is given twice", name);
    *seen |= 1U << which;
    if (which == FIELDS) {
        const char *at = value;
        return (parse_fields(&at, filter->fields = json_object(), 0) && !*at) ||
               fail(error, ERROR_INVALID, "fields \"%.200s\" is not like a;b/c;d(e;f)", value);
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

bool resource_parse(struct resource *resource, const char *path, const char *query,
                    struct arena *arena, struct error *error)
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

const struct lysc_node *resource_top_schema(const struct tree *tree, const struct tree_top *top)
{
    char path[128];
    snprintf(path, sizeof path, "/%s", top->name);
    return top->has_schema ? schema_node(tree->yang, path) : NULL;
}

static bool value_is(const json_t *value, const char *text)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    return (json_is_string(value) || json_is_integer(value)) &&
           strcmp(text, json_is_string(value) ? json_string_value(value) : digits) == 0;
}

static bool has_keys(json_t *entry, const struct step *step)
{
    if (!json_is_object(entry))
        return value_is(entry, step->keys[0]);
    size_t matched = 0;
    for (void *at = json_object_iter(entry);
         at && matched < step->key_count &&
         value_is(json_object_iter_value(at), step->keys[matched]);
         at = json_object_iter_next(entry, at))
        matched++;
    return matched == step->key_count;
}

static json_t *find_entry(struct tree *tree, json_t *list, const struct step *step)
{
    const struct lazy_list *lazy = tree_list_of(tree, list);
    uint64_t number = lazy ? lazy->find(tree, step->keys[0]) : 0;
    tree->one_entry |= number != 0;
    if (number)
        return lazy->build(tree, number);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (has_keys(json_array_get(list, i), step))
            return json_incref(json_array_get(list, i));
    }
    return NULL;
}

/* Moves `target` from a container or an entry to the child that `name` means. */
static bool find_child(struct target *target, const char *name)
{
    json_t *parent =
               json_is_array(target->value) ? json_array_get(target->value, 0) : target->value,
           *value;
    const char *member;
    json_object_foreach (parent, member, value) {
        char full[sizeof target->name];
        snprintf(full, sizeof full, "%.*s%s",
                 strchr(member, ':') ? 0 : (int)(schema_local_name(target->name) - target->name),
                 target->name, member);
        if (strcmp(name, full) == 0 || strcmp(name, schema_local_name(full)) == 0) {
            memcpy(target->name, full, sizeof full);
            target->schema = schema_child(target->schema, name);
            parent = target->value;
            target->value = json_incref(value);
            json_decref(parent);
            return true;
        }
    }
    return false;
}

static bool apply_keys(struct tree *tree, struct target *target, const struct step *step, bool last,
                       struct error *error)
{
    const struct lazy_list *lazy = tree_list_of(tree, target->value);
    bool is_list = lazy || json_is_array(target->value);
    size_t keys = is_list ? schema_key_count(target->schema, target->name) : 0;
    target->whole_list = is_list && !step->key_count;
    if (target->whole_list && last)
        return !lazy || lazy->next(tree, 0) ||
               fail(error, ERROR_NOT_FOUND, "%s has no entries", step->name);
    if (step->key_count != keys || target->whole_list)
        return fail(error, ERROR_INVALID, "%s takes %zu key%s%s", step->name, keys,
                    keys == 1 ? "" : "s",
                    step->key_count > 1 ? "; write a comma in one as %2C" : "");
    if (!is_list)
        return true;
    json_t *entry = find_entry(tree, target->value, step);
    json_decref(target->value);
    target->value = entry ? json_pack("[o]", entry) : NULL;
    return entry || fail(error, ERROR_NOT_FOUND, "there is no %s \"%.300s\"",
                         schema_local_name(step->name), step->keys[0]);
}

static bool check_fields(json_t *fields, const struct lysc_node *schema, struct error *error)
{
    const char *name;
    json_t *below;
    json_object_foreach (fields, name, below) {
        const struct lysc_node *child = schema_child(schema, name);
        if (!child)
            return fail(error, ERROR_INVALID, "fields names %s, which %s does not have", name,
                        schema->name);
        if (!check_fields(below, child, error))
            return false;
    }
    return true;
}

bool resource_find(const struct resource *resource, struct tree *tree, struct target *target,
                   struct error *error)
{
    const struct tree_top *top = tree_tops;
    while (top->name && strcmp(top->name, resource->steps[0].name) != 0)
        top++;
    *target = (struct target){0};
    if (!top->name)
        return fail(error, ERROR_NOT_FOUND,
                    "there is no %s; a path starts like lightpath:lightpaths",
                    resource->steps[0].name);
    if (resource->filter.content && !top->has_schema && !top->is_state)
        return fail(error, ERROR_INVALID, "TAPI is served with content=all only");
    snprintf(target->name, sizeof target->name, "%s", top->name);
    target->schema = resource_top_schema(tree, top);
    target->value = top->build(tree);
    for (size_t i = 0; i < resource->step_count; i++) {
        if (i && !find_child(target, resource->steps[i].name))
            return fail(error, ERROR_NOT_FOUND, "%s has no %s", resource->steps[i - 1].name,
                        resource->steps[i].name);
        if (!apply_keys(tree, target, &resource->steps[i], i + 1 == resource->step_count, error))
            return false;
    }
    return !target->schema || check_fields(resource->filter.fields, target->schema, error);
}

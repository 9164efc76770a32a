#include "keys.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "number.h"
#include "text.h"

json_t *key_value(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    bool empty = json_is_null(value) || (json_is_string(value) && !json_string_length(value));
    return empty ? NULL : value;
}

const char *key_text_or(const json_t *object, const char *key, const char *fallback)
{
    const char *text = json_string_value(key_value(object, key));
    return text ? text : fallback;
}

bool key_is_missing(const char *key, struct error *error)
{
    return fail(error, ERROR_INVALID, "\"%s\" is missing", key);
}

static bool refuse(const char *key, const char *wanted, const json_t *value, struct error *error)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15));
    error_set(error, ERROR_INVALID, "\"%s\" must be %s, not %.60s", key, wanted,
              text ? text : "nothing");
    free(text);
    return false;
}

static bool read_number(const json_t *value, const struct number_key *key, double *number,
                        struct error *error)
{
    *number = json_is_number(value) ? json_number_value(value) : (double)NAN;
    if (json_is_string(value) && !number_parse(json_string_value(value), "", number, error))
        *number = NAN;
    if (*number >= key->least && *number <= key->most)
        return true;
    char wanted[80] = "";
    text_append(wanted, sizeof wanted, "a number from %g to %g", key->least, key->most);
    return refuse(key->name, wanted, value, error);
}

bool key_read_numbers(const json_t *object, const struct number_key *keys, struct error *error)
{
    for (const struct number_key *key = keys; key->name; key++) {
        const json_t *value = key_value(object, key->name);
        if (!value && key->required)
            return key_is_missing(key->name, error);
        if (value && !read_number(value, key, key->value, error))
            return false;
    }
    return true;
}

bool key_read_flag(const json_t *object, const char *key, bool *value, struct error *error)
{
    const json_t *flag = key_value(object, key);
    if (flag && !json_is_boolean(flag))
        return refuse(key, "true or false", flag, error);
    if (flag)
        *value = json_is_true(flag);
    return true;
}

bool key_read_text(const json_t *object, const char *key, const char **value, struct error *error)
{
    const json_t *text = key_value(object, key);
    if (text && !json_is_string(text))
        return refuse(key, "text", text, error);
    if (text)
        *value = json_string_value(text);
    return true;
}

bool key_read_array(const json_t *object, const char *key, const json_t **value,
                    struct error *error)
{
    const json_t *array = key_value(object, key);
    if (array && !json_is_array(array))
        return refuse(key, "a list", array, error);
    if (array)
        *value = array;
    return true;
}

bool key_read_object(const json_t *object, const char *key, const json_t **value,
                     struct error *error)
{
    const json_t *inner = key_value(object, key);
    if (inner && !json_is_object(inner))
        return refuse(key, "an object", inner, error);
    if (inner)
        *value = inner;
    return true;
}

bool key_read_list(const json_t *object, const struct number_key *key, const char *member,
                   struct arena *arena, struct numbers *list, struct error *error)
{
    const json_t *value = key_value(object, key->name);
    size_t count = json_is_array(value) ? json_array_size(value) : value != NULL;
    if (!count)
        return !key->required || key_is_missing(key->name, error);
    double *items = arena_alloc(arena, count * sizeof *items);
    for (size_t i = 0; i < count; i++) {
        const json_t *item = json_is_array(value) ? json_array_get(value, i) : value;
        if (member && json_is_object(item))
            item = key_value(item, member);
        if (!item)
            return key_is_missing(member, error) || fail_in(error, "\"%s\"", key->name);
        if (!read_number(item, key, &items[i], error))
            return false;
    }
    *list = (struct numbers){items, count};
    return true;
}

/* Of two with one name, GNPy keeps the later. */
const json_t *key_find_type(const json_t *list, const char *name)
{
    for (size_t i = json_array_size(list); i--;) {
        if (text_same(key_text_or(json_array_get(list, i), "type_variety", "default"), name))
            return json_array_get(list, i);
    }
    return NULL;
}

bool key_list_has(const json_t *list, const char *name)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (text_same(json_string_value(json_array_get(list, i)), name))
            return true;
    }
    return false;
}

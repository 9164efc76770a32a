#include "fields_json.h"

static json_t *names_to_json(const struct names *names)
{
    json_t *array = json_array();
    for (size_t i = 0; i < names->count; i++)
        json_array_append_new(array, json_string(names->items[i]));
    return array;
}

static json_t *value_to_json(const struct field *field, const void *value)
{
    switch (field->type) {
    case FIELD_FLAG:
        return json_true();
    case FIELD_COUNT:
        return json_integer(*(const uint32_t *)value);
    case FIELD_SIGNED:
        return json_integer(*(const int32_t *)value);
    case FIELD_ID:
        return json_integer((json_int_t) * (const uint64_t *)value);
    case FIELD_REAL:
        return json_real(*(const double *)value);
    case FIELD_OPTIONAL:
        return json_integer(((const struct optional *)value)->value);
    case FIELD_TEXT:
        return json_string(*(char *const *)value);
    case FIELD_NAMES:
        return names_to_json(value);
    default:
        return fields_to_json(field->part, *(void *const *)value);
    }
}

json_t *fields_to_json(const struct field_table *table, const void *object)
{
    json_t *json = json_object();
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        if (field_is_set(object, field))
            json_object_set_new(json, field->name, value_to_json(field, field_of(object, field)));
    }
    return json;
}

static bool is_integer_between(const json_t *json, json_int_t least, json_int_t most)
{
    return json_is_integer(json) && json_integer_value(json) >= least &&
           json_integer_value(json) <= most;
}

static char *copy_string(const json_t *json, struct arena *arena)
{
    if (!json_is_string(json))
        return NULL;
    return arena_copy(arena, json_string_value(json), json_string_length(json) + 1);
}

static bool names_from_json(const json_t *json, struct names *names, struct arena *arena)
{
    char **items = arena_alloc(arena, json_array_size(json) * sizeof *items);
    *names = (struct names){items, json_array_size(json)};
    for (size_t i = 0; i < names->count; i++) {
        items[i] = copy_string(json_array_get(json, i), arena);
        if (!items[i])
            return false;
    }
    return json_is_array(json);
}

/* Returns whether `json` has the right type. */
static bool leaf_from_json(enum field_type type, const json_t *json, void *value,
                           struct arena *arena)
{
    json_int_t number = json_integer_value(json);
    switch (type) {
    case FIELD_FLAG:
        *(bool *)value = json_is_true(json);
        return json_is_boolean(json);
    case FIELD_COUNT:
        *(uint32_t *)value = (uint32_t)number;
        return is_integer_between(json, 0, UINT32_MAX);
    case FIELD_SIGNED:
        *(int32_t *)value = (int32_t)number;
        return is_integer_between(json, INT32_MIN, INT32_MAX);
    case FIELD_ID:
        *(uint64_t *)value = (uint64_t)number;
        return is_integer_between(json, 0, INT64_MAX);
    case FIELD_REAL:
        *(double *)value = json_number_value(json);
        return json_is_number(json);
    case FIELD_OPTIONAL:
        *(struct optional *)value = (struct optional){true, (uint32_t)number};
        return is_integer_between(json, 0, UINT32_MAX);
    case FIELD_TEXT:
        *(char **)value = copy_string(json, arena);
        return json_is_string(json);
    default:
        return names_from_json(json, value, arena);
    }
}

static bool member_from_json(const struct field_table *table, const char *key, const json_t *json,
                             void *object, struct arena *arena, struct error *error)
{
    const struct field *field = fields_find(table, key);
    if (!field)
        return fail(error, ERROR_INVALID, "there is no key \"%.60s\"", key);
    void *value = field_of(object, field);
    if (field->type != FIELD_PART)
        return leaf_from_json(field->type, json, value, arena) ||
               fail(error, ERROR_INVALID, "%s has the wrong type, or is out of range", key);
    *(void **)value = fields_from_json(field->part, json, arena, error);
    return *(void **)value || fail_in(error, "%s", key);
}

void *fields_from_json(const struct field_table *table, const json_t *json, struct arena *arena,
                       struct error *error)
{
    if (!json_is_object(json)) {
        error_set(error, ERROR_INVALID, "it must be an object");
        return NULL;
    }
    void *object = fields_create(table, arena);
    const char *key;
    json_t *member;
    json_object_foreach ((json_t *)json, key, member) {
        if (!member_from_json(table, key, member, object, arena, error))
            return NULL;
    }
    return object;
}

#include "message.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "number.h"
#include "text.h"

typedef const ProtobufCFieldDescriptor field_type;

void *message_create(struct arena *arena, const ProtobufCMessageDescriptor *type)
{
    void *message = arena_alloc(arena, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

void *message_array(struct arena *arena, size_t count)
{
    return arena_alloc(arena, count * sizeof(void *));
}

char *message_copy_text(struct arena *arena, const char *text)
{
    return text ? arena_copy(arena, text, strlen(text) + 1) : (char *)protobuf_c_empty_string;
}

char *message_text(struct arena *arena, const char *text)
{
    char safe[4096] = "";
    text_append(safe, sizeof safe, "%s", text);
    return arena_copy(arena, safe, strlen(safe) + 1);
}

static void *member(const void *message, unsigned offset)
{
    return (char *)message + offset;
}

static json_t *enum_to_json(const ProtobufCEnumDescriptor *type, int number)
{
    const ProtobufCEnumValue *value = protobuf_c_enum_descriptor_get_value(type, number);
    char name[64];
    snprintf(name, sizeof name, "%s", value ? value->name : "unknown");
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return json_string(name);
}

static json_t *real_to_json(double value)
{
    return fabs(value) < 1e15 && value == floor(value) ? json_integer((json_int_t)value)
                                                       : json_real(value);
}

/* Returns NULL for an absent message. */
static json_t *value_to_json(field_type *field, const void *value, bool zeros)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return json_string(*(char *const *)value);
    case PROTOBUF_C_TYPE_MESSAGE:
        return *(void *const *)value ? message_to_json(*(void *const *)value, zeros) : NULL;
    case PROTOBUF_C_TYPE_DOUBLE:
        return real_to_json(*(const double *)value);
    case PROTOBUF_C_TYPE_BOOL:
        return json_boolean(*(const protobuf_c_boolean *)value);
    case PROTOBUF_C_TYPE_ENUM:
        return enum_to_json(field->descriptor, *(const int *)value);
    case PROTOBUF_C_TYPE_UINT32:
        return json_integer(*(const uint32_t *)value);
    case PROTOBUF_C_TYPE_INT32:
        return json_integer(*(const int32_t *)value);
    default:
        return json_integer(*(const int64_t *)value);
    }
}

/* The API repeats only strings and messages, which are both pointers. */
static json_t *field_to_json(const ProtobufCMessage *message, field_type *field, bool zeros)
{
    const void *value = member(message, field->offset),
               *quantifier = member(message, field->quantifier_offset);
    if (field->label == PROTOBUF_C_LABEL_REPEATED) {
        json_t *array = *(const size_t *)quantifier ? json_array() : NULL;
        for (size_t i = 0; i < *(const size_t *)quantifier; i++)
            json_array_append_new(array, value_to_json(field, *(void **const *)value + i, zeros));
        return array;
    }
    if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF)
        return *(const uint32_t *)quantifier == field->id ? value_to_json(field, value, zeros)
                                                          : NULL;
    if (field->type == PROTOBUF_C_TYPE_ENUM && !*(const int *)value) /* it is unspecified */
        return NULL;
    json_t *json = value_to_json(field, value, zeros);
    bool zero = json_is_false(json) || (json_is_integer(json) && !json_integer_value(json));
    if ((zero && !zeros) || (json_is_string(json) && !json_string_length(json))) {
        json_decref(json);
        return NULL;
    }
    return json;
}

json_t *message_to_json(const ProtobufCMessage *message, bool zeros)
{
    json_t *object = json_object();
    for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
        field_type *field = &message->descriptor->fields[i];
        json_object_set_new_nocheck(object, field->name, field_to_json(message, field, zeros));
    }
    return object;
}

static bool number_from_json(field_type *field, const json_t *json, void *value,
                             struct error *error)
{
    double number = json_is_number(json) ? json_number_value(json) : (double)NAN;
    if (json_is_string(json) && !number_parse(json_string_value(json), field->name, &number, error))
        return false;
    if (field->type == PROTOBUF_C_TYPE_DOUBLE && !isnan(number))
        *(double *)value = number;
    else if (number != floor(number))
        return fail(error, ERROR_INVALID, "%s must be a %snumber", field->name,
                    isnan(number) ? "" : "whole ");
    else if (field->type == PROTOBUF_C_TYPE_UINT32 && number >= 0 && number <= UINT32_MAX)
        *(uint32_t *)value = (uint32_t)number;
    else if (field->type == PROTOBUF_C_TYPE_INT32 && number >= INT32_MIN && number <= INT32_MAX)
        *(int32_t *)value = (int32_t)number;
    else if (field->type == PROTOBUF_C_TYPE_UINT64 && number >= 0 && number < 0x1p53)
        *(uint64_t *)value = (uint64_t)number;
    else if (field->type == PROTOBUF_C_TYPE_INT64 && fabs(number) < 0x1p53)
        *(int64_t *)value = (int64_t)number;
    else
        return fail(error, ERROR_INVALID, "%s %.15g is out of range", field->name, number);
    return true;
}

static bool value_from_json(struct arena *arena, field_type *field, const json_t *json, void *value,
                            struct error *error)
{
    if (field->type == PROTOBUF_C_TYPE_MESSAGE)
        return (*(void **)value = message_from_json(arena, field->descriptor, json, error)) != NULL;
    if (field->type == PROTOBUF_C_TYPE_STRING) {
        if (!json_is_string(json))
            return fail(error, ERROR_INVALID, "%s must be text", field->name);
        *(char **)value = arena_copy(arena, json_string_value(json), json_string_length(json) + 1);
        return true;
    }
    if (field->type != PROTOBUF_C_TYPE_BOOL)
        return number_from_json(field, json, value, error);
    *(protobuf_c_boolean *)value = json_is_true(json);
    return json_is_boolean(json) ||
           fail(error, ERROR_INVALID, "%s must be true or false", field->name);
}

static bool field_from_json(struct arena *arena, void *message, field_type *field,
                            const json_t *json, struct error *error)
{
    void *value = member(message, field->offset),
         *quantifier = member(message, field->quantifier_offset);
    if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF) {
        if (*(uint32_t *)quantifier)
            return fail(error, ERROR_INVALID, "%s cannot be given together with its alternative",
                        field->name);
        *(uint32_t *)quantifier = field->id;
    }
    if (field->label != PROTOBUF_C_LABEL_REPEATED)
        return value_from_json(arena, field, json, value, error);
    size_t count = *(size_t *)quantifier = json_array_size(json);
    void **items = *(void ***)value = message_array(arena, count);
    bool ok = json_is_array(json) || fail(error, ERROR_INVALID, "%s must be a list", field->name);
    for (size_t i = 0; ok && i < count; i++)
        ok = value_from_json(arena, field, json_array_get(json, i), &items[i], error);
    return ok;
}

void *message_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type,
                        const json_t *object, struct error *error)
{
    void *message = message_create(arena, type);
    bool ok = json_is_object(object) ||
              fail(error, ERROR_INVALID, "%s must be an object", type->short_name);
    for (void *at = json_object_iter((json_t *)object); ok && at;
         at = json_object_iter_next((json_t *)object, at)) {
        char name[64];
        snprintf(name, sizeof name, "%s", json_object_iter_key(at));
        for (char *dash; (dash = strchr(name, '-'));)
            *dash = '_';
        field_type *field = protobuf_c_message_descriptor_get_field_by_name(type, name);
        ok = field ? field_from_json(arena, message, field, json_object_iter_value(at), error)
                   : fail(error, ERROR_INVALID, "%s has no \"%s\"", type->short_name, name);
    }
    return ok ? message : NULL;
}

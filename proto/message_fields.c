#include "message_fields.h"

/* The two places that a field has in a message. */
struct member {
    const ProtobufCFieldDescriptor *type;
    void *value, *quantifier;
};

static struct member find_member(const ProtobufCMessage *message, const struct field *field)
{
    const ProtobufCFieldDescriptor *type = must(
        (void *)protobuf_c_message_descriptor_get_field_by_name(message->descriptor, field->name));
    return (struct member){type, (char *)message + type->offset,
                           (char *)message + type->quantifier_offset};
}

static bool is_choice(struct member member)
{
    return member.type->flags & PROTOBUF_C_FIELD_FLAG_ONEOF;
}

static void take_value(struct arena *arena, const struct field *field, struct member member,
                       void *value)
{
    switch (field->type) {
    case FIELD_FLAG:
        *(bool *)value = *(protobuf_c_boolean *)member.value;
        break;
    case FIELD_COUNT:
    case FIELD_SIGNED:
        memcpy(value, member.value, sizeof(uint32_t));
        break;
    case FIELD_ID:
    case FIELD_REAL:
        memcpy(value, member.value, sizeof(uint64_t));
        break;
    case FIELD_OPTIONAL:
        *(struct optional *)value = (struct optional){true, *(uint32_t *)member.value};
        break;
    case FIELD_TEXT:
        *(const char **)value = message_text_or_null(*(char **)member.value);
        break;
    case FIELD_NAMES:
        *(struct names *)value =
            (struct names){*(char ***)member.value, *(size_t *)member.quantifier};
        break;
    case FIELD_PART:
        *(void **)value = message_to_fields(arena, field->part, *(void **)member.value);
        break;
    }
}

void *message_to_fields(struct arena *arena, const struct field_table *table, const void *message)
{
    if (!message)
        return NULL;
    void *object = fields_create(table, arena);
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        struct member member = find_member(message, field);
        if (!is_choice(member) || *(uint32_t *)member.quantifier == member.type->id)
            take_value(arena, field, member, field_of(object, field));
    }
    return object;
}

static void give_names(struct arena *arena, const struct names *names, struct member member)
{
    char **items = message_array(arena, names->count);
    for (size_t i = 0; i < names->count; i++)
        items[i] = message_copy_text(arena, names->items[i]);
    *(char ***)member.value = items;
    *(size_t *)member.quantifier = names->count;
}

static void give_value(struct arena *arena, const struct field *field, const void *value,
                       struct member member)
{
    switch (field->type) {
    case FIELD_FLAG:
        *(protobuf_c_boolean *)member.value = true;
        break;
    case FIELD_COUNT:
    case FIELD_SIGNED:
        memcpy(member.value, value, sizeof(uint32_t));
        break;
    case FIELD_ID:
    case FIELD_REAL:
        memcpy(member.value, value, sizeof(uint64_t));
        break;
    case FIELD_OPTIONAL:
        *(uint32_t *)member.value = ((const struct optional *)value)->value;
        break;
    case FIELD_TEXT:
        *(char **)member.value = message_copy_text(arena, *(char *const *)value);
        break;
    case FIELD_NAMES:
        give_names(arena, value, member);
        break;
    case FIELD_PART:
        *(void **)member.value =
            message_from_fields(arena, member.type->descriptor, field->part, *(void *const *)value);
        break;
    }
}

void *message_from_fields(struct arena *arena, const ProtobufCMessageDescriptor *type,
                          const struct field_table *table, const void *object)
{
    if (!object)
        return NULL;
    void *message = message_create(arena, type);
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        if (!field_is_set(object, field))
            continue;
        struct member member = find_member(message, field);
        if (is_choice(member))
            *(uint32_t *)member.quantifier = member.type->id;
        give_value(arena, field, field_of(object, field), member);
    }
    return message;
}

#include "request_parse.h"

#include <inttypes.h>
#include <string.h>

#include "text.h"

struct cursor {
    const uint8_t *at, *end;
};

struct field {
    uint64_t number, varint;
    unsigned wire_type;
    struct cursor contents; /* of any type but a varint */
};

static bool read_varint(struct cursor *cursor, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; shift < 64 && cursor->at < cursor->end; shift += 7) {
        *value |= (uint64_t)(*cursor->at & 0x7f) << shift;
        if (*cursor->at++ < 0x80)
            return true;
    }
    return false;
}

static bool read_field(struct cursor *cursor, struct field *field)
{
    uint64_t tag, size = 0;
    if (!read_varint(cursor, &tag))
        return false;
    *field = (struct field){.number = tag >> 3, .wire_type = tag & 7};
    if (field->number == 0 || field->number >> 29)
        return false;
    if (field->wire_type == PROTOBUF_C_WIRE_TYPE_VARINT)
        return read_varint(cursor, &field->varint);
    if (field->wire_type == PROTOBUF_C_WIRE_TYPE_64BIT)
        size = 8;
    else if (field->wire_type == PROTOBUF_C_WIRE_TYPE_32BIT)
        size = 4;
    else if (field->wire_type != PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED ||
             !read_varint(cursor, &size))
        return false;
    if (size > (uint64_t)(cursor->end - cursor->at))
        return false;
    field->contents = (struct cursor){cursor->at, cursor->at + size};
    cursor->at += size;
    return true;
}

/* For the types that requests use. */
static unsigned wire_type_of(ProtobufCType type)
{
    if (type == PROTOBUF_C_TYPE_STRING || type == PROTOBUF_C_TYPE_BYTES ||
        type == PROTOBUF_C_TYPE_MESSAGE)
        return PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED;
    return type == PROTOBUF_C_TYPE_DOUBLE ? PROTOBUF_C_WIRE_TYPE_64BIT
                                          : PROTOBUF_C_WIRE_TYPE_VARINT;
}

static bool check_value(const ProtobufCMessageDescriptor *type,
                        const ProtobufCFieldDescriptor *known, const struct field *field,
                        struct error *error)
{
    const char *bytes = (const char *)field->contents.at;
    size_t size = (size_t)(field->contents.end - field->contents.at);
    if (field->wire_type != wire_type_of(known->type))
        return fail(error, ERROR_MALFORMED, "malformed request: %s.%s has the wrong wire type",
                    type->short_name, known->name);
    if (known->type == PROTOBUF_C_TYPE_STRING && size &&
        (memchr(bytes, '\0', size) || !text_is_utf8(bytes, size)))
        return fail(error, ERROR_MALFORMED, "malformed request: %s.%s has a NUL or is not UTF-8",
                    type->short_name, known->name);
    if (known->type == PROTOBUF_C_TYPE_UINT32 && field->varint > UINT32_MAX)
        return fail(error, ERROR_MALFORMED, "malformed request: %s.%s does not fit 32 bits",
                    type->short_name, known->name);
    return true;
}

/* `*fields` counts those of the whole request: unpacked, each takes many times its size. */
static bool check_message(const ProtobufCMessageDescriptor *type, struct cursor cursor,
                          size_t *fields, struct error *error)
{
    uint64_t seen = 0;
    for (size_t count = 1; cursor.at < cursor.end; count++) {
        struct field field;
        if (!read_field(&cursor, &field))
            return fail(error, ERROR_MALFORMED,
                        "malformed request: a field of %s is cut short or is not protobuf",
                        type->short_name);
        const ProtobufCFieldDescriptor *known =
            protobuf_c_message_descriptor_get_field(type, (unsigned)field.number);
        if (!known)
            return fail(error, ERROR_UNSUPPORTED,
                        "%s has a field number %" PRIu64 ", which lightpathd %s does not know",
                        type->short_name, field.number, LIGHTPATH_VERSION);
        if (count > REQUEST_MAX_REPEATS)
            return fail(error, ERROR_LIMIT, "%s has more than the limit of %d %s", type->short_name,
                        REQUEST_MAX_REPEATS, known->name);
        if (++*fields > REQUEST_MAX_FIELDS)
            return fail(error, ERROR_LIMIT, "the request has more than the limit of %d fields",
                        REQUEST_MAX_FIELDS);
        /* Parts of one message would have to be merged, which protobuf-c does not do in a oneof. */
        uint64_t bit = (uint64_t)1 << (known - type->fields);
        bool nested = known->type == PROTOBUF_C_TYPE_MESSAGE;
        if (nested && known->label != PROTOBUF_C_LABEL_REPEATED && (seen & bit))
            return fail(error, ERROR_MALFORMED, "malformed request: %s.%s comes twice",
                        type->short_name, known->name);
        seen |= bit;
        if (!check_value(type, known, &field, error) ||
            (nested && !check_message(known->descriptor, field.contents, fields, error)))
            return false;
    }
    return true;
}

static uint64_t find_id(struct cursor cursor)
{
    uint64_t id = 0;
    for (struct field field; read_field(&cursor, &field);) {
        if (field.number == 1)
            id = field.varint;
    }
    return id;
}

static void *allocate(void *arena, size_t size)
{
    return arena_alloc(arena, size);
}

static void keep(void *arena, void *memory)
{
    (void)arena;
    (void)memory;
}

const Lightpath__Request *request_parse(struct arena *arena, const uint8_t *bytes, size_t size,
                                        uint64_t *id, struct error *error)
{
    struct cursor cursor = {bytes, bytes + size};
    *id = find_id(cursor);
    if (!check_message(&lightpath__request__descriptor, cursor, &(size_t){0}, error))
        return NULL;
    ProtobufCAllocator allocator = {allocate, keep, arena};
    const Lightpath__Request *request = lightpath__request__unpack(&allocator, size, bytes);
    if (!request)
        error_set(error, ERROR_MALFORMED, "malformed request: it is not a protobuf Request");
    return request;
}

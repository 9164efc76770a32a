#include "values.h"

#include <jansson.h>
#include <stdlib.h>
#include <zlib.h>

enum {
    MOST_PARTS = 1 << 14 /* 4 GiB */
};

/* A member of a JSON object, and its place in a structure. */
struct slot {
    const char *key; /* NULL ends a table */
    enum {
        NUMBER, /* of 64 bits, and not negative */
        FLAG,
        TEXT
    } kind;
    size_t offset, size;
};

#define SLOT(type, key, kind, member)                                                              \
    {                                                                                              \
        key, kind, offsetof(struct type, member), sizeof((struct type *)0)->member                 \
    }

static const struct slot head_slots[] = {
    SLOT(head, "id", TEXT, id),
    SLOT(head, "origin", TEXT, origin),
    SLOT(head, "origin_sequence", NUMBER, origin_sequence),
    SLOT(head, "term", NUMBER, term),
    SLOT(head, "writes", NUMBER, writes),
    SLOT(head, "holder", TEXT, holder),
    SLOT(head, "leader", TEXT, leader.name),
    SLOT(head, "api", TEXT, leader.api),
    SLOT(head, "http", TEXT, leader.http),
    SLOT(head, "released", FLAG, released),
    SLOT(head, "successor", TEXT, successor),
    SLOT(head, "sequence", NUMBER, sequence),
    SLOT(head, "log_start", NUMBER, log_start),
    SLOT(head, "log_bytes", NUMBER, log_bytes),
    SLOT(head, "snapshot_sequence", NUMBER, snapshot_sequence),
    SLOT(head, "snapshot_bytes", NUMBER, snapshot_bytes),
    SLOT(head, "snapshot_due", FLAG, snapshot_due),
    {0},
};

static const struct slot note_slots[] = {
    SLOT(note, "name", TEXT, contact.name),   SLOT(note, "api", TEXT, contact.api),
    SLOT(note, "http", TEXT, contact.http),   SLOT(note, "version", TEXT, version),
    SLOT(note, "sequence", NUMBER, sequence), SLOT(note, "lag", NUMBER, lag),
    SLOT(note, "time_ms", NUMBER, time_ms),   {0},
};

static json_t *value_of(const struct slot *slot, const void *from)
{
    const void *place = (const char *)from + slot->offset;
    if (slot->kind == TEXT)
        return json_string(place);
    if (slot->kind == FLAG)
        return json_boolean(*(const bool *)place);
    return json_integer(*(const int64_t *)place);
}

static void write_object(const struct slot *slots, const void *from, struct bytes *out)
{
    json_t *object = json_pack("{si}", "format", CLUSTER_FORMAT);
    for (const struct slot *slot = slots; slot->key; slot++)
        json_object_set_new(object, slot->key, value_of(slot, from));
    char *text = must(json_dumps(object, JSON_COMPACT));
    bytes_put(out, text, strlen(text));
    free(text);
    json_decref(object);
}

static bool read_slot(const struct slot *slot, const json_t *value, void *place)
{
    if (slot->kind == FLAG) {
        *(bool *)place = json_is_true(value);
        return json_is_boolean(value);
    }
    if (slot->kind == NUMBER) {
        *(int64_t *)place = json_integer_value(value);
        return json_is_integer(value) && json_integer_value(value) >= 0;
    }
    bool fits = json_is_string(value) && json_string_length(value) < slot->size;
    if (fits)
        memcpy(place, json_string_value(value), json_string_length(value) + 1);
    return fits;
}

/* Passes over keys that it does not know. Returns the format, or 0 if there is none. */
static json_int_t read_object(const struct slot *slots, const uint8_t *value, size_t size, void *to,
                              bool *whole)
{
    json_t *object = json_loadb((const char *)value, size, 0, NULL);
    json_int_t format = json_integer_value(json_object_get(object, "format"));
    *whole = true;
    for (const struct slot *slot = slots; slot->key; slot++)
        *whole &= read_slot(slot, json_object_get(object, slot->key), (char *)to + slot->offset);
    json_decref(object);
    return format;
}

void head_write(const struct head *head, struct bytes *out)
{
    write_object(head_slots, head, out);
}

bool head_read(const uint8_t *value, size_t size, struct head *head, struct error *error)
{
    bool whole;
    *head = (struct head){0};
    json_int_t format = read_object(head_slots, value, size, head, &whole);
    if (format > CLUSTER_FORMAT)
        return fail(
            error, ERROR_UNSUPPORTED,
            "it is stored in format %lld, and this lightpathd knows only up to %d; upgrade it",
            format, CLUSTER_FORMAT);
    return (whole && format > 0 && head->log_start <= head->snapshot_sequence &&
            head->snapshot_sequence <= head->sequence &&
            part_count(head->snapshot_bytes) <= MOST_PARTS) ||
           fail(error, ERROR_MALFORMED, "its head is damaged, or is not lightpathd's");
}

void note_write(const struct note *note, struct bytes *out)
{
    write_object(note_slots, note, out);
}

bool note_read(const uint8_t *value, size_t size, struct note *note)
{
    bool whole;
    *note = (struct note){0};
    return read_object(note_slots, value, size, note, &whole) > 0 && whole;
}

void part_write(const struct bytes *records, uint64_t index, struct bytes *out)
{
    size_t start = index * PART_BYTES, size = records->size - start;
    if (size > PART_BYTES)
        size = PART_BYTES;
    bytes_put_number(out, size);
    uLongf room = compressBound(size);
    if (compress2(bytes_room(out, room), &room, records->data + start, size, Z_BEST_SPEED) != Z_OK)
        abort(); /* out of memory */
    out->size += room;
}

bool part_read(const uint8_t *value, size_t size, struct bytes *records, struct error *error)
{
    struct reader in = {value, .end = value + size};
    uLongf promised = reader_number(&in, PART_BYTES), unpacked = promised;
    if (!promised ||
        uncompress(bytes_room(records, promised), &unpacked, in.at, (uLong)(in.end - in.at)) !=
            Z_OK ||
        unpacked != promised)
        return fail(error, ERROR_MALFORMED, "a value is damaged");
    records->size += unpacked;
    return true;
}

void log_entry_write(const struct log_entry *entry, struct bytes *out)
{
    uint64_t earlier_parts = part_count(entry->records.size) - 1;
    bytes_put_number(out, entry->term);
    bytes_put_number(out, entry->last);
    bytes_put_number(out, entry->last_id);
    bytes_put_signed(out, entry->time_ms);
    bytes_put_number(out, earlier_parts);
    part_write(&entry->records, earlier_parts, out);
}

bool log_entry_read(const uint8_t *value, size_t size, struct log_entry *entry, struct error *error)
{
    struct reader in = {value, .end = value + size};
    entry->term = reader_number(&in, INT64_MAX);
    entry->last = reader_number(&in, INT64_MAX);
    entry->last_id = reader_number(&in, INT64_MAX / 2);
    entry->time_ms = reader_signed(&in);
    entry->earlier_parts = reader_number(&in, MOST_PARTS);
    if (in.broken || entry->last < entry->first)
        return fail(error, ERROR_MALFORMED, "a value is damaged");
    return part_read(in.at, (size_t)(in.end - in.at), &entry->records, error);
}

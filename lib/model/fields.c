#include "fields.h"

#include <math.h>
#include <stdalign.h>

void *fields_create(const struct field_table *table, struct arena *arena)
{
    return memset(arena_alloc(arena, table->size), 0, table->size);
}

const struct field *fields_find(const struct field_table *table, const char *name)
{
    for (size_t i = 0; i < table->count; i++) {
        if (strcmp(table->fields[i].name, name) == 0)
            return &table->fields[i];
    }
    return NULL;
}

void field_copy(const struct field *field, void *to, const void *from)
{
    static const size_t sizes[] = {
        [FIELD_FLAG] = sizeof(bool),      [FIELD_COUNT] = sizeof(uint32_t),
        [FIELD_SIGNED] = sizeof(int32_t), [FIELD_ID] = sizeof(uint64_t),
        [FIELD_REAL] = sizeof(double),    [FIELD_OPTIONAL] = sizeof(struct optional),
        [FIELD_TEXT] = sizeof(char *),    [FIELD_NAMES] = sizeof(struct names),
        [FIELD_PART] = sizeof(void *),
    };
    memcpy(field_of(to, field), field_of(from, field), sizes[field->type]);
}

bool fields_are_empty(const struct field_table *table, const void *object)
{
    for (size_t i = 0; i < table->count; i++) {
        if (field_is_set(object, &table->fields[i]))
            return false;
    }
    return true;
}

static bool names_same(const struct names *a, const struct names *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = strcmp(a->items[i], b->items[i]) == 0;
    return same;
}

/* Databases of schema 1 have constraints with 15 digits. */
static bool reals_same(double a, double b)
{
    return fabs(a - b) <= 1e-14 * fabs(a);
}

bool field_same(const struct field *field, const void *a, const void *b)
{
    if (!field_is_set(a, field) || !field_is_set(b, field))
        return field_is_set(a, field) == field_is_set(b, field);
    const void *x = field_of(a, field), *y = field_of(b, field);
    switch (field->type) {
    case FIELD_FLAG:
        return true;
    case FIELD_COUNT:
    case FIELD_SIGNED:
        return *(const uint32_t *)x == *(const uint32_t *)y;
    case FIELD_ID:
        return *(const uint64_t *)x == *(const uint64_t *)y;
    case FIELD_REAL:
        return reals_same(*(const double *)x, *(const double *)y);
    case FIELD_OPTIONAL:
        return ((const struct optional *)x)->value == ((const struct optional *)y)->value;
    case FIELD_TEXT:
        return strcmp(*(char *const *)x, *(char *const *)y) == 0;
    case FIELD_NAMES:
        return names_same(x, y);
    default:
        return fields_same(field->part, *(void *const *)x, *(void *const *)y);
    }
}

bool fields_same(const struct field_table *table, const void *a, const void *b)
{
    for (size_t i = 0; i < table->count; i++) {
        if (!field_same(&table->fields[i], a, b))
            return false;
    }
    return true;
}

/* A copy takes two passes: one without `memory`, which only adds up the size, and one with. */
struct block {
    char *memory;
    size_t size;
};

/* Returns where the data is from now on. */
static void *move(struct block *block, const void *data, size_t size)
{
    size_t at = block->size;
    block->size += (size + alignof(void *) - 1) & ~(alignof(void *) - 1);
    return block->memory ? memcpy(block->memory + at, data, size) : (void *)data;
}

static void move_text(struct block *block, char **text)
{
    char *moved = move(block, *text, strlen(*text) + 1);
    if (block->memory)
        *text = moved;
}

static void move_names(struct block *block, struct names *names)
{
    char **items = move(block, names->items, names->count * sizeof *items);
    for (size_t i = 0; i < names->count; i++)
        move_text(block, &items[i]);
    if (block->memory)
        names->items = items;
}

static void move_fields(struct block *block, const struct field_table *table, void *object)
{
    for (const struct field *field = table->fields; field < table->fields + table->count; field++) {
        void *value = field_of(object, field);
        if (field->type == FIELD_TEXT && field_is_set(object, field)) {
            move_text(block, value);
        } else if (field->type == FIELD_NAMES && field_is_set(object, field)) {
            move_names(block, value);
        } else if (field->type == FIELD_PART && field_is_set(object, field)) {
            void *part = move(block, *(void **)value, field->part->size);
            move_fields(block, field->part, part);
            if (block->memory)
                *(void **)value = part;
        }
    }
}

void *fields_detach(const struct field_table *table, void *object)
{
    struct block block = {0};
    move_fields(&block, table, object);
    if (!block.size)
        return NULL;
    block = (struct block){.memory = xmalloc(block.size)};
    move_fields(&block, table, object);
    return block.memory;
}

static void write_value(const struct field *field, const void *value, struct bytes *out)
{
    const struct names *names = value;
    switch (field->type) {
    case FIELD_FLAG:
        break;
    case FIELD_COUNT:
        bytes_put_number(out, *(const uint32_t *)value);
        break;
    case FIELD_SIGNED:
        bytes_put_signed(out, *(const int32_t *)value);
        break;
    case FIELD_ID:
        bytes_put_number(out, *(const uint64_t *)value);
        break;
    case FIELD_REAL:
        bytes_put_real(out, *(const double *)value);
        break;
    case FIELD_OPTIONAL:
        bytes_put_number(out, ((const struct optional *)value)->value);
        break;
    case FIELD_TEXT:
        bytes_put_text(out, *(char *const *)value);
        break;
    case FIELD_NAMES:
        bytes_put_number(out, names->count);
        for (size_t i = 0; i < names->count; i++)
            bytes_put_text(out, names->items[i]);
        break;
    case FIELD_PART:
        fields_write(field->part, *(void *const *)value, out);
        break;
    }
}

/* Each field that is set, after its number from 1; and then 0. */
void fields_write(const struct field_table *table, const void *object, struct bytes *out)
{
    for (size_t i = 0; i < table->count; i++) {
        if (field_is_set(object, &table->fields[i])) {
            bytes_put_number(out, i + 1);
            write_value(&table->fields[i], field_of(object, &table->fields[i]), out);
        }
    }
    bytes_put_number(out, 0);
}

static struct names read_names(struct reader *in)
{
    uint32_t count = reader_count(in);
    char **items = arena_alloc(in->arena, count * sizeof *items);
    for (uint32_t i = 0; i < count; i++)
        items[i] = reader_name(in);
    return (struct names){items, count};
}

static void read_value(const struct field *field, void *value, struct reader *in)
{
    switch (field->type) {
    case FIELD_FLAG:
        *(bool *)value = true;
        break;
    case FIELD_COUNT:
        *(uint32_t *)value = reader_index(in);
        break;
    case FIELD_SIGNED:
        *(int32_t *)value = (int32_t)reader_signed(in);
        break;
    case FIELD_ID:
        *(uint64_t *)value = reader_number(in, UINT64_MAX);
        break;
    case FIELD_REAL:
        *(double *)value = reader_real(in);
        break;
    case FIELD_OPTIONAL:
        *(struct optional *)value = (struct optional){true, reader_index(in)};
        break;
    case FIELD_TEXT:
        *(char **)value = reader_name(in);
        break;
    case FIELD_NAMES:
        *(struct names *)value = read_names(in);
        break;
    case FIELD_PART:
        *(void **)value = fields_create(field->part, in->arena);
        fields_read(field->part, *(void **)value, in);
        break;
    }
}

void fields_read(const struct field_table *table, void *object, struct reader *in)
{
    for (size_t number; (number = reader_number(in, table->count));) {
        const struct field *field = &table->fields[number - 1];
        read_value(field, field_of(object, field), in);
    }
}

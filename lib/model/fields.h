/* Structures that are described by a table of their fields. Copying, comparing, recording and
 * storing all go by the table, so a new field is named in one place. A zeroed field is absent. */
#pragma once

#include <stddef.h>

#include "bytes.h"
#include "optional.h"

enum field_type {
    FIELD_FLAG,     /* bool */
    FIELD_COUNT,    /* uint32_t */
    FIELD_SIGNED,   /* int32_t */
    FIELD_ID,       /* uint64_t */
    FIELD_REAL,     /* double */
    FIELD_OPTIONAL, /* struct optional */
    FIELD_TEXT,     /* const char * */
    FIELD_NAMES,    /* struct names */
    FIELD_PART,     /* a pointer to another such structure */
};

struct names {
    char *const *items;
    size_t count;
};

struct field {
    const char *name; /* in the API, in JSON and in the database */
    enum field_type type;
    size_t offset;
    const char *other; /* how a message says that it differs, like "another rate"; or NULL */
    const struct field_table *part;
};

/* Records number the fields by their place, so a new one goes at the end. */
struct field_table {
    size_t size; /* of the structure */
    const struct field *fields;
    size_t count;
};

/* The place of a field in `object`, as a pointer to its type. */
static inline void *field_of(const void *object, const struct field *field)
{
    return (char *)object + field->offset;
}

static inline bool field_is_set(const void *object, const struct field *field)
{
    const void *value = field_of(object, field);
    switch (field->type) {
    case FIELD_FLAG:
        return *(const bool *)value;
    case FIELD_COUNT:
    case FIELD_SIGNED:
        return *(const uint32_t *)value != 0;
    case FIELD_ID:
        return *(const uint64_t *)value != 0;
    case FIELD_REAL:
        return *(const double *)value != 0;
    case FIELD_OPTIONAL:
        return ((const struct optional *)value)->given;
    case FIELD_NAMES:
        return ((const struct names *)value)->count != 0;
    default:
        return *(const void *const *)value != NULL;
    }
}

/* Returns a zeroed structure. */
void *fields_create(const struct field_table *table, struct arena *arena);

/* The field called `name`, or NULL. */
const struct field *fields_find(const struct field_table *table, const char *name);

/* Sets one field of `to` as it is in `from`, without copying what it points to. */
void field_copy(const struct field *field, void *to, const void *from);

bool fields_are_empty(const struct field_table *table, const void *object);
bool field_same(const struct field *field, const void *a, const void *b);
bool fields_same(const struct field_table *table, const void *a, const void *b);

/* Points the fields of `object` at copies of all that they point to. Returns the one block that
 * holds those, for the caller to free, or NULL if there are none. */
void *fields_detach(const struct field_table *table, void *object);

void fields_write(const struct field_table *table, const void *object, struct bytes *out);

/* Fills in a zeroed `object`. */
void fields_read(const struct field_table *table, void *object, struct reader *in);

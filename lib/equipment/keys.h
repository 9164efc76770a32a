/* Values in GNPy's JSON, with errors that name their key. As in GNPy, null and "" count as absent.
 * A number may be in quotes, as it is in the YANG form of the files. */
#pragma once

#include <jansson.h>

#include "arena.h"
#include "error.h"

struct number_key {
    const char *name; /* NULL ends a list */
    double least, most;
    double *value; /* stays as it is if the key is absent */
    bool required;
};

/* A list of numbers. */
struct numbers {
    const double *items;
    size_t count;
};

/* The value at `key`, or NULL if it is absent. */
json_t *key_value(const json_t *object, const char *key);

/* The string at `key`, or else `fallback`. */
const char *key_text_or(const json_t *object, const char *key, const char *fallback);

bool key_read_numbers(const json_t *object, const struct number_key *keys, struct error *error);

/* These leave the value as it is if the key is absent. */
bool key_read_flag(const json_t *object, const char *key, bool *value, struct error *error);
bool key_read_text(const json_t *object, const char *key, const char **value, struct error *error);
bool key_read_array(const json_t *object, const char *key, const json_t **value,
                    struct error *error);
bool key_read_object(const json_t *object, const char *key, const json_t **value,
                     struct error *error);

/* Reads a list of numbers from `least` to `most`, or of objects with such a number at `member`,
 * which may be NULL. One number counts as a list. */
bool key_read_list(const json_t *object, const struct number_key *key, const char *member,
                   struct arena *arena, struct numbers *list, struct error *error);

bool key_is_missing(const char *key, struct error *error);

/* The entry of a list whose type_variety is `name`, or NULL. One without is called "default". */
const json_t *key_find_type(const json_t *list, const char *name);

/* Whether a list of strings has `name`. */
bool key_list_has(const json_t *list, const char *name);

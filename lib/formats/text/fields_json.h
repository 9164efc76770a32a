/* Structures with a table of fields, as JSON objects whose keys are the names of those fields. */
#pragma once

#include <jansson.h>

#include "error.h"
#include "fields.h"

/* Leaves out what is absent. */
json_t *fields_to_json(const struct field_table *table, const void *object);

/* Builds the structure in `arena`. Returns NULL if a key is unknown, or has the wrong type. */
void *fields_from_json(const struct field_table *table, const json_t *json, struct arena *arena,
                       struct error *error);

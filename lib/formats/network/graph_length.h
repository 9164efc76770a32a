/* The length of a link in a graph document, in whatever unit the file declares. */
#pragma once

#include "graph_document.h"

/* The name of the attribute that gives the length, like "km" or "length_m", or NULL. */
const char *graph_length_key(const json_t *link);

/* Reads that attribute. Its unit is in its value, its name, an attribute like "length_unit" of the
 * link or of the graph, or else is km. */
bool graph_length_km(const json_t *graph, const json_t *link, const char *key, double *km,
                     struct error *error);

/* Whether an attribute looks as if it said something about the fibre. */
bool graph_key_is_physical(const char *key);

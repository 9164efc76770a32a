/* Most formats are nodes and edges with attributes, and differ only in syntax. Each is first turned
 * into a graph document, which is NetworkX's node-link JSON:
 *
 *   {"directed": BOOL, "graph": {...}, "nodes": [{"id", ...}], "links": [{"source", "target",
 * ...}], "demands": [{"source", "target", "value"}]}
 *
 * Numbers may be strings. The keys below are our own, and all are optional. */
#pragma once

#include <jansson.h>

#include "error.h"

#define GRAPH_LINE "#line"               /* an object's place in the file */
#define GRAPH_RISK_GROUPS "#risk-groups" /* of a link: an array of names */
#define GRAPH_KIND "#kind"               /* what the file is, like "an SNDlib file" */
#define GRAPH_DEMAND_UNIT "#demand-unit" /* as the file spells it */
#define GRAPH_LINKS_REMARK "#links"      /* a notice for whoever uses the links */
#define GRAPH_DEMANDS_REMARK "#demands"  /* and one for whoever uses the demands */

/* Returns a graph document without nodes or links. */
json_t *graph_create(const char *kind);

/* Adds an empty object from `line` to the array `list` of `graph`, and returns it. */
json_t *graph_add(json_t *graph, const char *list, size_t line);

/* Puts the file, and the line of `object` if it has one, before the message. Returns false. */
bool graph_blame(const json_t *object, const char *file, struct error *error);

/* Logs the remark at `key`, if there is one. */
void graph_log_remark(const json_t *graph, const char *key, const char *file);

const char *graph_kind(const json_t *graph);

/* The first attribute that is one of `keys`, in any letter case, and has a value; or NULL. */
const json_t *graph_attribute(const json_t *object, const char *keys);

struct graph_word {
    char text[512];
};

/* An id or a label, whatever its type; "" if there is none. */
struct graph_word graph_word(const json_t *value);

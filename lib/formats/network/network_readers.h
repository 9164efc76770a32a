/* One reader for each kind of network file. Errors name the file. */
#pragma once

#include "input.h"
#include "json_text.h"
#include "network.h"

/* These fill an empty network, which already has a name. */
bool network_read_csv(struct input *input, struct network *network, struct error *error);
bool network_read_native(const char *text, const char *file, struct network *network,
                         struct error *error);
bool network_read_gnpy(const json_t *document, const char *equipment, const char *file,
                       struct network *network, struct error *error);

/* Most formats are nodes and edges with attributes, and differ only in syntax. Each is first turned
 * into a graph document, which is NetworkX's node-link JSON:
 *
 *   {"directed": BOOL, "nodes": [{"id", ...}], "links": [{"source", "target", ...}],
 *    "demands": [{"source", "target", "value"}]}
 *
 * Numbers may be strings. GRAPH_LINE gives an object's place in the file. */
#define GRAPH_LINE "#line"

bool network_read_graph(const json_t *graph, const char *file, struct network *network,
                        struct error *error);

json_t *graph_from_gml(const char *text, const char *file, struct error *error);
json_t *graph_from_xml(const char *text, const char *file, struct error *error);
json_t *graph_from_sndlib_text(const char *text, const char *file, struct error *error);
json_t *graph_from_edge_list(const char *text, const char *file, struct error *error);

/* Recognises those four by the start of `input`. Returns false on an error, and sets `*graph` to
 * NULL if it is none of them. */
bool graph_recognise(struct input *input, json_t **graph, struct error *error);

/* Returns a graph document without nodes or links. */
json_t *graph_create(void);

/* Adds an empty object from `line` to the array `list` of `graph`, and returns it. */
json_t *graph_add(json_t *graph, const char *list, size_t line);

/* Puts the file, and the line of `object` if it has one, before the message. Returns false. */
bool graph_blame(const json_t *object, const char *file, struct error *error);

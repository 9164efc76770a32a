/* One reader for each kind of network file. Errors name the file. */
#pragma once

#include "graph_document.h"
#include "input.h"
#include "json_text.h"
#include "network.h"

/* Where a network comes from, and what stands in for what its file lacks. */
struct network_source {
    const char *file;      /* for messages */
    const char *equipment; /* GNPy's equipment file, or NULL */
    double default_km;     /* or 0 */
    bool keeps_elements;   /* of a GNPy network, for the QoT model equipment */
};

/* These fill an empty network, which already has a name. */
bool network_read_table(struct input *input, const struct network_source *source,
                        struct network *network, struct error *error);
bool network_read_native(const char *text, const char *file, struct network *network,
                         struct error *error);
bool network_read_gnpy(const json_t *document, const struct network_source *source,
                       struct network *network, struct error *error);
bool network_read_gnpy_sheets(struct input *input, const struct network_source *source,
                              struct network *network, struct error *error);
bool network_read_graph(const json_t *graph, const struct network_source *source,
                        struct network *network, struct error *error);

/* Whether a table has GNPy's columns for each direction, or a workbook its Nodes and Links. */
bool network_is_gnpy_sheets(struct input *input);

json_t *graph_from_gml(const char *text, const char *file, struct error *error);
json_t *graph_from_xml(const char *text, const char *file, struct error *error);
json_t *graph_from_sndlib_text(const char *text, const char *file, struct error *error);
json_t *graph_from_edge_list(const char *text, const char *file, struct error *error);

/* Recognises those four by the start of `input`. Returns false on an error, and sets `*graph` to
 * NULL if it is none of them. */
bool graph_recognise(struct input *input, json_t **graph, struct error *error);

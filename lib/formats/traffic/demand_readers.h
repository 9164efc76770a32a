/* One reader for each kind of file with demands. Errors name the file. */
#pragma once

#include <jansson.h>

#include "demand_list.h"
#include "input.h"

/* A list or a matrix, in CSV or a workbook. */
bool demands_read_table(struct demand_list *list, struct input *input,
                        const struct network *network, struct error *error);

/* The "demands" of a graph document: SNDlib's or Net2Plan's. */
bool demands_read_graph(struct demand_list *list, const json_t *graph, const char *file,
                        const struct network *network, struct error *error);

/* GNPy's path requests, in a document that has them. */
bool demands_read_gnpy(struct demand_list *list, const json_t *document, const char *file,
                       const struct network *network, struct error *error);

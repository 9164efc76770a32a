/* Networks from files of any kind that we know, recognised by content, and to files. */
#pragma once

#include <stdio.h>

#include "network.h"

/* Loads a built-in network or a file. Notices go to the log. */
struct network *network_load(const char *name, struct error *error);

/* Each text is as typed, or NULL. */
struct network_options {
    const char *equipment;  /* the file with the fibre types of a GNPy network */
    const char *default_km; /* for links that have neither a length nor coordinates */
    bool keeps_elements;    /* of a GNPy network, for the QoT model equipment */
};

struct network *network_load_with(const char *name, const struct network_options *options,
                                  struct error *error);

/* Reads the project's own format from `text`, which messages call `file`. */
struct network *network_parse(const char *text, const char *file, struct error *error);

/* Writes the project's own format, which holds everything. */
void network_write_native(const struct network *network, FILE *out);

/* The same as text, for the caller to free. */
char *network_to_document(const struct network *network);

/* Writes the links as CSV, with a warning of what that cannot hold; and the coordinates. */
void network_write_csv(const struct network *network, FILE *out);
void network_write_nodes_csv(const struct network *network, FILE *out);

/* Where the coordinates that go with the CSV file `links_path` are, for the caller to free. */
char *network_nodes_csv_path(const char *links_path);

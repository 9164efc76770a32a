/* GNPy's equipment file, as one document that needs no other file. */
#pragma once

#include <jansson.h>

#include "error.h"

/* Reads the file, which may be in its YANG form, without checking it. */
json_t *equipment_file_read(const char *path, struct error *error);

/* Adds to `equipment` the amplifiers' configuration files, which lie beside `path`, and checks it
 * all. Returns the document for the caller to free. Notices go to the log. */
char *equipment_file_settle(json_t *equipment, const char *path, struct error *error);

/* Both at once. */
char *equipment_file_load(const char *path, struct error *error);

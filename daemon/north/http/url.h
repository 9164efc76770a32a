/* The URL of a RESTCONF data resource. */
#pragma once

#include "resource.h"

/* Parses what follows /restconf/data, and a query or NULL, into a zeroed `resource`. Its text is in
 * `arena`. The caller releases the filter's fields, whatever this returns. */
bool url_parse(struct resource *resource, const char *path, const char *query, struct arena *arena,
               struct error *error);

/* Parses the query of a stream, or NULL. What it lacks is set to NULL. */
bool url_parse_times(const char *query, struct arena *arena, const char **start, const char **stop,
                     struct error *error);

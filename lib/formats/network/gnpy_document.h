/* The parts of a document of GNPy's, which may be bare, in its YANG form, or in a request to its
 * API. These return NULL for a part that is not there. */
#pragma once

#include <jansson.h>

/* The object with "elements" and "connections". */
json_t *gnpy_topology(const json_t *document);

/* The object with "Fiber" and "Span". A bare equipment file is not recognised. */
json_t *gnpy_equipment(const json_t *document);

/* The object with "path-request". */
json_t *gnpy_services(const json_t *document);

/* The string at `key`, or "". */
const char *gnpy_text(const json_t *object, const char *key);

/* The type of an element, without the name of the YANG module that may come before it. */
const char *gnpy_type(const json_t *element);

/* As compact JSON with its keys in order, so that like files give like text. The caller frees it.
 */
char *gnpy_to_text(const json_t *json);

/* A copy of an element with only what the model reads, and with a plain type. */
json_t *gnpy_bare_element(const json_t *element);

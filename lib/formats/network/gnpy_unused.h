/* What a network of GNPy's says about its equipment that no model here takes from it. */
#pragma once

#include <jansson.h>

/* Logs notices about the "elements" of `topology`. */
void gnpy_notice_unused(const json_t *topology, const char *file);

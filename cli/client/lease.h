/* The end of a lease, as it is typed. */
#pragma once

#include <jansson.h>

#include "error.h"

/* Sets lease_s or expires_ms in `fields` from a duration like 1h30m, a time in ISO 8601, or
 * "never". Does nothing for a NULL `text`. */
bool lease_put(json_t *fields, const char *text, struct error *error);

/* Writing an entry of lightpath:lightpaths. It is edited in place, unless its ends, its directions
 * or its given placement change: then a new lightpath takes its place, or else it stays. */
#pragma once

#include "entries.h"

extern const struct entry_list lightpath_entries;

/* As the list's `write`, for a configuration that has been validated. */
uint64_t lightpath_entry_write(struct session *session, const struct entry_change *change);

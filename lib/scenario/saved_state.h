/* An export or a database, given where a network or a profile is asked for. */
#pragma once

#include "system.h"

/* Whether `path` is a plain file of one of the two kinds. This process must not have it open as its
 * database: closing the file would drop SQLite's locks. */
bool saved_state_is_one(const char *path);

/* The caller frees the network, which has no gaps, and the profile's document. */
bool saved_state_read(const char *path, struct system *system, struct error *error);

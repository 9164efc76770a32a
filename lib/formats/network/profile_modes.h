/* The modes of a profile: reading them, and taking them from an equipment file. */
#pragma once

#include "document.h"
#include "profile.h"

/* Adds the modes in `tree` to the formats of `profile`, whose grid has been read. */
bool profile_modes_read(const struct lyd_node *tree, struct profile *profile, struct error *error);

/* Returns `document`, which is that of `profile`, with the modes of a transceiver in place of its
 * formats and modes, for the caller to free. Without a `name` that is the one which the profile
 * names, or else the first in `equipment`. */
char *profile_modes_adopt(const char *document, const struct profile *profile,
                          const char *equipment, const char *name, struct error *error);

/* Which cores of a fibre lie next to each other. */
#pragma once

#include "profile.h"

/* Sets `adjacent`, by core, to the mask of its neighbours in a fibre of `cores` cores: as the
 * profile says, or else in the usual layout for that number. Fails if there is neither. */
bool core_layout(const struct profile *profile, uint32_t cores, uint64_t *adjacent,
                 struct error *error);

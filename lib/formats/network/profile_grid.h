/* The spectrum of a profile: its slots, its grid and its bands. */
#pragma once

#include "document.h"
#include "profile.h"

/* With bands, it writes the slots and the start that follow from them into `tree`. */
bool profile_grid_read(struct lyd_node *tree, struct profile *profile, struct error *error);

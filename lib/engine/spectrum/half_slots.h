/* Shifted channels, which begin and end in the middle of a slot. ITU-T G.694.1 centres a channel on
 * any multiple of 6.25 GHz. Two such channels may share a slot, which is then free for no other. */
#pragma once

#include "spectrum.h"

/* Like spectrum_along, but slot s stands for the upper half of s and the lower half of s + 1. */
void half_slots_along(const struct spectrum *spectrum, const struct lp_route *route,
                      bool bidirectional, uint32_t core, uint64_t *mask);

uint32_t half_slots_find_conflict(const struct spectrum *spectrum, const struct channel *channel);

/* Takes the two halves at the ends of a channel if `sign` is 1, and gives them back if it is -1. */
void half_slots_change(struct spectrum *spectrum, const struct channel *channel, int sign);

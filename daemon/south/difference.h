/* How a device differs from what it is to have. */
#pragma once

#include "fleet.h"

/* Fills `items` with the device's own, of which those that are to go have the state ITEM_REMOVING;
 * or else with those that stay and the missing ones, in the state ITEM_ADDING. */
void difference_find_removals(const struct fleet *fleet, const struct device *device,
                              struct items *items);
void difference_find_additions(const struct fleet *fleet, const struct device *device,
                               struct items *items);

/* The lightpath that needs the place of an item that we did not make, or 0. */
uint64_t difference_find_collision(const struct fleet *fleet, const struct device *device,
                                   const struct item *foreign);

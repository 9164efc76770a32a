/* Choosing the add/drop port, and with it the transponder, for each end of a carrier.
 *
 * The choice is not stored: the devices have it. A lightpath keeps its ports across a restart, a
 * move and a restoration, so that its clients need not be plugged in anew. */
#pragma once

#include "circuit.h"
#include "control.h"

/* `devices` is by index in the inventory. */

/* Takes the ports at which the ROADMs have this very circuit already. Do this for all circuits
 * first, so that none takes what another is using. */
void add_drop_recover(struct circuit *circuit, const struct device *devices);

/* Chooses the rest. Returns NULL when all are chosen. Otherwise it returns a device that has yet to
 * be read, or else a ROADM that has no port free. */
const struct device *add_drop_choose(struct circuit *circuit, const struct device *devices,
                                     const struct control *control);

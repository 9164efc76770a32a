/* How the devices of an inventory are joined to the network and to each other. */
#pragma once

#include "inventory.h"

/* Checks the links and transponders that the devices name, and fills in the
 * inventory's maps and limits and the ports' pointers. */
bool wiring_connect(struct inventory *inventory, const struct network *network,
                    struct error *error);

/* Logs where the inventory and the network or the profile do not match. That is no error, since
 * those may change while the daemon runs, and it must be able to start again. */
void wiring_report_gaps(const struct inventory *inventory, const struct network *network,
                        const struct profile *profile);

/* How the devices of an inventory are joined to the network and to each other. */
#pragma once

#include "inventory.h"

/* Checks the nodes, links, transponders and modes that the devices name, and fills in the
 * inventory's maps and limits and the ports' pointers. */
bool wiring_connect(struct inventory *inventory, const struct network *network,
                    const struct profile *profile, struct error *error);

/* Logs the nodes and links that the devices do not cover. */
void wiring_report_gaps(const struct inventory *inventory, const struct network *network,
                        const struct profile *profile);

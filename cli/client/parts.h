/* Listing the nodes and the shared-risk groups of the daemon's network. Each returns the exit
 * status.
 */
#pragma once

#include "remote.h"

int parts_list_nodes(struct remote *remote);
int parts_list_risk_groups(struct remote *remote);

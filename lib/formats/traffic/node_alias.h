/* The names by which GNPy's users know a node: those of its ROADM and its transceiver. */
#pragma once

#include "demand.h"

/* Like demand_find_ends, but "trx_X", "trx X", "ROADM-X" and "X" all stand for the one node that
 * has any of those names. */
bool node_alias_find_ends(struct demand *demand, const struct network *network, const char *source,
                          const char *destination, struct error *error);

/* What is allowed in a network, but is more often a mistake. */
#pragma once

#include "network.h"

/* Logs separate parts, links that are all doubled, and names of nodes that differ only in letter
 * case or spaces. */
void network_log_remarks(const struct network *network, const char *file);

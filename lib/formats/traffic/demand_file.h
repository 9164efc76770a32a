/* Demands between nodes, from a file that is recognised by its content: a list or a matrix in CSV
 * or a workbook, GNPy's path requests, or the demands of an SNDlib or Net2Plan network. */
#pragma once

#include "demand_list.h"

/* Adds the demands of a file, of which there must be some. */
bool demand_list_read(struct demand_list *list, const char *path, const struct network *network,
                      struct error *error);

/* Demands between nodes, from a file: a CSV list, a CSV matrix with sources down the side and
 * destinations along the top, or the demands of an SNDlib network. */
#pragma once

#include "demand.h"

enum {
    DEMANDS_MAX = 1000000
};

/* A zeroed list is empty. Free `items`. */
struct demand_list {
    struct demand *items;
    size_t count, capacity;
};

/* Adds a demand, unless its rate is 0. A rate is not held to MAX_GBPS here: it may be a weight. */
bool demand_list_add(struct demand_list *list, const struct network *network, struct demand demand,
                     struct error *error);

/* Adds the demands of a file, of which there must be some. */
bool demand_list_read(struct demand_list *list, const char *path, const struct network *network,
                      struct error *error);

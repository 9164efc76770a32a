/* A list of demands between nodes. */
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

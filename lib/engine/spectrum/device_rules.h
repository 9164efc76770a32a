/* The limits of devices, in the engine's numbers. */
#pragma once

#include "arena.h"
#include "device_limits.h"
#include "pools.h"
#include "spectrum.h"

struct node_rules {
    uint64_t formats;   /* a bit for each that can end here */
    uint64_t *passable; /* the slots that its devices can carry */

    /* If each frequency may end here once: the slots at which none does, and how many do at each.
     * That is more than one only for lightpaths that are older than the limit. */
    uint64_t *unused;
    uint32_t *users;
};

struct fibre_rules {
    uint64_t cores;         /* a bit for each that has ports at both ends */
    bool shares_directions; /* a channel needs its slots free on the reverse fibre too */
};

struct device_rules {
    const struct graph *graph;
    const struct spectrum *spectrum;
    uint32_t least_slots; /* of one carrier */
    struct node_rules *nodes;
    struct fibre_rules *fibres;
    struct arena memory;
};

/* It borrows `graph` and `spectrum`. Names that the network or the profile lacks have no effect. */
struct device_rules *device_rules_create(const struct device_limits *limits,
                                         const struct network *network,
                                         const struct profile *profile, const struct graph *graph,
                                         const struct spectrum *spectrum);
void device_rules_destroy(struct device_rules *rules);

/* Sets `mask` to the slots that the devices allow on a core of `route`, which is all or part of the
 * way of a signal from `source` to `destination`. */
void device_rules_find_slots(const struct device_rules *rules, const struct lp_route *route,
                             uint32_t core, uint32_t source, uint32_t destination, uint64_t *mask);

bool device_rules_allow(const struct device_rules *rules, const struct channel *channel);

/* `sign` is 1 when a channel is reserved, and -1 when it is released. */
void device_rules_change(struct device_rules *rules, const struct channel *channel, int sign);

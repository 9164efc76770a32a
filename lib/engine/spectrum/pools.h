/* The transceivers and regenerators of each node. A carrier takes a transceiver at each end of its
 * lightpath. Where it is regenerated it takes one side of a regenerator, and the carrier that goes
 * on takes the other. */
#pragma once

#include "channel.h"
#include "device_limits.h"
#include "graph.h"

enum pool {
    POOL_TRANSCEIVERS,
    POOL_REGENERATOR_INPUTS,
    POOL_REGENERATOR_OUTPUTS,
    POOL_KINDS,
};

#define POOL_UNLIMITED UINT32_MAX

struct node_pools {
    uint32_t size[POOL_KINDS], used[POOL_KINDS];
};

/* By node, for the caller to free. NULL if no node has a limit. `devices` may be NULL. */
struct node_pools *pools_create(const struct network *network, const struct profile *profile,
                                const struct device_limits *devices);

/* A node may have less than is in use, after a reconfiguration that is being tried. */
static inline uint32_t pools_spare(const struct node_pools *pools, uint32_t node, enum pool pool)
{
    if (!pools || pools[node].size[pool] == POOL_UNLIMITED)
        return POOL_UNLIMITED;
    uint32_t size = pools[node].size[pool], used = pools[node].used[pool];
    return used < size ? size - used : 0;
}

/* What one end of a channel draws on. */
struct pool_place {
    uint32_t node;
    enum pool pool;
};

struct channel_ends {
    struct pool_place at[2];
};

static inline struct channel_ends pools_at(uint32_t source, uint32_t destination, struct cuts cuts)
{
    return (struct channel_ends){{
        {source, cuts.at_start ? POOL_REGENERATOR_OUTPUTS : POOL_TRANSCEIVERS},
        {destination, cuts.at_end ? POOL_REGENERATOR_INPUTS : POOL_TRANSCEIVERS},
    }};
}

static inline struct channel_ends pools_of(const struct graph *graph, const struct channel *channel)
{
    return pools_at(graph->fibres[channel->fibres[0]].from,
                    graph->fibres[channel->fibres[channel->hops - 1]].to, channel->cuts);
}

/* The carriers that both ends have room for. */
uint32_t pools_most_carriers(const struct node_pools *pools, struct channel_ends ends);

/* `sign` is 1 to take what a channel needs, and -1 to give it back. */
void pools_change(struct node_pools *pools, const struct graph *graph,
                  const struct channel *channel, int sign);

static inline const char *pool_name(enum pool pool)
{
    return pool == POOL_TRANSCEIVERS ? "transceiver" : "regenerator";
}

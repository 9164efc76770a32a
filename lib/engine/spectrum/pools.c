#include "pools.h"

#include <stdlib.h>

#include "alloc.h"

static uint32_t size_of(struct optional own, struct optional usual)
{
    if (own.given)
        return own.value;
    return usual.given ? usual.value : POOL_UNLIMITED;
}

static void limit_to_ports(struct node_pools *pools, const struct node_limits *limits)
{
    const uint32_t ports[POOL_KINDS] = {limits->transceivers, limits->regenerators,
                                        limits->regenerators};
    for (enum pool pool = 0; pool < POOL_KINDS; pool++) {
        if (ports[pool] < pools->size[pool])
            pools->size[pool] = ports[pool];
    }
}

struct node_pools *pools_create(const struct network *network, const struct profile *profile,
                                const struct device_limits *devices)
{
    struct node_pools *pools = xcalloc(network->node_count, sizeof *pools);
    bool any_limit = false;
    for (uint32_t i = 0; i < network->node_count; i++) {
        uint32_t transceivers = size_of(network->nodes[i].transceivers, profile->transceivers);
        uint32_t regenerators = size_of(network->nodes[i].regenerators, profile->regenerators);
        pools[i] = (struct node_pools){.size = {transceivers, regenerators, regenerators}};
        any_limit |= transceivers != POOL_UNLIMITED || regenerators != POOL_UNLIMITED;
    }
    for (uint32_t i = 0; devices && i < devices->node_count; i++) {
        uint32_t node = network_find_node(network, devices->nodes[i].node, NULL);
        if (node != NO_INDEX)
            limit_to_ports(&pools[node], &devices->nodes[i]);
    }
    if (any_limit || devices)
        return pools;
    free(pools);
    return NULL;
}

uint32_t pools_most_carriers(const struct node_pools *pools, struct channel_ends ends)
{
    uint32_t at_start = pools_spare(pools, ends.at[0].node, ends.at[0].pool);
    uint32_t at_end = pools_spare(pools, ends.at[1].node, ends.at[1].pool);
    return at_start < at_end ? at_start : at_end;
}

void pools_change(struct node_pools *pools, const struct graph *graph,
                  const struct channel *channel, int sign)
{
    struct channel_ends ends = pools_of(graph, channel);
    for (int end = 0; end < 2; end++)
        pools[ends.at[end].node].used[ends.at[end].pool] += channel->carriers * (uint32_t)sign;
}

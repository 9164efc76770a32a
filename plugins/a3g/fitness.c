#include "fitness.h"

#include <math.h>
#include <string.h>

struct best best_begin(struct lp_host *host)
{
    return (struct best){
        .fitness = INFINITY,
        .fibres = host->scratch(host, host->network->node_count, sizeof(uint32_t)),
    };
}

static bool wins_tie(const struct best *best, const struct lp_network *network,
                     const struct lp_placement *placement)
{
    const struct lp_placement *held = &best->placement;
    if (placement->first_slot != held->first_slot)
        return placement->first_slot < held->first_slot;
    if (placement->core != held->core)
        return placement->core < held->core;
    uint64_t length_m = lp_length_m(network, &placement->route);
    if (length_m != best->length_m)
        return length_m < best->length_m;
    return placement->format > held->format;
}

bool best_offer(struct best *best, struct lp_host *host, const struct lp_placement *placement,
                double fitness)
{
    if (fitness > best->fitness ||
        (fitness == best->fitness && !wins_tie(best, host->network, placement)))
        return true;
    if (!host->check(host, placement))
        return false;
    best->fitness = fitness;
    best->length_m = lp_length_m(host->network, &placement->route);
    best->placement = *placement;
    best->placement.route.fibres =
        memcpy(best->fibres, placement->route.fibres, placement->route.hops * sizeof(uint32_t));
    return true;
}

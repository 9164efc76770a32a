/* The shape of a network in figures. */
#pragma once

#include "network.h"

struct topology_stats {
    uint32_t *degrees; /* by node: its links */
    /* By link: the share of ordered node pairs whose shortest route in km uses it. A pair with
     * several shortest routes counts for each in equal parts. */
    double *betweenness;
    uint64_t joined_pairs; /* ordered pairs of different nodes that have a route */
    double mean_route_km;  /* of their shortest routes */
    double longest_route_km;
};

/* Takes one shortest-path search for each node. */
struct topology_stats topology_stats_measure(const struct network *network);
void topology_stats_free(struct topology_stats *stats);

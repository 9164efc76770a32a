/* The shape of a network under a profile, as arrays to search. Fields are as in lp_network. */
#pragma once

#include "network.h"
#include "profile.h"

struct graph {
    uint32_t node_count, fibre_count;
    uint32_t cores, slots;
    struct lp_fibre *fibres;
    uint32_t *first_out, *out;
    bool *present; /* by fibre: it exists */
    bool *usable;  /* it exists, and its link is up */
};

void graph_init(struct graph *graph, const struct network *network, const struct profile *profile);
void graph_free(struct graph *graph);

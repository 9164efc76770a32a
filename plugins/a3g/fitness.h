/* The fitness function of "Online RMLSA in EONs with A3G: Adaptive ACO with Augmentation of Graph"
 * (section III), and the best solution so far. Lower is better. */
#pragma once

#include "reachability.h"

/* The change in the number of free fragments of a fibre if the block goes at `slot`: -1 if both
 * slots next to it are taken, +1 if neither is. A band edge counts as taken. */
static inline int fragment_change(const struct reachability *reachability, uint32_t fibre,
                                  uint32_t core, uint32_t slot)
{
    const uint64_t *row = &reachability->free[(size_t)fibre * reachability->row_words];
    return reachability_has(reachability, row, core, slot - 1) +
           reachability_has(reachability, row, core, slot + reachability->width) - 1;
}

/* Equation 1. */
static inline double fitness_of(int fragments, uint32_t width, uint32_t hops)
{
    return fragments / (2.0 * hops) + (double)width * hops;
}

struct best {
    double fitness; /* infinite while there is none */
    uint64_t length_m;
    struct lp_placement placement;
    uint32_t *fibres; /* the memory of its route */
};

struct best best_begin(struct lp_host *host);

/* Keeps `placement` if it is better. Equal fitness goes to the lowest slot (V.I), then the lowest
 * core, the fewest km and the highest format. Returns false if it is better, but the host would
 * refuse it. */
bool best_offer(struct best *best, struct lp_host *host, const struct lp_placement *placement,
                double fitness);

/* The noise of each fibre under a profile with bands, for each zone of 400 GHz.
 *
 * With Raman scattering a full band is not the worst case: the channels below a signal drain it,
 * and those above feed it. So a zone has the amplifier noise of the worst load for that, when all
 * below it is lit, and the nonlinear noise of the worst load for each channel that makes it. No
 * signal in the zone can exceed their sum, whatever is lit. */
#pragma once

#include "gn.h"
#include "graph.h"

enum {
    ZONE_SLOTS = 32,
    MOST_ZONES = 40, /* enough for RAMAN_MAX_THZ */
};

/* Arrays are by fibre, then zone. A zone that a fibre lacks has infinite noise. */
struct zones {
    uint32_t count;
    double *noise; /* all of it, with that of one ROADM */
    struct gn_noise *parts;
};

struct zones *zones_create(const struct network *network, const struct graph *graph,
                           const struct profile *profile);
void zones_destroy(struct zones *zones);

/* Sets `sums`, for the zones from `first` to below `end`, to the noise along a route. */
static inline void zones_sum(const struct zones *zones, const struct lp_route *route, bool back,
                             uint32_t first, uint32_t end, double *restrict sums)
{
    for (uint32_t zone = first; zone < end; zone++)
        sums[zone] = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        const double *restrict row =
            &zones->noise[(size_t)(route->fibres[hop] ^ back) * zones->count];
        for (uint32_t zone = first; zone < end; zone++)
            sums[zone] += row[zone];
    }
}

/* The model equipment, as a table. A ROADM resets each channel's power, so what a fibre does to a
 * comb is worked out once, and a route is then a short recursion that errs on the safe side. Where
 * that does not hold, as when a ROADM gets too little light for its target, the comb is sent along
 * the whole route, and the result is remembered. */
#pragma once

#include "graph.h"
#include "plant.h"

/* Stands for any noise that leaves nothing of a signal, and unlike infinity can be computed with.
 */
#define HOPELESS_NOISE 1e3

struct comb_table;

/* What reaches a receiver. The noise is that of the worst channel, without the transmitter's. */
struct reception {
    double noise;
    struct distortion distortion;
};

/* One way through a ROADM. */
struct roadm_effect {
    double noise, pmd_squared, pdl_squared;
    double least_input_dbm; /* with which it reaches its target */
};

/* One fibre under one comb, from a signal without noise at the ROADM's target. */
struct hop_effect {
    double ase,
        noise; /* the most in any channel: of the amplifiers, and with the nonlinear noise */
    struct distortion distortion;
    struct roadm_effect add, express, drop; /* the first two at its start, the last at its end */
    double least_output_dbm;
    double lowest_channel;
    uint32_t channels, spans;
    bool express_varies; /* with the fibre before */
};

/* Checks that a profile has modes, and that their combs are within the limits. */
bool comb_table_check_profile(const struct profile *profile, struct error *error);

/* Borrows its arguments. */
struct comb_table *comb_table_create(const struct network *network, const struct graph *graph,
                                     const struct profile *profile, struct error *error);
void comb_table_destroy(struct comb_table *table);

const struct plant *comb_table_plant(const struct comb_table *table);

/* The comb in which a profile's mode is judged. */
struct comb comb_of_format(const struct profile *profile, uint32_t format);

const struct hop_effect *comb_table_hop(const struct comb_table *table, uint32_t format,
                                        uint32_t fibre);

/* For a route, or with `back` for its way back. Adds the work done to `*steps`. */
struct reception comb_table_receive(struct comb_table *table, uint32_t format,
                                    const struct lp_route *route, bool back, uint64_t *steps);

/* Adds a fibre to the noise so far, which has taken its share of the ROADM's target from the
 * signal. */
static inline double hop_add_noise(const struct hop_effect *hop, double noise)
{
    double total = 1 + noise;
    return noise + hop->ase * total + (hop->noise - hop->ase) / (total * total);
}

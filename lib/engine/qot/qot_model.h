/* What the QoT model knows of a network under a profile. */
#pragma once

#include "comb_table.h"
#include "interference.h"
#include "zones.h"

/* What a format can bear, as shares of the signal's power. */
struct format_limits {
    double noise, crosstalk;
    double transmitter_noise;
    double end_noise; /* the least that it has besides that of fibres */
    double scale;     /* a route's noise is at least this, times its impairment */
    bool has_penalties;
};

/* `impairment` and `budget` are those of lp_network. Except under reach they are noise, as a share
 * of the signal's power: all of it under plain gn, and otherwise the least that there can be. */
struct qot {
    const struct network *network;
    const struct profile *profile;
    const struct graph *graph;
    double *impairment;
    double budget[PROFILE_MAX_FORMATS];
    struct format_limits limits[PROFILE_MAX_FORMATS];
    double margin_db;
    double headroom;  /* the share of its noise limit that a new channel may use */
    double hop_noise; /* of each ROADM, under the GN models */

    /* Whether a route within the budget must still be judged in full, because modes have penalties,
     * or noise depends on the frequency or on the mode. */
    bool detailed;

    /* Each is NULL unless the profile needs it. */
    struct line *lines; /* by fibre */
    struct interference *interference;
    struct zones *zones;
    struct comb_table *combs;
    struct distortion *distortion; /* by fibre, with the ROADM at its end; not under equipment */

    struct distortion end_distortion;  /* the least that there is before any fibre */
    struct distortion least_for_metre; /* of any fibre */
    double least_pdl_squared_for_hop;
};

/* Borrows its arguments. Call qot_free whatever this returns. */
bool qot_init(struct qot *qot, const struct network *network, const struct graph *graph,
              const struct profile *profile, struct error *error);
void qot_free(struct qot *qot);

/* The budget of a format for a channel that may use only a `share` of its noise limit. */
double qot_budget(const struct qot *qot, uint32_t format, double share);

/* A budget within which the format works on any route and in any slot, as far as sums can tell. */
double qot_safe_budget(const struct qot *qot, uint32_t format);

/* The share of its noise limit that the penalties of a mode leave at best, on a route that has at
 * least this length and these hops. */
double qot_best_share(const struct qot *qot, uint32_t format, uint64_t length_m, uint32_t hops);

/* No longer route can carry the format, for its dispersion. It may be infinite. */
double qot_longest_m(const struct qot *qot, uint32_t format);

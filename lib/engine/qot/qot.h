/* Quality of transmission: whether a signal in a format survives its route, and leaves the lit
 * ones working. docs/qot.md describes the models. */
#pragma once

#include "interference.h"

/* `impairment` and `budget` are those of lp_network. Under a GN model they are noise, as a share of
 * the signal's power: all of it under gn, and the least that there can be under gn-live. */
struct qot {
    const struct network *network;
    const struct profile *profile;
    double *impairment;
    double budget[PROFILE_MAX_FORMATS];

    struct line *lines; /* by fibre; NULL under plain reach */
    uint32_t line_count;
    struct interference *interference; /* NULL unless channels disturb each other */
    double end_noise, hop_noise;       /* of transceivers and the first ROADM; of each next one */
    struct {
        double noise, crosstalk;
    } limits[PROFILE_MAX_FORMATS];
    double headroom; /* the share of its noise limit that a new channel may use */
};

/* Borrows its arguments. Call qot_free whatever this returns. */
bool qot_init(struct qot *qot, const struct network *network, const struct graph *graph,
              const struct profile *profile, struct error *error);
void qot_free(struct qot *qot);

/* The sum of impairments along `route`, in its worse direction if it is bidirectional. */
double qot_impairment(const struct qot *qot, const struct lp_route *route, bool bidirectional);

/* The budget of a format for a channel that may use only a `share` of its noise limit. */
double qot_budget(const struct qot *qot, uint32_t format, double share);

/* Judges a channel that is not lit, and sets its accumulated noise. Adds the work done to `*steps`.
 */
bool qot_admits(struct qot *qot, struct channel *channel, uint64_t *steps);

/* The same for one that takes the place of a lit channel on its route and in its format. It must
 * only work: it needs no headroom. */
bool qot_tolerates(struct qot *qot, struct channel *channel);

void qot_light(struct qot *qot, struct channel *channel);
void qot_put_out(struct qot *qot, const struct channel *channel);

/* What does not apply under the profile is NaN. */
struct quality {
    double gsnr_db;
    double required_db;  /* the format's threshold and the system margin */
    double crosstalk_db; /* minus infinity if there is none */
    bool reverse;        /* the figures are those of the way back, which is the worse */
};

/* Of a channel that was admitted or lit. */
struct quality qot_quality(const struct qot *qot, const struct channel *channel);

/* Whether a lit channel is within its format's limits, give or take rounding. */
bool qot_holds(const struct qot *qot, const struct channel *channel);

/* The noise that a channel meets on one fibre under a GN model, with the ROADM at its end. */
struct fibre_noise {
    uint32_t spans;
    double ase, nonlinear, roadm;
};

struct fibre_noise qot_fibre_noise(const struct qot *qot, const struct channel *channel,
                                   uint32_t fibre);

/* Appends why a channel is not admitted, like "is 900 km long; 16QAM reaches 600 km". Its core and
 * slots count only if it is `placed`. */
void qot_explain(const struct qot *qot, const struct channel *channel, bool placed, char *out,
                 size_t size);

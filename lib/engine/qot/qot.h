/* Quality of transmission: whether a signal in a format survives its route, and leaves the lit
 * ones working. docs/reference/qot.md describes the models. */
#pragma once

#include "route_signal.h"

/* The query for a channel's signal. Its slots count only if it is `placed`. */
struct signal_query qot_query(const struct channel *channel, bool placed);

/* Whether a channel's signal works, leaving aside what lit channels do to it. */
bool qot_works_alone(const struct qot *qot, const struct channel *channel, uint64_t *steps);

/* Sets the limits of a channel, and its accumulated noise as if it were alone. */
void qot_accumulate_alone(const struct qot *qot, struct channel *channel, double headroom);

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
    double required_db; /* the format's threshold, the system margin and the penalty */
    double penalty_db;
    struct distortion distortion; /* if the profile has modes */
    double crosstalk_db;          /* minus infinity if there is none */
    bool reverse;                 /* the figures are those of the way back, which is the worse */
};

/* Of a channel that was admitted or lit. */
struct quality qot_quality(const struct qot *qot, const struct channel *channel);

/* Whether a lit channel is within its format's limits, give or take rounding. */
bool qot_holds(const struct qot *qot, const struct channel *channel);

/* The noise that a channel meets on one fibre, and all that it has at the end of that. */
struct fibre_noise {
    uint32_t spans;
    double ase, nonlinear, total;
};

/* Sets `noise`, by hop of the channel's route, for its way there or back. Not under reach. */
void qot_trace(const struct qot *qot, const struct channel *channel, bool back,
               struct fibre_noise *noise);

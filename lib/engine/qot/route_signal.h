/* A signal at the end of a route, as it is whatever else is lit. Not for the model reach. */
#pragma once

#include "qot_model.h"

struct route_signal {
    double noise; /* as a share of the signal's power; under gn-live, the least that it can be */
    double penalty_db;
    struct distortion distortion; /* only if the profile has modes */
    uint32_t zone;                /* with bands: where the noise is worst */
};

struct signal_query {
    struct lp_route route;
    uint32_t format;
    struct slot_range slots; /* empty for the best that there are */
    uint64_t steps;          /* the work done is added here */
};

/* The sum of impairments along `route`, in its worse direction if it is bidirectional. */
double qot_impairment(const struct qot *qot, const struct lp_route *route, bool bidirectional);

/* With `back`, on the way back. */
struct route_signal route_signal(const struct qot *qot, struct signal_query *query, bool back);

/* The share of its format's noise limit that a penalty leaves. */
static inline double penalty_share(double penalty_db)
{
    return penalty_db == 0 ? 1 : exp(-penalty_db * (M_LN10 / 10));
}

/* Whether it works for a channel that may use only a `share` of its noise limit. */
bool route_signal_works(const struct qot *qot, struct signal_query *query, bool bidirectional,
                        double share);

/* With bands: sets `mask` to the slots in which it would work. Returns whether there are any. */
bool route_signal_find_slots(const struct qot *qot, const struct signal_query *query,
                             bool bidirectional, double share, uint64_t *mask);

/* Quality of transmission: whether a signal in a format survives its route. */
#pragma once

#include "channel.h"
#include "graph.h"

/* `impairment` and `budget` are those of lp_network. */
struct qot {
    const struct profile *profile;
    double *impairment;
    double budget[PROFILE_MAX_FORMATS];
};

/* Borrows `profile`. */
void qot_init(struct qot *qot, const struct graph *graph, const struct profile *profile);
void qot_free(struct qot *qot);

/* The sum of impairments along `route`, in its worse direction if it is bidirectional. */
double qot_impairment(const struct qot *qot, const struct lp_route *route, bool bidirectional);

bool qot_admits(const struct qot *qot, const struct channel *channel);

/* Appends why a channel is not admitted, like "is 900 km long; 16QAM reaches 600 km". */
void qot_explain(const struct qot *qot, const struct channel *channel, char *out, size_t size);

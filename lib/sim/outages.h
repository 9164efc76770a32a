/* Random failures and repairs. Each link is up and down by turns, for exponential times. */
#pragma once

#include "simulation.h"
#include "traffic.h"

struct outages {
    const struct traffic_model *model;
    const struct network *network;
    struct random random;
    double next_time;    /* infinite if links never fail */
    uint32_t *links, up; /* the first `up` of them are up */
};

/* Starts those of the traffic numbered `run`, with all links up. Borrows `model` and `network`. */
void outages_start(struct outages *outages, const struct traffic_model *model,
                   const struct network *network, uint64_t seed, uint64_t run);
void outages_free(struct outages *outages);

/* Gives the event at `next_time`. */
void outages_next(struct outages *outages, struct arrival *event);

/* Offers `simulation` the events up to `time`. */
static inline bool outages_offer(struct outages *outages, double time,
                                 struct simulation *simulation, struct error *error)
{
    while (outages->next_time <= time) {
        struct arrival event;
        outages_next(outages, &event);
        if (!simulation_offer(simulation, &event, error))
            return false;
    }
    return true;
}

/* Random traffic: Poisson arrivals with a given mix of rates and holding times. */
#pragma once

#include "demand.h"
#include "profile.h"
#include "random.h"

enum {
    TRAFFIC_MAX_PRIORITIES = 64
};

#define TRAFFIC_LEAST_LOAD 1e-3
#define TRAFFIC_MOST_LOAD 1e7

struct traffic_model {
    struct traffic_mix mix;
    double load;               /* Erlang, offered to the whole network */
    double mean_holding;       /* seconds */
    double mean_up, mean_down; /* of each link, in seconds; 0 if links never fail */
    uint32_t node_count;
    bool protect;
    int32_t priorities[TRAFFIC_MAX_PRIORITIES]; /* equally likely; with none, all have 0 */
    uint32_t priority_count;

    /* The node pairs, each with the sum of the weights up to its own in `gbps`. With none, all
     * pairs are equally likely. */
    struct demand *pairs;
    size_t pair_count;
};

/* Makes each pair of `demands` as likely as its share of their Gb/s. Takes over their memory, which
 * traffic_model_free releases. */
void traffic_model_weigh(struct traffic_model *model, struct demand *demands, size_t count);
void traffic_model_free(struct traffic_model *model);

/* Each quantity has its own stream, so changing how one is drawn leaves the others as they were. */
enum traffic_stream {
    STREAM_GAPS,
    STREAM_PAIRS,
    STREAM_RATES,
    STREAM_HOLDINGS,
    STREAM_OUTAGES,
    STREAM_PRIORITIES,
};

struct random traffic_stream(uint64_t seed, uint64_t run, enum traffic_stream stream);

struct traffic {
    const struct traffic_model *model;
    struct random gaps, pairs, rates, holdings, priorities;
    double time;
};

/* Starts the traffic numbered `run` among those of `seed`. Borrows `model`. */
void traffic_start(struct traffic *traffic, const struct traffic_model *model, uint64_t seed,
                   uint64_t run);
void traffic_next(struct traffic *traffic, struct arrival *arrival);

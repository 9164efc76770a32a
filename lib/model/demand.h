/* What is asked of the network. */
#pragma once

#include "faults.h"

enum {
    MAX_GBPS = 1000000
};

struct demand {
    uint32_t source, destination;
    double gbps;
    bool bidirectional;
};

enum arrival_kind {
    ARRIVAL_REQUEST,
    ARRIVAL_DOWN,
    ARRIVAL_UP,
};

/* An item in a stream of traffic: a demand that leaves at time + holding, which may be infinite, or
 * a fault that begins or ends. */
struct arrival {
    double time, holding;
    struct demand demand;
    bool protect;
    int32_t priority;
    enum arrival_kind kind;
    struct fault fault; /* its name is the network's */
};

/* Sets the ends of `demand` from their names. */
bool demand_find_ends(struct demand *demand, const struct network *network, const char *source,
                      const char *destination, struct error *error);

/* Checks that a rate is above zero and at most MAX_GBPS. */
bool demand_check_rate(double gbps, struct error *error);

/* Converts a number to a priority, if it is a whole one within the limits. */
bool demand_take_priority(double number, int32_t *priority, struct error *error);

/* Checks the rate, and that the ends are two different nodes. */
bool demand_check(const struct demand *demand, const struct network *network, struct error *error);

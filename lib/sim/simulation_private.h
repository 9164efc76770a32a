/* What the parts of a simulation share. */
#pragma once

#include "departures.h"
#include "simulation.h"

/* What live lightpaths hold, or that times a duration. */
struct holdings {
    double lightpaths, gbps, used_slots, signal_slots;
};

/* A lightpath that has been hit, and has no channel. */
struct victim {
    uint64_t number; /* in order of setup */
    double leaves;
    struct demand demand;
    bool counted;  /* it was hit after the warm-up */
    bool hopeless; /* until something is repaired */
};

struct simulation {
    struct simulation_settings settings;
    struct engine *engine;
    struct algorithm *algorithm;
    struct departures departures; /* of channels */
    uint32_t guard_slots;
    uint64_t admitted;

    struct faults faults;
    struct victim *victims; /* by number */
    size_t victim_count, victim_capacity;

    double now, since; /* `since` is NaN until the first arrival that counts */
    struct holdings live, integral;
    double sums[SUM_COUNT];
    struct rate_tally rates[RATE_CLASSES];
    struct router_counters routes_before;

    /* Two measures cost more than a decision, and so are taken of every so many requests. */
    uint64_t timing_period, until_timing, look_period, until_look;
    struct histogram latency;
};

/* simulation.c */
void simulation_light(struct simulation *simulation, struct channel *channel, uint64_t number,
                      double leaves);
void simulation_put_out(struct simulation *simulation, struct channel *channel);

/* restoration.c: both fail if the plugin misbehaves. */
bool restoration_take_event(struct simulation *simulation, const struct arrival *event,
                            struct error *error);
bool restoration_try(struct simulation *simulation, struct error *error);

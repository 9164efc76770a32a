/* A simulation that stops at each request, and waits for an agent's action. */
#pragma once

#include "agent.h"
#include "simulation.h"
#include "traffic.h"

struct environment_settings {
    const struct network *network;
    const struct profile *profile;
    const struct engine *engine; /* one for both, that lends its routes while no link fails */
    struct traffic_model traffic;
    struct agent agent;
    uint64_t warmup; /* requests that first fit places before the agent's first */
};

/* Where an environment writes what the agent sees of the request that waits. */
struct environment_view {
    float *observation;
    bool *mask;
};

struct environment;

/* Begins with an empty network and the traffic of the simulator's run `run`. Borrows `settings`. */
struct environment *environment_create(const struct environment_settings *settings, uint64_t seed,
                                       uint32_t run, struct environment_view view,
                                       struct error *error);
void environment_destroy(struct environment *environment);

/* Decides the request that waits by an action that exists, and goes on to the next request. */
bool environment_step(struct environment *environment, size_t action, struct environment_view view,
                      struct error *error);

/* The request that waits. */
const struct arrival *environment_request(const struct environment *environment);

/* The last step's outcome, and its channel if that is OUTCOME_ACCEPTED. */
enum outcome environment_outcome(const struct environment *environment);
const struct channel *environment_channel(const struct environment *environment);

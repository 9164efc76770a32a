/* What a learning agent sees of a request, and what its actions mean. It works through the host of
 * plugins, so an agent gets the same in an environment and as an algorithm of the daemon. */
#pragma once

#include <lightpath/plugin.h>

#include "options.h"

enum {
    AGENT_MAX_ROUTES = 1000,
    AGENT_MAX_BLOCKS = 100,
    AGENT_MAX_NUMBERS = 1 << 28, /* of actions, and in an observation */
};

/* As typed. NULL stands for the default. */
struct agent_options {
    const char *k, *order, *actions, *blocks, *observation;
    bool reject;
};

/* clang-format off */
#define AGENT_OPTIONS(options)                                                                     \
    {"k", "N", "the routes to choose from", .text = &(options).k},                                 \
    {"order", "km|hops", "what makes a route short", .text = &(options).order},                    \
    {"actions", "route|slot", "what an action chooses", .text = &(options).actions},               \
    {"blocks", "N", "the free blocks of each route to choose from", .text = &(options).blocks},    \
    {"observation", "deeprmsa|spectrum", "what the agent sees", .text = &(options).observation},   \
    {"reject", NULL, "add an action that blocks the request", .flag = &(options).reject}
/* clang-format on */

struct agent {
    uint32_t routes, blocks;
    enum lp_order order;
    bool chooses_slot, sees_spectrum, may_reject;
    size_t action_count, observation_size;
};

bool agent_init(struct agent *agent, const struct agent_options *options,
                const struct lp_network *network, struct error *error);

/* Fills in the observation, and for each action whether it would place the request. */
void agent_observe(const struct agent *agent, struct lp_host *host,
                   const struct lp_request *request, float *observation, bool *mask);

/* Turns an action that exists into a placement. Returns false if it blocks the request. */
bool agent_act(const struct agent *agent, struct lp_host *host, const struct lp_request *request,
               size_t action, struct lp_placement *placement);

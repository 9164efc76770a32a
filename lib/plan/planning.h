/* Static planning: runs a planner on a thread of its own, verifies what it proposes, and keeps the
 * best. The time limit holds whatever the planner does, because the caller need not wait for it. */
#pragma once

#include "engine.h"

struct planning_settings {
    struct engine *engine; /* with what is lit already */
    const struct algorithm *method;
    const struct demand *demands;
    uint32_t demand_count;
    uint64_t seed;
    double seconds;
    FILE *model; /* or NULL */
    bool model_as_mps;
};

struct plan_entry {
    struct channel *channel; /* or NULL, and then the rest says why */
    enum outcome outcome;
    const char *detail;
};

struct plan {
    struct plan_entry *entries; /* by demand */
    uint32_t unserved;
    uint32_t highest_slot, lower_bound;
    bool found, optimal; /* for the demands that any route can serve */
    bool own_routes;     /* the bound holds only for the planner's routes */
    double seconds, seconds_to_best;
};

struct planning;

/* Borrows what `settings` points to, and has the engine to itself until it is finished. */
struct planning *planning_start(const struct planning_settings *settings, struct error *error);

/* Sets `now` to the figures so far, without entries. Returns whether it is time to finish. */
bool planning_poll(struct planning *planning, struct plan *now);

/* Stops the planner, or after a moment leaves it behind, and returns the best plan. */
const struct plan *planning_finish(struct planning *planning, struct error *error);

/* Accepts NULL. If the planner was left behind it frees nothing and returns false: the process must
 * then end with _exit, and leave all that was borrowed as it is. */
bool planning_destroy(struct planning *planning);

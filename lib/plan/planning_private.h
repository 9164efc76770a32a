/* What the two sides of a planning share. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "arena.h"
#include "planning.h"

struct planning {
    struct lp_planning host; /* first, so that a host is its planning */
    struct planning_settings settings;
    uint32_t *numbers; /* by the planner's demand: its index in the settings */
    double started;
    pthread_t thread;
    atomic_bool stopping, returned;
    atomic_bool undecided; /* a demand was refused, though a route may serve it */

    /* The planner's side. */
    struct router *router;
    struct work work;
    struct arena memory;
    struct channel **trial; /* by the planner's demand, like the next */
    enum outcome *outcomes;
    struct lp_network view;
    double safe_budget[PROFILE_MAX_FORMATS];
    bool blindfolded; /* it goes by sums alone, and quality is none */

    /* Under the lock. Once `closed`, the planner's side touches neither these nor the engine. */
    pthread_mutex_t lock;
    bool closed, failed;
    struct error error;
    struct plan plan;
    uint32_t left_out;  /* of the planner's demands */
    uint32_t bounds[2]; /* for all routes, and for its own */
};

/* planning_host.c: finds the demands that can be served at all, and fills in the host for them. */
void planning_prepare_host(struct planning *planning);

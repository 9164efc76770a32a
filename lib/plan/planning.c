#include "planning_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "clock.h"

enum {
    GRACE_MS = 200 /* for the planner to return */
};

static void *run(void *context)
{
    struct planning *planning = context;
    const struct algorithm *method = planning->settings.method;
    planning_prepare_host(planning);
    bool in_time = planning->host.seconds_left(&planning->host) > 0;
    const char *refusal = in_time && planning->host.demand_count
                              ? method->entry->planner.plan(&planning->host)
                              : NULL;
    pthread_mutex_lock(&planning->lock);
    if (refusal && !planning->failed) {
        error_set(&planning->error, ERROR_LIMIT, "%s cannot plan these %u demands: %s",
                  method->text, planning->host.demand_count, refusal);
        planning->failed = true;
    }
    planning->plan.found |= in_time && !planning->host.demand_count;
    pthread_mutex_unlock(&planning->lock);
    planning->returned = true;
    return NULL;
}

struct planning *planning_start(const struct planning_settings *settings, struct error *error)
{
    struct planning *planning = xcalloc(1, sizeof *planning);
    planning->settings = *settings;
    planning->started = clock_seconds();
    pthread_mutex_init(&planning->lock, NULL);
    int problem = pthread_create(&planning->thread, NULL, run, planning);
    if (!problem)
        return planning;
    error_set(error, ERROR_SYSTEM, "cannot start the planner: %s", strerror(problem));
    free(planning);
    return NULL;
}

static void sum_up(struct planning *planning)
{
    struct plan *plan = &planning->plan;
    plan->own_routes = planning->bounds[true] > planning->bounds[false];
    plan->lower_bound = planning->bounds[plan->own_routes];
    plan->optimal = plan->found && plan->highest_slot && !planning->left_out &&
                    !planning->undecided && plan->highest_slot == plan->lower_bound;
    plan->seconds = clock_seconds() - planning->started;
}

bool planning_poll(struct planning *planning, struct plan *now)
{
    if (pthread_mutex_trylock(&planning->lock) == 0) {
        sum_up(planning);
        const struct plan *plan = &planning->plan;
        *now = (struct plan){.unserved = planning->left_out,
                             .highest_slot = plan->highest_slot,
                             .lower_bound = plan->lower_bound,
                             .found = plan->found,
                             .seconds = plan->seconds};
        pthread_mutex_unlock(&planning->lock);
    }
    return planning->returned || planning->stopping ||
           clock_seconds() - planning->started >= planning->settings.seconds;
}

const struct plan *planning_finish(struct planning *planning, struct error *error)
{
    planning->stopping = true;
    for (int waited = 0; waited < GRACE_MS && !planning->returned; waited++)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    pthread_mutex_lock(&planning->lock);
    planning->closed = true;
    struct plan *plan = &planning->plan;
    sum_up(planning);
    bool ok = !planning->failed;
    if (!ok)
        *error = planning->error;
    else if (!plan->found)
        ok = fail(error, ERROR_LIMIT, "%s had no plan after %.1f s; give it a longer --time-limit",
                  planning->settings.method->text, plan->seconds);
    else if (!planning->left_out && plan->lower_bound > plan->highest_slot)
        ok = fail(error, ERROR_PLUGIN, "%s gave a bound of %u, and a plan of %u",
                  planning->settings.method->text, plan->lower_bound, plan->highest_slot);
    for (uint32_t i = 0; ok && i < planning->settings.demand_count; i++)
        plan->unserved += !plan->entries[i].channel;
    pthread_mutex_unlock(&planning->lock);
    return ok ? plan : NULL;
}

bool planning_destroy(struct planning *planning)
{
    if (!planning || !planning->returned)
        return !planning;
    pthread_join(planning->thread, NULL);
    for (uint32_t i = 0; i < planning->settings.demand_count; i++)
        engine_discard(planning->settings.engine, planning->plan.entries[i].channel);
    router_destroy(planning->router);
    arena_free(&planning->memory);
    pthread_mutex_destroy(&planning->lock);
    free(planning);
    return true;
}

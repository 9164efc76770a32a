/* liblightpath: the simulator, quality of transmission, and environments for reinforcement
 * learning, as functions. Link by pkg-config lightpath.
 *
 * Options are words as on the command line, like {"--network=nsfnet", "--load=250", NULL}, and
 * results are the JSON that the command prints. The library writes nothing to standard error and
 * never exits, unless memory runs out. Threads may call it at once, but only one at a time may use
 * an lp_call or an lp_env.
 *
 * Compatibility: later releases only add functions, options and keys. */
#ifndef LIGHTPATH_LIBRARY_H
#define LIGHTPATH_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *lp_version(void);

/* ---- A call holds what a function has to say beside its result. It can be used again. */

struct lp_call;

enum lp_failure {
    LP_NO_FAILURE,
    LP_INVALID,   /* an option or a file is wrong, or past a limit */
    LP_ALGORITHM, /* a plugin was refused, failed, or made a wrong proposal */
    LP_SYSTEM,    /* a file cannot be read or written */
    LP_STOPPED,   /* by lp_call_stop, or by the executor */
};

struct lp_call *lp_call_create(void);
void lp_call_destroy(struct lp_call *call); /* accepts NULL */

/* Of the last function that was given `call`. The message is "" if that succeeded. */
enum lp_failure lp_call_failure(const struct lp_call *call);
const char *lp_call_message(const struct lp_call *call);

/* What the command would have written to standard error, counted from 0; NULL after the last. */
const char *lp_call_notice(const struct lp_call *call, size_t index);

/* Makes a simulation fail soon, and every later one with this call. Any thread may do this. */
void lp_call_stop(struct lp_call *call);

/* ---- The commands. Each returns text that lasts until `call` is used again, or NULL. */

const char *lp_simulate(struct lp_call *call, const char *const *options);

/* `nodes` are the names along the route, and end with NULL. */
const char *lp_qot_route(struct lp_call *call, const char *const *nodes,
                         const char *const *options);
const char *lp_qot_line(struct lp_call *call, const char *path);

/* ---- A simulation whose runs are made elsewhere, with the same results. Tasks and reports are
 * bytes that only the same version reads. Fixed. */
struct lp_executor {
    void *context;

    /* Has lp_simulate_task called with a copy of `task`, and does not wait for that. */
    bool (*submit)(void *context, const void *task, size_t size);

    /* Waits for the report of the oldest task that has not been collected. It must last until the
     * next call. NULL, like false above, ends the simulation with LP_STOPPED. */
    const void *(*collect)(void *context, size_t *size);
};

const char *lp_simulate_by(struct lp_call *call, const char *const *options,
                           const struct lp_executor *executor);

/* Returns the report. Fails unless `options` lead to the same network, profile and traffic. */
const void *lp_simulate_task(struct lp_call *call, const char *const *options, const void *task,
                             size_t task_size, size_t *report_size);

/* ---- Environments: simulations that stop at each request, and wait for an action. One lp_env has
 * `count` of them, which take their steps together. docs/guides/learning.md has the options. */

struct lp_env;

/* The caller's arrays, with one row for each environment. Fixed. */
struct lp_env_arrays {
    const int64_t *actions; /* are read by a step; the rest is written */
    float *observations;    /* of the request that waits */
    bool *masks;            /* by action: whether it would place that request */
    uint8_t *outcomes;      /* of the step: 0 if it was accepted, and else a Blocked.Reason */
};

struct lp_env *lp_env_create(struct lp_call *call, const char *const *options, size_t count);
void lp_env_destroy(struct lp_env *env); /* accepts NULL */

/* The lengths of the rows. */
size_t lp_env_observation_size(const struct lp_env *env);
size_t lp_env_action_count(const struct lp_env *env);

/* Empties the networks. Environment i gets the traffic of the simulator's run i with this seed. */
bool lp_env_reset(struct lp_call *call, struct lp_env *env, uint64_t seed,
                  const struct lp_env_arrays *arrays);

/* If an action does not exist, this fails and no environment moves. */
bool lp_env_step(struct lp_call *call, struct lp_env *env, const struct lp_env_arrays *arrays);

/* JSON with one environment's `request` that waits, and its last `decision` or null. */
const char *lp_env_describe(struct lp_call *call, const struct lp_env *env, size_t index);

#ifdef __cplusplus
}
#endif

#endif

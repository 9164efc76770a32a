/* Deciding on requests with constraints, protection or a given placement, each of which may take
 * several attempts. They share the work of one request. */
#include "engine_private.h"

#include <stdlib.h>

#include "alloc.h"
#include "faults.h"

enum {
    MOST_CONFINED_ROUTES = 16, /* offered one at a time to a plugin that does its own routing */
    MOST_WORKING_ROUTES = 64,  /* tried for one that leaves room for a backup */
};

struct job {
    struct engine *engine;
    const struct path_request *request;
    bool in_parts; /* it may take several attempts, which the plugin sees as dry runs */
    uint64_t work;
    struct decision *decision;
    struct error *error;
};

static bool begin(struct job *job, const struct path_constraints *constraints)
{
    attempt_begin(job->engine, &job->request->demand);
    job->engine->work.done = job->work;
    return narrowing_apply(job->engine, constraints, job->error);
}

static bool ask(struct job *job, struct channel **channel)
{
    bool dry_run = job->request->dry_run || job->in_parts;
    return attempt_ask(job->engine, job->request->algorithm, dry_run, channel, job->error);
}

static bool conclude(struct job *job, struct channel *channel)
{
    attempt_conclude(job->engine, channel, job->decision);
    job->work = job->decision->work;
    return true;
}

/* Copies up to `most` of the attempt's routes, so that they outlast the router's memory. */
static uint32_t list_routes(struct engine *engine, struct lp_route *routes, uint32_t most,
                            struct arena *memory)
{
    uint32_t count = 0;
    for (const struct lp_route *route;
         count < most && (route = narrowing_nth_route(engine, count));)
        routes[count++] = (struct lp_route){
            arena_copy(memory, route->fibres, route->hops * sizeof(uint32_t)), route->hops};
    return count;
}

/* A plugin that finds its own routes knows nothing of their limits. It gets a tenth of the work to
 * hit on one that keeps them, and then the shortest that do, one at a time. */
static bool place_within_limits(struct job *job, struct channel **channel)
{
    struct engine *engine = job->engine;
    struct attempt *attempt = &engine->attempt;
    uint64_t limit = engine->work.limit;
    engine->work.limit = job->work + limit / 10 < limit ? job->work + limit / 10 : limit;
    bool ok = ask(job, channel), cut_short = work_exhausted(&engine->work);
    engine->work.limit = limit;
    if (!ok || *channel || (attempt->reason && !attempt->strayed && !cut_short))
        return ok;
    struct lp_route routes[MOST_CONFINED_ROUTES];
    uint32_t count = list_routes(engine, routes, MOST_CONFINED_ROUTES, &engine->scratch);
    for (uint32_t i = 0; ok && !*channel && i < count && !work_exhausted(&engine->work); i++) {
        narrowing_confine(engine, &routes[i]);
        ok = ask(job, channel);
    }
    return ok;
}

/* Decides by the algorithm, on `route` if that is not NULL. */
static bool place(struct job *job, const struct path_constraints *constraints,
                  const struct lp_route *route)
{
    struct channel *channel;
    if (!begin(job, constraints))
        return false;
    if (route)
        narrowing_confine(job->engine, route);
    return (job->engine->attempt.limits_route ? place_within_limits(job, &channel)
                                              : ask(job, &channel)) &&
           conclude(job, channel);
}

static bool place_as_given(struct job *job)
{
    struct engine *engine = job->engine;
    const struct path_constraints *constraints = job->request->constraints;
    struct lp_placement placement = *job->request->placement;
    if (!begin(job, constraints) || !placement_check_shape(engine, &placement, true, job->error))
        return false;
    if (constraints &&
        (!narrowing_admits_route(engine, &placement.route) ||
         (placement.format != NO_INDEX && engine->attempt.budget[placement.format] == -HUGE_VAL)))
        return fail(job->error, ERROR_INVALID, "the given placement breaks the constraints");
    struct channel *channel = NULL;
    if (placement_first_fit(engine, &placement)) {
        channel = attempt_make_channel(engine, &placement);
        placement_judge(engine,
                        channel); /* for its accumulated noise; first fit has seen that it passes */
    }
    return conclude(job, channel);
}

/* Turns a decision for the working channel into one for both, or for neither. */
static bool add_backup(struct job *job, bool *avoided)
{
    struct engine *engine = job->engine;
    struct channel *working = job->decision->channel;
    if (!working)
        return true;
    struct path_constraints constraints =
        job->request->constraints ? *job->request->constraints : path_constraints_none();
    for (uint32_t link = 0; link < engine->network->link_count; link++)
        avoided[link] = constraints.avoided && constraints.avoided[link];
    struct lp_route route = channel_route(working);
    fault_mark_shared(&route, engine->network, avoided);
    constraints.avoided = avoided;
    engine_reserve(engine, working); /* the two may disturb one and the same lit channel */
    bool ok = place(job, &constraints, NULL);
    engine_release(engine, working);
    engine->attempt.for_backup = true;
    engine->attempt.beside_given_route = job->request->placement != NULL;
    engine->attempt.constraints = job->request->constraints;
    job->decision->backup = ok ? job->decision->channel : NULL;
    job->decision->channel = job->decision->backup ? working : NULL;
    if (!job->decision->channel)
        engine_discard(engine, working);
    return ok;
}

/* The algorithm's own choice may leave no way for a backup. Tries one of the shortest pair of
 * disjoint routes, and then the shortest routes in turn, which also copes with risk groups. */
static bool escape_trap(struct job *job, bool *avoided)
{
    struct engine *engine = job->engine;
    const struct path_constraints *constraints = job->request->constraints;
    struct arena memory = {0};
    struct lp_route routes[1 + MOST_WORKING_ROUTES];
    bool ok = begin(job, constraints);
    routes[0] =
        disjoint_find(engine, arena_alloc(&memory, engine->graph.node_count * sizeof(uint32_t)));
    uint32_t count =
        routes[0].hops ? 1 + list_routes(engine, routes + 1, MOST_WORKING_ROUTES, &memory) : 0;
    job->work = engine->work.done;
    enum outcome outcome = count ? job->decision->outcome : OUTCOME_NO_ROUTE;
    for (uint32_t i = 0;
         ok && i < count && !job->decision->channel && job->work <= engine->work.limit; i++) {
        ok = place(job, constraints, &routes[i]) && add_backup(job, avoided);
        if (outcome == OUTCOME_NO_ROUTE && engine->attempt.for_backup)
            outcome = job->decision->outcome;
    }
    arena_free(&memory);
    if (ok && !job->decision->channel) {
        engine->attempt.outcome = job->decision->outcome =
            job->work > engine->work.limit ? OUTCOME_SEARCH_LIMIT : outcome;
        engine->attempt.algorithm = job->request->algorithm;
        engine->attempt.for_backup = true;
        engine->attempt.beside_given_route = false;
    }
    return ok;
}

static bool protect(struct job *job)
{
    bool *avoided = xcalloc(job->engine->network->link_count, sizeof *avoided);
    bool ok = add_backup(job, avoided) &&
              (job->decision->channel || job->request->placement || escape_trap(job, avoided));
    free(avoided);
    return ok;
}

/* Lets the plugin learn from a request that was decided in parts. Had it learnt from the first, the
 * later ones would differ from those of a dry run. A refusal is only counted, since its attempt
 * must stay to be explained. */
static void teach(struct job *job)
{
    struct channel *unused = NULL;
    if (job->decision->channel) {
        attempt_begin(job->engine, &job->request->demand);
        attempt_ask(job->engine, job->request->algorithm, false, &unused, &(struct error){0});
    } else {
        job->request->algorithm->requests++;
    }
    engine_discard(job->engine, unused);
}

bool engine_decide_request(struct engine *engine, const struct path_request *request,
                           struct decision *decision, struct error *error)
{
    if (!request->constraints && !request->placement && !request->protect)
        return engine_decide(engine, request->algorithm, &request->demand, request->dry_run,
                             decision, error);
    bool in_parts = request->protect ||
                    (request->constraints && path_constraints_limit_route(request->constraints));
    struct job job = {engine, request, in_parts, .decision = decision, .error = error};
    if (!demand_check(&request->demand, engine->network, error) ||
        !(request->placement ? place_as_given(&job) : place(&job, request->constraints, NULL)) ||
        (request->protect && decision->channel && !protect(&job)))
        return false;
    if (in_parts && !request->dry_run && !request->placement)
        teach(&job);
    return true;
}

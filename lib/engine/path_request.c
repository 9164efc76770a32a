/* Deciding on requests with constraints, protection, regenerators or a given placement, each of
 * which may take several attempts. They share the work of one request. */
#include "job.h"

#include <stdlib.h>

#include "alloc.h"
#include "lightpath.h"

enum {
    MOST_WORKING_ROUTES = 64, /* tried for one that leaves room for a backup */
};

static bool place(struct job *job, const struct path_constraints *constraints,
                  const struct lp_route *route)
{
    return job->in_segments ? segments_place(job, constraints, route)
                            : job_place(job, constraints, route);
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
    path_mark_shared((struct path){working}, engine->network, avoided);
    constraints.avoided = avoided;
    engine_reserve_all(engine, working); /* the two may disturb one and the same lit channel */
    bool ok = place(job, &constraints, NULL);
    engine_release_all(engine, working);
    engine->attempt.for_backup = true;
    engine->attempt.beside_given_route = job->request->placement != NULL;
    engine->attempt.constraints = job->request->constraints;
    job->decision->backup = ok ? job->decision->channel : NULL;
    job->decision->channel = job->decision->backup ? working : NULL;
    if (!job->decision->channel)
        engine_discard_all(engine, working);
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
    bool ok = job_begin(job, constraints);
    routes[0] =
        disjoint_find(engine, arena_alloc(&memory, engine->graph.node_count * sizeof(uint32_t)));
    uint32_t count =
        routes[0].hops ? 1 + job_list_routes(engine, routes + 1, MOST_WORKING_ROUTES, &memory) : 0;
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
        attempt_begin(job->engine, &job->request->demand, job->request->cuts);
        attempt_ask(job->engine, job->request->algorithm, false, &unused, &(struct error){0});
    } else {
        job->request->algorithm->requests++;
    }
    engine_discard(job->engine, unused);
}

static bool place_working(struct job *job)
{
    if (!job->request->placement)
        return place(job, job->request->constraints, NULL);
    return job->in_segments ? segments_place_as_given(job) : job_place_as_given(job);
}

static bool decide(struct job *job)
{
    return place_working(job) &&
           (!job->request->protect || !job->decision->channel || protect(job));
}

/* Whole slots come first, unless the signal must be wider than they are. */
static bool decide_on_either_grid(struct job *job)
{
    const struct path_request *request = job->request;
    const struct path_constraints *constraints = request->constraints;
    if (!constraints || !path_constraints_invite_shift(constraints))
        return decide(job);
    struct slot_range whole = path_constraints_window(constraints);
    if (whole.first < whole.end && constraints->slots <= whole.end - whole.first) {
        if (!decide(job))
            return false;
        if (job->decision->channel)
            return true;
    }
    job->engine->shifted_constraints = *constraints;
    job->engine->shifted_constraints.shifted = true;
    struct path_request shifted = *request;
    shifted.constraints = &job->engine->shifted_constraints;
    job->request = &shifted;
    bool decided = decide(job);
    job->request = request;
    return decided;
}

/* The search for regenerators has an allowance of work of its own, so that asking for them takes
 * nothing from the transparent search. */
static bool decide_with_regenerators(struct job *job)
{
    uint64_t transparent_work = job->work;
    job->in_segments = true;
    job->work = 0;
    if (!decide_on_either_grid(job))
        return false;
    job->decision->work += transparent_work;
    return true;
}

static bool takes_several_attempts(const struct path_request *request)
{
    const struct path_constraints *constraints = request->constraints;
    return request->protect || request->regenerate ||
           (constraints && (path_constraints_limit_route(constraints) ||
                            path_constraints_invite_shift(constraints)));
}

bool engine_decide_request(struct engine *engine, const struct path_request *request,
                           struct decision *decision, struct error *error)
{
    bool in_parts = takes_several_attempts(request);
    if (!request->constraints && !request->placement && !in_parts)
        return engine_decide(engine, request->algorithm, &request->demand, request->dry_run,
                             decision, error);
    struct job job = {engine, request, in_parts, .decision = decision, .error = error};
    if (!demand_check(&request->demand, engine->network, error) || !decide_on_either_grid(&job))
        return false;
    if (request->regenerate && !decision->channel && decision->outcome != OUTCOME_NO_ROUTE &&
        !decide_with_regenerators(&job))
        return false;
    if (in_parts && !request->dry_run && !request->placement)
        teach(&job);
    return true;
}

#include "job.h"

bool job_begin(struct job *job, const struct path_constraints *constraints)
{
    attempt_begin(job->engine, &job->request->demand, job->request->cuts);
    job->engine->work.done = job->work;
    return narrowing_apply(job->engine, constraints, job->error);
}

static bool ask(struct job *job, struct channel **channel)
{
    bool dry_run = job->request->dry_run || job->in_parts;
    return attempt_ask(job->engine, job->request->algorithm, dry_run, channel, job->error);
}

bool job_conclude(struct job *job, struct channel *channel)
{
    attempt_conclude(job->engine, channel, job->decision);
    job->work = job->decision->work;
    return true;
}

uint32_t job_list_routes(struct engine *engine, struct lp_route *routes, uint32_t most,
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
    uint32_t count = job_list_routes(engine, routes, MOST_CONFINED_ROUTES, &engine->scratch);
    for (uint32_t i = 0; ok && !*channel && i < count && !work_exhausted(&engine->work); i++) {
        narrowing_confine(engine, &routes[i]);
        ok = ask(job, channel);
    }
    return ok;
}

bool job_place(struct job *job, const struct path_constraints *constraints,
               const struct lp_route *route)
{
    struct channel *channel;
    if (!job_begin(job, constraints))
        return false;
    if (route)
        narrowing_confine(job->engine, route);
    return (job->engine->attempt.limits_route ? place_within_limits(job, &channel)
                                              : ask(job, &channel)) &&
           job_conclude(job, channel);
}

bool job_begin_as_given(struct job *job, struct lp_placement *placement)
{
    struct engine *engine = job->engine;
    const struct path_constraints *constraints = job->request->constraints;
    if (!job_begin(job, constraints))
        return false;
    *placement = attempt_translate(engine, job->request->placement);
    if (!placement_check_shape(engine, placement, true, job->error))
        return false;
    bool format_allowed = placement->format == NO_INDEX ||
                          formats_have(engine->attempt.menu.allowed, placement->format);
    return !constraints || (narrowing_admits_route(engine, &placement->route) && format_allowed) ||
           fail(job->error, ERROR_INVALID, "the given placement breaks the constraints");
}

bool job_place_as_given(struct job *job)
{
    struct engine *engine = job->engine;
    struct lp_placement placement;
    if (!job_begin_as_given(job, &placement))
        return false;
    struct channel *channel = NULL;
    if (placement_first_fit(engine, &placement)) {
        channel = attempt_make_channel(engine, &placement);
        placement_judge(engine,
                        channel); /* for its accumulated noise; first fit has seen that it passes */
    }
    return job_conclude(job, channel);
}

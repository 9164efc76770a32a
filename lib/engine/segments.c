/* Deciding on a path with regenerators. The engine finds the route and where to cut it. The
 * algorithm is then asked once for each segment, with only its fibres usable. */
#include "job.h"

struct cut_route {
    struct lp_route route;
    uint32_t *ends, count; /* as from cutting_find */
};

static bool place_segment(struct job *job, const struct path_constraints *constraints,
                          const struct lp_placement *given, struct lp_route route, struct cuts cuts)
{
    const struct path_request *whole = job->request;
    const struct lp_fibre *fibres = job->engine->graph.fibres;
    struct path_constraints own =
        constraints ? path_constraints_of_spectrum(constraints) : path_constraints_none();
    struct lp_placement placement = given ? *given : ANY_PLACEMENT;
    placement.route = route;
    struct path_request request = {whole->demand, &own, whole->algorithm, &placement, .cuts = cuts};
    request.demand.source = fibres[route.fibres[0]].from;
    request.demand.destination = fibres[route.fibres[route.hops - 1]].to;

    job->request = &request;
    bool decided = given ? job_place_as_given(job) : job_place(job, &own, &route);
    job->request = whole;
    job->engine->attempt.constraints = constraints;
    job->engine->attempt.request.source = whole->demand.source;
    job->engine->attempt.request.destination = whole->demand.destination;
    return decided;
}

/* Each segment is lit while the next are decided, since they may disturb one and the same channel.
 */
static bool place_each(struct job *job, const struct path_constraints *constraints,
                       const struct lp_placement *given, const struct cut_route *cut)
{
    struct channel *first = NULL, **end = &first;
    bool decided = true, whole = true;
    job->work = job->engine->work.done;
    for (uint32_t i = 0; whole && i < cut->count; i++) {
        struct lp_route part = cutting_part(&cut->route, i ? cut->ends[i - 1] : 0, cut->ends[i]);
        decided =
            place_segment(job, constraints, given, part, (struct cuts){i > 0, i + 1 < cut->count});
        whole = decided && job->decision->channel;
        if (whole) {
            engine_reserve(job->engine, *end = job->decision->channel);
            end = &(*end)->next;
        }
    }
    engine_release_all(job->engine, first);
    if (whole)
        job->decision->channel = first;
    else
        engine_discard_all(job->engine, first);
    return decided;
}

/* Gives an attempt that asks no plugin the state of one that is not plain. */
static void prepare(struct engine *engine, const struct algorithm *algorithm)
{
    engine->attempt.algorithm = algorithm;
    engine->attempt.in_segments = true;
    engine->attempt.busy_regenerator = NO_INDEX;
    if (engine->attempt.plain)
        menu_constrain(&engine->attempt.menu, &engine->qot, NULL);
    engine->attempt.plain = false;
}

static bool try_route(struct engine *engine, struct lp_route route,
                      const struct lp_placement *wanted, struct cut_route *cut)
{
    cut->route = route;
    cut->count = route.hops ? cutting_find(engine, &route, wanted, cut->ends) : 0;
    return cut->count;
}

/* The search may miss a route that must pass given nodes, so the shortest that do are tried too.
 * The very shortest comes last, since a refusal is explained by it. */
static bool find_route(struct engine *engine, struct arena *memory, struct cut_route *cut)
{
    uint32_t *fibres = arena_alloc(memory, engine->graph.node_count * sizeof *fibres);
    if (try_route(engine, cut_search_run(engine, fibres), &ANY_PLACEMENT, cut))
        return true;
    struct lp_route routes[MOST_CONFINED_ROUTES];
    uint32_t most = engine->attempt.limits_route ? MOST_CONFINED_ROUTES : 1;
    uint32_t count = job_list_routes(engine, routes, most, memory);
    engine->attempt.reason = REJECT_NONE;
    for (uint32_t i = 1; i <= count; i++) {
        if (try_route(engine, routes[i % count], &ANY_PLACEMENT, cut))
            return true;
    }
    return false;
}

bool segments_place(struct job *job, const struct path_constraints *constraints,
                    const struct lp_route *route)
{
    struct engine *engine = job->engine;
    if (!job_begin(job, constraints))
        return false;
    prepare(engine, job->request->algorithm);
    if (route && constraints && !narrowing_admits_route(engine, route))
        return job_conclude(job, NULL);
    struct arena memory = {0};
    struct cut_route cut = {.ends =
                                arena_alloc(&memory, engine->graph.node_count * sizeof *cut.ends)};
    bool found =
        route ? try_route(engine, *route, &ANY_PLACEMENT, &cut) : find_route(engine, &memory, &cut);
    bool decided = found ? place_each(job, constraints, NULL, &cut) : job_conclude(job, NULL);
    arena_free(&memory);
    return decided;
}

bool segments_place_as_given(struct job *job)
{
    struct engine *engine = job->engine;
    struct lp_placement wanted;
    if (!job_begin_as_given(job, &wanted))
        return false;
    prepare(engine, NULL);
    struct arena memory = {0};
    struct cut_route cut = {.ends = arena_alloc(&memory, wanted.route.hops * sizeof *cut.ends)};
    bool decided = try_route(engine, wanted.route, &wanted, &cut)
                       ? place_each(job, job->request->constraints, job->request->placement, &cut)
                       : job_conclude(job, NULL);
    arena_free(&memory);
    return decided;
}

#include "exact.h"

#include <math.h>

#include "relaxation.h"
#include "search.h"

enum {
    WARM_START_MOVES = 30000
};

/* The greatest height that would be an improvement. */
static uint32_t next_height(const struct problem *problem)
{
    return problem->unserved ? problem->network->slots
                             : (problem->height - 1) / problem->unit * problem->unit;
}

static bool is_open(const struct problem *problem)
{
    return next_height(problem) >= problem->bound &&
           next_height(problem) > problem->network->guard_slots;
}

static struct verdict solve(struct problem *problem, enum routing routing, bool spectrum,
                            double seconds, struct spot *plan, enum reading *reading)
{
    uint32_t height = next_height(problem);
    struct formulation formulation = formulation_build(problem, routing, spectrum, height);
    struct verdict verdict = model_solve(&formulation.model, seconds, spectrum);
    if (verdict.found)
        *reading = formulation_read(&formulation, plan);
    model_free(&formulation.model);
    if (verdict.bound > 0)
        problem_raise_bound(
            problem, (uint32_t)fmin(verdict.bound + problem->network->guard_slots, height + 1),
            routing == ROUTING_BY_PATHS);
    return verdict;
}

void exact_route(struct problem *problem, enum routing routing, double seconds)
{
    struct spot *plan = ALLOCATE(problem, problem->count, struct spot);
    if (is_open(problem) && seconds > 0 &&
        solve(problem, routing, false, seconds, plan, &(enum reading){0}).found)
        problem_first_fit(problem, plan, NULL);
}

/* CBC's C interface shows no solution until it stops. So it stops at each, and starts again with
 * the highest slot, and with that the big M, lowered to below it. */
void exact_solve(struct problem *problem, enum routing routing, double seconds)
{
    struct spot *plan = ALLOCATE(problem, problem->count, struct spot);
    double stop = fmax(0, problem_seconds_left(problem) - seconds),
           *lowest_first = ALLOCATE(problem, problem->count, double);
    for (uint32_t tried = 0; is_open(problem) && next_height(problem) != tried &&
                             problem_seconds_left(problem) > stop;) {
        tried = next_height(problem);
        enum reading reading = READ_AS_SOLVED;
        if (!solve(problem, routing, true, problem_seconds_left(problem) - stop, plan, &reading)
                 .found)
            return;
        if (reading == READ_AS_SOLVED)
            problem_offer(problem, plan);
        for (uint32_t demand = 0; demand < problem->count; demand++)
            lowest_first[demand] = -(double)plan[demand].first_slot;
        problem_first_fit(problem, plan, problem_order(problem, lowest_first));
    }
}

static void write_model(struct problem *problem, enum routing routing)
{
    struct formulation whole = formulation_build(
        problem, routing, true, problem->unserved ? problem->network->slots : problem->height);
    model_write(&whole.model, problem->host->model, problem->host->model_as_mps);
    model_free(&whole.model);
}

const char *exact_plan(struct lp_planning *host, enum routing routing, uint32_t k, bool warm)
{
    struct problem *problem = problem_create(host);
    if (formulation_size(problem, routing, true) > EXACT_MAX_SIZE)
        return "its model would have more than the limit of 400,000 rows and variables; use "
               "--method best, which also gives a bound";
    problem_add_shortest(problem, k);
    struct spot *plan = ALLOCATE(problem, problem->count, struct spot);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        plan[demand].option = problem->options[demand].items[0];
    problem_first_fit(problem, plan, NULL);
    if (warm && routing == ROUTING_BY_FLOW)
        relaxation_solve(problem, problem_seconds_left(problem) / 4, plan);
    if (warm)
        search_once(problem, WARM_START_MOVES);
    if (host->model)
        write_model(problem, routing);
    exact_route(problem, routing, problem_seconds_left(problem) / 3);
    if (warm && !problem_is_solved(problem))
        search_once(problem, 5 * WARM_START_MOVES);
    exact_solve(problem, routing, problem_seconds_left(problem));
    return NULL;
}

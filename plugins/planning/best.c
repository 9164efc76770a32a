/* A lower bound over all routes, and a search that stops on reaching it. docs/guides/planning.md
 * explains it. */
#include "bottlenecks.h"
#include "exact.h"
#include "relaxation.h"
#include "search.h"

enum {
    ROUTES = 10,
    FIRST_PATIENCE = 30000, /* moves, before the solver is asked whether the bound is too low */
    SECOND_PATIENCE = 100000,
    HOPELESS_PATIENCE = 20000,
    MOST_FOR_ROUTING = 6000, /* the sizes of model that are worth trying */
    MOST_FOR_SOLVING = 3000,
};

/* The demands whose slots are most expensive go first, and so lie without gaps on the fibres that
 * matter.
 */
static void fit_by_price(struct problem *problem, struct spot *spots)
{
    double *keys = ALLOCATE(problem, problem->count, double);
    relaxation_price_options(problem);
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct option *option = spots[demand].option;
        keys[demand] = option ? option->price + 1e-3 * option->width * option->route.hops : 0;
    }
    problem_first_fit(problem, spots, problem_order(problem, keys));
}

/* Not all can be served, so the search only tries to serve a few more. */
static bool is_hopeless(const struct problem *problem)
{
    return problem->bound > problem->network->slots;
}

static void ask_solver(struct problem *problem)
{
    if (formulation_size(problem, ROUTING_BY_FLOW, false) <= MOST_FOR_ROUTING)
        exact_route(problem, ROUTING_BY_FLOW, problem_seconds_left(problem) / 8);
    if (formulation_size(problem, ROUTING_BY_FLOW, true) <= MOST_FOR_SOLVING)
        exact_solve(problem, ROUTING_BY_FLOW, problem_seconds_left(problem) / 2);
}

static const char *plan(struct lp_planning *host)
{
    struct problem *problem = problem_create(host);
    struct spot *spots = ALLOCATE(problem, problem->count, struct spot);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        spots[demand].option = problem_add_option(problem, demand, &host->demands[demand].route);
    problem_first_fit(problem, spots, NULL);
    relaxation_solve(problem, problem_seconds_left(problem) / 2, spots);
    fit_by_price(problem, spots);
    if (problem_is_solved(problem))
        return NULL;

    problem_add_shortest(problem, ROUTES);
    struct search *search = search_create(problem);
    if (!is_hopeless(problem)) {
        search_run(search, FIRST_PATIENCE);
        bottlenecks_raise_bound(problem, problem_seconds_left(problem) / 5);
        search_run(search, SECOND_PATIENCE);
        ask_solver(problem);
    }
    search_run(search, is_hopeless(problem) ? HOPELESS_PATIENCE : UINT64_MAX);
    search_destroy(search);
    return NULL;
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "best",
    .summary = "a lower bound over all routes, and a search that stops on reaching it",
    .plan = plan,
    .asks_for_formats = true,
};

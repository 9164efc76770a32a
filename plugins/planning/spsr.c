/* SPSR-M: each demand on its shortest path; then first fit, widest first. */
#include "bottlenecks.h"

static const struct lp_parameter parameters[] = {
    {"order", "of first fit: widest first, or as the demands are given", LP_CHOICE,
     .choices = (const char *const[]){"width", "given", NULL}},
    {0},
};

static const char *plan(struct lp_planning *host)
{
    struct problem *problem = problem_create(host);
    struct spot *spots = ALLOCATE(problem, problem->count, struct spot);
    problem_add_shortest(problem, 1);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        spots[demand].option = problem->options[demand].items[0];
    problem_first_fit(problem, spots,
                      host->parameters[0] == 0
                          ? NULL
                          : problem_order(problem, ALLOCATE(problem, problem->count, double)));
    bottlenecks_bound_briefly(problem);
    return NULL;
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "spsr",
    .summary = "shortest paths, with the most reuse of spectrum",
    .parameters = parameters,
    .plan = plan,
    .asks_for_formats = true,
};

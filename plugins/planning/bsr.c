/* BSR-M: routes all demands by least cost, raises the cost of each fibre a little by its load, and
 * repeats; the best plan of all rounds wins. The rule for the costs is our assumption. */
#include "bottlenecks.h"

static const struct lp_parameter parameters[] = {
    {"alpha", "the share of a fibre's cost that it keeps in each round", LP_REAL, 0.9999, 0, 1,
     NULL},
    {"iterations", "rounds", LP_INTEGER, 200, 1, 10000, NULL},
    {0},
};

static const double COST_UNITS = 1 << 24;

static void route_all(struct problem *problem, const uint64_t *costs, struct spot *spots,
                      uint32_t *loads)
{
    struct lp_planning *host = problem->host;
    for (uint32_t fibre = 0; fibre < host->network->fibre_count; fibre++)
        loads[fibre] = host->network->used_slots[fibre];
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct option *option =
            problem_add_option(problem, demand, host->cheapest_route(host, demand, costs));
        spots[demand].option = option =
            option ? option : problem_add_option(problem, demand, &host->demands[demand].route);
        for (uint32_t i = 0; i < option->fibre_count; i++)
            loads[option->fibres[i]] += option->width;
    }
}

static const char *plan(struct lp_planning *host)
{
    struct problem *problem = problem_create(host);
    uint32_t fibres = host->network->fibre_count, *loads = ALLOCATE(problem, fibres, uint32_t);
    struct spot *spots = ALLOCATE(problem, problem->count, struct spot);
    uint64_t *costs = ALLOCATE(problem, fibres, uint64_t);
    double alpha = host->parameters[0];
    for (uint32_t fibre = 0; fibre < fibres; fibre++)
        costs[fibre] = (uint64_t)COST_UNITS;
    for (uint32_t round = 0;
         round < host->parameters[1] && (!round || problem_seconds_left(problem) > 0); round++) {
        route_all(problem, costs, spots, loads);
        problem_first_fit(problem, spots, NULL);
        for (uint32_t fibre = 0; fibre < fibres; fibre++) {
            double load = loads[fibre] < 1e7 ? loads[fibre] : 1e7;
            costs[fibre] = 1 + (uint64_t)(alpha * (double)(costs[fibre] - 1) +
                                          (1 - alpha) * load * COST_UNITS);
        }
    }
    bottlenecks_bound_briefly(problem);
    return NULL;
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "bsr",
    .summary = "the best among the shortest routes, by adjusting the costs of fibres",
    .parameters = parameters,
    .plan = plan,
    .asks_for_formats = true,
};

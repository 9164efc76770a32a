/* BLSA-M: the largest demand first, each on that of its k shortest paths whose busiest fibre is
 * then the least loaded; then first fit, widest first. */
#include "bottlenecks.h"

static const struct lp_parameter parameters[] = {
    {"k", "shortest paths for each demand", LP_INTEGER, 2, 1, 1000, NULL},
    {0},
};

static const struct option *least_loaded(const struct options *options, const uint32_t *loads)
{
    const struct option *best = options->items[0];
    uint32_t least = UINT32_MAX;
    for (uint32_t i = 0; i < options->count; i++) {
        const struct option *option = options->items[i];
        uint32_t most = 0;
        for (uint32_t j = 0; j < option->fibre_count; j++)
            most = loads[option->fibres[j]] > most ? loads[option->fibres[j]] : most;
        if (most + option->width < least) {
            least = most + option->width;
            best = option;
        }
    }
    return best;
}

static const char *plan(struct lp_planning *host)
{
    struct problem *problem = problem_create(host);
    struct spot *spots = ALLOCATE(problem, problem->count, struct spot);
    double *rates = ALLOCATE(problem, problem->count, double);
    uint32_t *loads = ALLOCATE(problem, host->network->fibre_count, uint32_t);
    for (uint32_t fibre = 0; fibre < host->network->fibre_count; fibre++)
        loads[fibre] = host->network->used_slots[fibre];
    for (uint32_t demand = 0; demand < problem->count; demand++)
        rates[demand] = host->demands[demand].gbps;
    problem_add_shortest(problem, (uint32_t)host->parameters[0]);
    const uint32_t *order = problem_order(problem, rates);
    for (uint32_t i = 0; i < problem->count; i++) {
        const struct option *option = spots[order[i]].option =
            least_loaded(&problem->options[order[i]], loads);
        for (uint32_t j = 0; j < option->fibre_count; j++)
            loads[option->fibres[j]] += option->width;
    }
    problem_first_fit(problem, spots, NULL);
    bottlenecks_bound_briefly(problem);
    return NULL;
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "blsa",
    .summary = "balances the load over the k shortest paths",
    .parameters = parameters,
    .plan = plan,
    .asks_for_formats = true,
};

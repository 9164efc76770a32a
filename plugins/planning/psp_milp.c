/* PSP-MILP: the paper's MILP over a predefined set of paths. */
#include "exact.h"

static const struct lp_parameter parameters[] = {
    {"k", "shortest paths for each demand", LP_INTEGER, 2, 1, 50, NULL},
    EXACT_START_PARAMETER,
    {0},
};

static const char *plan(struct lp_planning *host)
{
    return exact_plan(host, ROUTING_BY_PATHS, (uint32_t)host->parameters[0],
                      host->parameters[1] == 0);
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "psp-milp",
    .summary = "a MILP over the k shortest paths, which is optimal only for those",
    .parameters = parameters,
    .plan = plan,
    .asks_for_formats = true,
    .writes_model = true,
};

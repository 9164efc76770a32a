/* NPSP-MILP: the paper's MILP with flow conservation, and so with every route. */
#include "exact.h"

enum {
    ROUTES_TO_START_WITH = 5
};

static const struct lp_parameter parameters[] = {
    EXACT_START_PARAMETER,
    {0},
};

static const char *plan(struct lp_planning *host)
{
    return exact_plan(host, ROUTING_BY_FLOW, ROUTES_TO_START_WITH, host->parameters[0] == 0);
}

const struct lp_planner lightpath_planner = {
    LP_PLANNER_HEADER,
    .name = "npsp-milp",
    .summary = "a MILP over all routes, for small networks",
    .parameters = parameters,
    .plan = plan,
    .asks_for_formats = true,
    .writes_model = true,
};

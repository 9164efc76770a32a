/* A planner that proposes to put every demand at slot 0 of its given route, and then never returns.
 */
#include <stdio.h>
#include <unistd.h>

#include <lightpath/planner.h>

static const char *plan(struct lp_planning *host)
{
    struct lp_placement *placements = host->allocate(host, host->demand_count, sizeof *placements);
    for (uint32_t i = 0; i < host->demand_count; i++)
        placements[i].route = host->demands[i].route;
    host->propose(host, placements);
    fputs("proposed\n", stderr);
    while (pause() < 0) /* it gives nothing else */
        continue;
    return NULL;
}

const struct lp_planner lightpath_planner = {LP_PLANNER_HEADER, .name = "sluggard",
                                             .summary = "never returns", .plan = plan};

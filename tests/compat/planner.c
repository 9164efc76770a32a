/* Gives each demand its own two slots. The tests build it against each release's headers. */
#include <lightpath/planner.h>

static const char *plan(struct lp_planning *host)
{
    struct lp_placement *placements = host->allocate(host, host->demand_count, sizeof *placements);
    for (uint32_t i = 0; i < host->demand_count; i++)
        placements[i] = (struct lp_placement){host->demands[i].route, .first_slot = 2 * i};
    host->propose(host, placements);
    return NULL;
}

const struct lp_planner lightpath_planner = {LP_PLANNER_HEADER, .name = "elder",
                                             .summary = "from the first release", .plan = plan};

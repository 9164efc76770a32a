/* The interface between `lightpath plan` and its methods.
 *
 * A planner is a shared object that defines `lightpath_planner`. It is given all demands at once,
 * and proposes plans; the host verifies each, and keeps the best. It runs on a thread of the
 * command line, never in the daemon. Soon after its time is up the host goes on without it, so
 * propose every improvement at once.
 *
 * The rules of compatibility are those of <lightpath/plugin.h>. */
#ifndef LIGHTPATH_PLANNER_H
#define LIGHTPATH_PLANNER_H

#include <stdio.h>

#include "plugin.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Fixed. */
struct lp_demand {
    uint32_t source, destination;
    double gbps;
    bool bidirectional;
    const uint32_t *width; /* by format: the slots that it needs, guard included */
    struct lp_route route; /* that of least impairment, which some format can travel */
};

/* A route carries a format if its impairments, in each direction that the demand takes, are within
 * the budget: for a planner there is no further check of quality.
 *
 * With modes, bands or real equipment, quality is no such sum, and a higher format may be wider.
 * The budgets are then so low that this rule still holds, and the planner's bounds do not count;
 * unless it sets lp_planner.asks_for_formats. */
struct lp_planning {
    const struct lp_network *network; /* `free` leaves out what is lit already */
    const bool *usable;               /* by fibre */
    const struct lp_demand *demands;
    uint32_t demand_count;
    const double *parameters; /* in the order declared */
    uint64_t seed;
    FILE *model;       /* if not NULL, where to write the planner's MILP */
    bool model_as_mps; /* otherwise in the LP format */

    /* A demand's shortest route for `index` 0, and so on: by hops if reach is counted in hops, and
     * otherwise by km. Routes last until the next call of either function. NULL if there is none.
     */
    const struct lp_route *(*nth_route)(struct lp_planning *host, uint32_t demand, uint32_t index);

    /* The same by least sum of `costs`, one for each fibre, from 1 to 2^48. */
    const struct lp_route *(*cheapest_route)(struct lp_planning *host, uint32_t demand,
                                             const uint64_t *costs);

    /* Offers a placement for each demand; one without hops is left unserved. Fewer unserved demands
     * are better, and then a lower highest slot. */
    void (*propose)(struct lp_planning *host, const struct lp_placement *placements);

    /* States that no plan for all demands has a highest slot below `slots`; with `own_routes`, no
     * plan on the routes that this planner considers. */
    void (*bound)(struct lp_planning *host, uint32_t slots, bool own_routes);

    /* 0 once the planner should return. */
    double (*seconds_left)(struct lp_planning *host);

    /* Zeroed memory for `count` objects, which the host frees. Never NULL. */
    void *(*allocate)(struct lp_planning *host, size_t count, size_t size);

    /* Since revision 1. Sets `format` to the narrowest that works for a demand in every slot of
     * `route`. Returns false if there is none. */
    bool (*choose_format)(struct lp_planning *host, uint32_t demand, const struct lp_route *route,
                          uint32_t *format);
};

/* It begins like lp_plugin. */
struct lp_planner {
    /* LP_PLANNER_HEADER fills in these four. */
    uint32_t abi_version, abi_revision, size, parameter_size;

    const char *name;
    const char *summary;
    const struct lp_parameter *parameters;

    /* Returns NULL, or a sentence that says why it will not take on this problem. */
    const char *(*plan)(struct lp_planning *host);

    bool writes_model; /* it heeds lp_planning.model */

    /* Since revision 1. It takes each format from lp_planning.choose_format. The budgets are then
     * so high that no route beyond them carries the format, which makes them fit for bounds. */
    bool asks_for_formats;
};

#define LP_PLANNER_HEADER                                                                          \
    .abi_version = LP_ABI_VERSION, .abi_revision = LP_ABI_REVISION,                                \
    .size = sizeof(struct lp_planner), .parameter_size = sizeof(struct lp_parameter)

extern __attribute__((visibility("default"))) const struct lp_planner lightpath_planner;

#ifdef __cplusplus
}
#endif

#endif

/* Solving the MILPs. */
#pragma once

#include "formulation.h"

enum {
    EXACT_MAX_SIZE = 400000 /* see formulation_size */
};

#define EXACT_START_PARAMETER                                                                      \
    {                                                                                              \
        "start", "begin from the plan of a quick search, or leave all to the solver", LP_CHOICE,   \
            .choices = (const char *const[])                                                       \
        {                                                                                          \
            "warm", "cold", NULL                                                                   \
        }                                                                                          \
    }

/* Solves the routing alone, for at most `seconds`. That raises the bound, and offers a plan. */
void exact_route(struct problem *problem, enum routing routing, double seconds);

/* Solves the whole model, until the best plan is proven optimal or `seconds` have passed. */
void exact_solve(struct problem *problem, enum routing routing, double seconds);

/* All that the planners psp-milp and npsp-milp do, with `k` routes for each demand to begin with.
 */
const char *exact_plan(struct lp_planning *host, enum routing routing, uint32_t k, bool warm);

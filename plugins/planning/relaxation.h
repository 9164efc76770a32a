/* The lower bound: the least load of the busiest fibre if demands could be split over all routes.
 */
#pragma once

#include "problem.h"

/* For planners that want the bound only to report it. */
#define RELAXATION_BRIEF_S 2.0

/* Raises the bound within `seconds`. Each demand needs an option. Adds the routes that it finds.
 * For a search, give `routing`: it gets one of those for each demand, and the fibres get their
 * prices. */
void relaxation_solve(struct problem *problem, double seconds, struct spot *routing);

/* Sets the price of every option. */
void relaxation_price_options(struct problem *problem);

/* What a complete plan of this height can spend, in all, on prices above each demand's least and on
 * slots that it leaves free. If it is negative there is no such plan. */
double relaxation_slack(const struct problem *problem, uint32_t height);

/* The lower bound: the least load of the busiest fibre if demands could be split over all routes.
 */
#pragma once

#include "problem.h"

/* Raises the bound within `seconds`. Each demand needs an option. Adds the routes that it finds,
 * and gives the fibres their prices. `routing`, unless it is NULL, gets one of those routes for
 * each demand. */
void relaxation_solve(struct problem *problem, double seconds, struct spot *routing);

/* Sets the price of every option. */
void relaxation_price_options(struct problem *problem);

/* What a complete plan of this height can spend, in all, on prices above each demand's least and on
 * slots that it leaves free. If it is negative there is no such plan. */
double relaxation_slack(const struct problem *problem, uint32_t height);

/* A bound from whole demands. The relaxation may split a demand over several routes, and so fill a
 * bottleneck to the last slot where no choice of one route each can. */
#pragma once

#include "problem.h"

/* Raises the bound while it can prove, within `seconds`, that the demands cannot cross the fibres
 * that have a price. Adds the routes on which they can. The relaxation must have been solved. */
void bottlenecks_raise_bound(struct problem *problem, double seconds);

/* Solves the relaxation and then does that, for planners that want the bound only to report it. */
void bottlenecks_bound_briefly(struct problem *problem);

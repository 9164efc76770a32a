/* A search that finds a placement whenever there is one, as long as quality of transmission depends
 * on the route alone. It takes the narrowest block that has one, on a route of little impairment.
 */
#pragma once

#include "partial_route.h"

bool last_resort(const struct route_space *space, struct lp_placement *placement);

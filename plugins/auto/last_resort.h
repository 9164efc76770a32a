/* A search that finds a placement whenever there is one, as long as quality of transmission depends
 * on the route alone. It takes the narrowest block that has one, on a route of little impairment.
 */
#pragma once

#include "trail.h"

bool last_resort(const struct trails *trails, struct lp_placement *placement);

/* A search that finds a placement whenever there is one, as long as quality of transmission depends
 * on the route alone. It takes the highest format that has one, and then the least impairment. */
#pragma once

#include "trail.h"

bool last_resort(const struct trails *trails, struct lp_placement *placement);

/* Searching for the load at which algorithms block so much. Each function takes a sweep that has
 * one point for each algorithm, and traffic that leaves again. */
#pragma once

#include "sweep.h"

/* Gives each point the load at which it blocks this share of the requests, the interval of that
 * load, and its results there. Fails if there is no such load. */
bool load_search_find(struct sweep *sweep, double blocking, struct error *error);

/* Finds by short runs the loads from where the first algorithm begins to block, to where the last
 * blocks much. Requests that are blocked on an empty network do not count. */
bool load_search_range(const struct sweep *sweep, struct interval *range, struct error *error);

/* The best route for a bidirectional demand: the one whose worse direction has the least
 * impairment.
 *
 * Where the fibres of a link differ, that is no sum over the links, and finding it is NP-hard. The
 * search is exact, and says so if it has to give up. */
#pragma once

#include <lightpath/planner.h>

struct two_way;

/* Borrows both. Returns NULL if no link that is usable both ways has fibres that differ: a shortest
 * route is then the best. */
struct two_way *two_way_create(const struct lp_network *network, const bool *usable);
void two_way_destroy(struct two_way *search);

/* Replaces `route` if another between its ends is better; the new one lasts until the next call.
 * Returns false if it gave up after `work_limit` steps, so that there may be a better one still. */
bool two_way_improve(struct two_way *search, struct lp_route *route, uint64_t work_limit);

/* CANDIDATEPATHS (Algorithms 2 and 4) of "Routing and Spectrum Assignment based on the availability
 * of Consecutive Slots": routes by hops, and then by the order of their nodes.
 *
 * The paper keeps every partial route, which takes exponential time and memory when it fails. This
 * gives the same routes in the same order by going depth first, one number of hops at a time, and
 * only into branches whose slots still lead to the destination. */
#pragma once

#include <lightpath/plugin.h>

enum candidate_rule {
    ANY_SLOT_FREE, /* Algorithm 2 */
    REQUEST_FITS,  /* Algorithm 4; lp_host.first_fit has the last word */
};

struct candidates;

struct candidates *candidates_begin(struct lp_host *host, const struct lp_request *request,
                                    enum candidate_rule rule);

/* Returns NULL after the last route, or when the request's work is spent. */
const struct lp_route *candidates_next(struct candidates *search);

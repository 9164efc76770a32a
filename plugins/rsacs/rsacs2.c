/* RSACS Type II (Algorithm 3): the first route that fits. It blocks only if there is none. */
#include "candidates.h"

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct candidates *candidates = candidates_begin(host, request, REQUEST_FITS);
    for (const struct lp_route *route; (route = candidates_next(candidates));) {
        if (host->first_fit(host, route, placement))
            return true;
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "rsacs2",
    .summary = "the route with the fewest hops among all that fit (RSACS II)",
    .place = place,
};

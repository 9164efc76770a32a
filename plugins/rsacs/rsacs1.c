/* RSACS Type I (Algorithm 1): of the first k routes with any slot free from end to end, the first
 * that fits. */
#include "candidates.h"

enum {
    K
};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "candidate routes", LP_INTEGER, .initial = 10, .minimum = 1, .maximum = 1000},
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct candidates *candidates = candidates_begin(host, request, ANY_SLOT_FREE);
    const struct lp_route *route;
    for (uint32_t left = (uint32_t)host->parameters[K];
         left && (route = candidates_next(candidates)); left--) {
        if (host->first_fit(host, route, placement))
            return true;
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "rsacs1",
    .summary = "of the first k routes by hops with any free slot, the first that fits (RSACS I)",
    .parameters = parameters,
    .place = place,
};

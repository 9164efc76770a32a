/* KDP: first fit on the first of k link-disjoint routes that has room. Each route is the shortest
 * once the links of those before it are removed. */
#include <lightpath/plugin.h>

enum {
    K
};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "routes to try", LP_INTEGER, .initial = 3, .minimum = 1, .maximum = 100},
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    uint32_t k = (uint32_t)host->parameters[K], count = 0, *removed = NULL;
    for (uint32_t index = 0; index < k; index++) {
        const struct lp_route *route = host->route_without(
            host, request->source, request->destination, LP_BY_KM, removed, count);
        if (!route)
            break;
        if (host->first_fit(host, route, placement))
            return true;
        if (!removed)
            removed = host->scratch(host, host->network->fibre_count / 2, sizeof *removed);
        for (uint32_t hop = 0; hop < route->hops; hop++)
            removed[count++] = lp_link_of(route->fibres[hop]);
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "kdp",
    .summary = "first fit on the first of k link-disjoint routes that has room",
    .parameters = parameters,
    .place = place,
};

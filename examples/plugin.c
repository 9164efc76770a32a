/* An algorithm for lightpathd: of the k shortest routes that have room, take the one whose busiest
 * fibre is the least busy. */
#include <math.h>

#include <lightpath/plugin.h>

static const struct lp_parameter parameters[] = {
    {"k", "routes to compare", LP_INTEGER, .initial = 4, .minimum = 1, .maximum = 100},
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    double least = INFINITY;
    for (uint32_t index = 0; index < host->parameters[0]; index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, LP_BY_KM, index);
        if (!route)
            break;
        double busiest = 0;
        for (uint32_t hop = 0; hop < route->hops; hop++)
            busiest = fmax(busiest, lp_occupancy(host->network, route->fibres[hop]));
        if (busiest < least && host->first_fit(host, route, placement))
            least = busiest;
    }
    return !isinf(least);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "least-busy",
    .summary = "of the k shortest routes, the one whose busiest fibre is the least busy",
    .parameters = parameters,
    .place = place,
};

/* KSP: first fit on the first of the k shortest routes that has room. */
#include "order.h"

enum {
    K,
    ORDER
};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "routes to try", LP_INTEGER, .initial = 3, .minimum = 1, .maximum = 1000},
    [ORDER] = ORDER_PARAMETER(LP_BY_KM),
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    uint32_t k = (uint32_t)host->parameters[K];
    enum lp_order order = (enum lp_order)host->parameters[ORDER];
    for (uint32_t index = 0; index < k; index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, order, index);
        if (!route)
            break;
        if (host->first_fit(host, route, placement))
            return true;
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "ksp",
    .summary = "first fit on the first of the k shortest routes that has room",
    .parameters = parameters,
    .place = place,
};

/* SP: first fit on the shortest route. */
#include "order.h"

enum {
    ORDER
};

static const struct lp_parameter parameters[] = {
    [ORDER] = ORDER_PARAMETER(LP_BY_KM),
    {0},
};

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    enum lp_order order = (enum lp_order)host->parameters[ORDER];
    const struct lp_route *route =
        host->nth_route(host, request->source, request->destination, order, 0);
    return host->first_fit(host, route, placement);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,         .name = "sp",   .summary = "first fit on the shortest route",
    .parameters = parameters, .place = place,
};

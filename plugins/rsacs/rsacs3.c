/* RSACS Type III (Algorithm 6): of the first k routes that fit, the shortest in km. */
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
    struct candidates *candidates = candidates_begin(host, request, REQUEST_FITS);
    uint64_t shortest_m = UINT64_MAX;
    const struct lp_route *route;
    for (uint32_t left = (uint32_t)host->parameters[K];
         left && (route = candidates_next(candidates));) {
        struct lp_placement fitted;
        if (!host->first_fit(host, route, &fitted))
            continue;
        left--;
        uint64_t length_m = lp_length_m(host->network, route);
        if (length_m < shortest_m) {
            shortest_m = length_m;
            *placement = fitted;
        }
    }
    return shortest_m != UINT64_MAX;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "rsacs3",
    .summary = "of the first k routes by hops that fit, the shortest in km (RSACS III)",
    .parameters = parameters,
    .place = place,
};

/* LB-RMCSA, the load-balancing baseline of the CALA paper: first fit on the one route of least
 * weight, where a fibre weighs alpha x km / longest km + (1 - alpha) x occupancy. The paper gives
 * this formula in words only. Weights change, so routes are not cached. */
#include <math.h>
#include <stdlib.h>

#include <lightpath/plugin.h>

enum {
    ALPHA,
    PERIOD
};

static const struct lp_parameter parameters[] = {
    [ALPHA] = {"alpha", "the weight of length; the rest is that of occupancy", LP_REAL,
               .initial = 0.5, .minimum = 0, .maximum = 1},
    [PERIOD] = {"period", "requests between updates of the weights", LP_INTEGER, .initial = 1500,
                .minimum = 1, .maximum = 1e9},
    {0},
};

static void update_weights(const struct lp_network *network, double alpha, uint64_t *weights)
{
    uint32_t longest_m = 1;
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        if (network->fibres[fibre].length_m > longest_m)
            longest_m = network->fibres[fibre].length_m;
    }
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        double length = (double)network->fibres[fibre].length_m / longest_m;
        double weight = alpha * length + (1 - alpha) * lp_occupancy(network, fibre);
        /* The two small terms give equal weights to fewer hops, and then to fewer km. */
        weights[fibre] = (uint64_t)llround(weight * 0x1p47 + 0x1p14 + length * 0x1p8);
    }
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    uint64_t *weights = host->state;
    if (request->number % (uint64_t)host->parameters[PERIOD] == 0)
        update_weights(host->network, host->parameters[ALPHA], weights);
    const struct lp_route *route =
        host->cheapest_route(host, request->source, request->destination, weights, NULL, 0);
    return host->first_fit(host, route, placement);
}

static void *create(const struct lp_network *network, const double *values)
{
    (void)values;
    return calloc(network->fibre_count + 1, sizeof(uint64_t));
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "lb",
    .summary = "first fit on the route of least length and occupancy (LB-RMCSA)",
    .parameters = parameters,
    .place = place,
    .create = create,
    .destroy = free,
};

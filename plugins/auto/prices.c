#include "prices.h"

#include <math.h>
#include <stdlib.h>

static const double MEMORY_PER_SLOT = 0.7; /* requests, for each slot of the network */
static const double PRESENT_SHARE = 0.1;   /* of the occupancy that sets the price */

bool prices_init(struct prices *prices, const struct lp_network *network)
{
    *prices = (struct prices){calloc(network->fibre_count + 1, sizeof(double)), .memory = 1};
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        prices->memory +=
            MEMORY_PER_SLOT * network->fibres[fibre].cores * network->fibres[fibre].slots;
    return prices->average != NULL;
}

void prices_free(struct prices *prices)
{
    free(prices->average);
}

/* About exp(4 (occupancy - 0.6)), but with the same last bit on every machine. */
static double price_at(double occupancy)
{
    double price = 1 + (occupancy - 0.6) / 4;
    price *= price;
    price *= price;
    price *= price;
    return price * price;
}

const double *prices_now(struct prices *prices, struct lp_host *host,
                         const struct lp_request *request)
{
    const struct lp_network *network = host->network;
    double *price = host->scratch(host, network->fibre_count, sizeof *price);
    double step = 1 / fmin(prices->memory, (double)request->number + 1);
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        double now = lp_occupancy(network, fibre);
        double average = prices->average[fibre] + step * (now - prices->average[fibre]);
        price[fibre] = price_at(average + PRESENT_SHARE * (now - average));
        if (!request->dry_run)
            prices->average[fibre] = average;
    }
    for (uint32_t fibre = 0; request->bidirectional && fibre < network->fibre_count; fibre += 2)
        price[fibre] = price[fibre + 1] = price[fibre] + price[fibre + 1];
    host->spend(host, network->fibre_count);
    return price;
}

#include "prices.h"

#include <math.h>
#include <stdlib.h>

static const double MEMORY_PER_SLOT = 0.7; /* requests, for each slot of the network */
static const double SAMPLES = 16;          /* of the occupancy, within the span of the average */

/* In a network that only fills, the average lags far behind. Without this share of the present
 * occupancy, routes there grow longer and block earlier. */
static const double PRESENT_SHARE = 0.1;

bool prices_init(struct prices *prices, const struct lp_network *network)
{
    size_t size = network->fibre_count + 1;
    *prices = (struct prices){calloc(size, sizeof(double)), calloc(size, sizeof(double)),
                              calloc(size, sizeof(double)), .memory = 1};
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        prices->memory +=
            MEMORY_PER_SLOT * network->fibres[fibre].cores * network->fibres[fibre].slots;
    return prices->average && prices->one_way && prices->both;
}

void prices_free(struct prices *prices)
{
    free(prices->average);
    free(prices->one_way);
    free(prices->both);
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

bool prices_update(struct prices *prices, struct lp_host *host, const struct lp_request *request)
{
    if (request->number < prices->until)
        return false;
    const struct lp_network *network = host->network;
    uint64_t count = request->number + 1;
    double span = fmin(prices->memory, (double)count);
    double step = fmin(1, (double)(count - prices->counted) / span);
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        double now = lp_occupancy(network, fibre);
        double average = prices->average[fibre] + step * (now - prices->average[fibre]);
        prices->one_way[fibre] = price_at((1 - PRESENT_SHARE) * average + PRESENT_SHARE * now);
        if (!request->dry_run)
            prices->average[fibre] = average;
    }
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        prices->both[fibre] = prices->one_way[fibre] + prices->one_way[lp_reverse_of(fibre)];
    if (!request->dry_run) {
        prices->counted = count;
        prices->until = count + (uint64_t)(span / SAMPLES);
    }
    host->spend(host, network->fibre_count);
    return true;
}

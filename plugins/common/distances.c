#include "distances.h"

#include <math.h>

struct node_queue node_queue_create(struct lp_host *host)
{
    uint32_t size = host->network->node_count;
    return (struct node_queue){host->scratch(host, size, sizeof(uint32_t)),
                               host->scratch(host, size, sizeof(bool)), .size = size};
}

const double *distances_to(struct lp_host *host, uint32_t destination, const double *costs,
                           const bool *usable)
{
    const struct lp_network *network = host->network;
    double *least = host->scratch(host, network->node_count, sizeof *least);
    for (uint32_t node = 0; node < network->node_count; node++)
        least[node] = HUGE_VAL;
    least[destination] = 0;
    struct node_queue queue = node_queue_create(host);
    node_queue_add(&queue, destination);
    while (queue.count) {
        uint32_t node = node_queue_take(&queue);
        if (!host->spend(host, network->first_out[node + 1] - network->first_out[node]))
            break;
        for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
            uint32_t in = lp_reverse_of(network->out[i]), from = network->fibres[in].from;
            if (least[node] + costs[in] < least[from] && usable[in]) {
                least[from] = least[node] + costs[in];
                node_queue_add(&queue, from);
            }
        }
    }
    return least;
}

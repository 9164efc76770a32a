#include "signposts.h"

#include <stdlib.h>
#include <string.h>

#include "distances.h"

enum {
    MOST_DISTANCES = 1 << 18, /* of each kind: 4 MB in all */
};

bool signposts_init(struct signposts *signposts, const struct lp_network *network)
{
    size_t nodes = network->node_count ? network->node_count : 1;
    size_t most = MOST_DISTANCES / nodes + 1;
    size_t count = 2 * nodes < most ? 2 * nodes : most;
    *signposts = (struct signposts){
        .count = (uint32_t)count,
        .kept = calloc(count, sizeof *signposts->kept),
        .distances = calloc(2 * count * nodes, sizeof *signposts->distances),
        .usable = calloc(network->fibre_count + 1, sizeof *signposts->usable),
        .edition = 1,
    };
    return signposts->kept && signposts->distances && signposts->usable;
}

void signposts_free(struct signposts *signposts)
{
    free(signposts->kept);
    free(signposts->distances);
    free(signposts->usable);
}

struct signpost signposts_find(struct signposts *signposts, struct lp_host *host,
                               const struct lp_request *request, const double *price)
{
    const struct lp_network *network = host->network;
    if (memcmp(signposts->usable, request->usable, network->fibre_count) != 0) {
        memcpy(signposts->usable, request->usable, network->fibre_count);
        signposts_forget(signposts);
    }
    size_t nodes = network->node_count;
    size_t place = (request->destination + request->bidirectional * nodes) % signposts->count;
    struct kept_signpost *kept = &signposts->kept[place];
    double *prices = &signposts->distances[2 * place * nodes], *impairments = prices + nodes;
    if (kept->edition != signposts->edition || kept->destination != request->destination ||
        kept->bidirectional != request->bidirectional) {
        memcpy(prices, distances_to(host, request->destination, price, request->usable),
               nodes * sizeof *prices);
        memcpy(impairments,
               distances_to(host, request->destination, network->impairment, request->usable),
               nodes * sizeof *impairments);
        bool complete = host->spend(host, 0);
        *kept = (struct kept_signpost){complete ? signposts->edition : 0, request->destination,
                                       request->bidirectional};
    }
    return (struct signpost){prices, impairments};
}

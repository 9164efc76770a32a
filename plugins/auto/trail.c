#include "trail.h"

#include <math.h>
#include <string.h>

struct trails trails_begin(struct lp_host *host, const struct lp_request *request)
{
    const struct lp_network *network = host->network;
    uint32_t row_words = network->cores * network->mask_words;
    return (struct trails){
        host, request, row_words, 1 + row_words / 4,
        distances_to(host, request->destination, network->impairment, request->usable)};
}

struct trail *trail_keep(const struct trails *trails, const struct trail *trail)
{
    struct trail *copy =
        trails->host->scratch(trails->host, 1, sizeof *copy + trails->row_words * sizeof(uint64_t));
    return memcpy(copy, trail, sizeof *copy);
}

struct trail *trail_at_source(const struct trails *trails, uint32_t format)
{
    struct trail *trail =
        trail_keep(trails, &(struct trail){.node = trails->request->source, .format = format});
    memset(trail->row, 0xff, trails->row_words * sizeof(uint64_t));
    return trail;
}

bool trail_step(const struct trails *trails, const struct trail *trail, uint32_t fibre,
                struct trail *next)
{
    const struct lp_network *network = trails->host->network;
    *next = (struct trail){
        .parent = trail,
        .node = network->fibres[fibre].to,
        .fibre = fibre,
        .hops = trail->hops + 1,
        .impairment = trail->impairment + network->impairment[fibre],
    };
    if (trails->request->bidirectional)
        next->back_impairment = trail->back_impairment + network->impairment[lp_reverse_of(fibre)];
    double there = next->impairment + trails->least_impairment[next->node];
    if (!trails->request->usable[fibre] || isinf(there))
        return false;
    double worse = there > next->back_impairment ? there : next->back_impairment;
    for (next->format = trail->format + 1; next->format--;) {
        if (may_be_within(worse, network->budget[next->format]))
            return true;
    }
    return false;
}

struct lp_route trail_route(const struct trails *trails, const struct trail *trail)
{
    uint32_t *fibres = trails->host->scratch(trails->host, trail->hops, sizeof *fibres);
    for (const struct trail *at = trail; at->parent; at = at->parent)
        fibres[at->hops - 1] = at->fibre;
    return (struct lp_route){fibres, trail->hops};
}

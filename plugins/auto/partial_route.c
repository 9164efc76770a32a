#include "partial_route.h"

#include <math.h>
#include <string.h>

struct route_space route_space_begin(struct lp_host *host, const struct lp_request *request,
                                     const double *least_impairment)
{
    const struct lp_network *network = host->network;
    uint32_t row_words = network->cores * network->mask_words;
    return (struct route_space){host, request, row_words, 1 + row_words / 4, least_impairment};
}

struct partial_route *partial_route_keep(const struct route_space *space,
                                         const struct partial_route *partial)
{
    struct partial_route *copy =
        space->host->scratch(space->host, 1, sizeof *copy + space->row_words * sizeof(uint64_t));
    return memcpy(copy, partial, sizeof *copy);
}

struct partial_route *partial_route_at_source(const struct route_space *space, uint32_t format)
{
    uint32_t source = space->request->source;
    struct partial_route *partial = partial_route_keep(
        space, &(struct partial_route){
                   .node = source, .format = format, .passed = (uint64_t)1 << source % 64});
    memset(partial->row, 0xff, space->row_words * sizeof(uint64_t));
    return partial;
}

bool partial_route_step(const struct route_space *space, const struct partial_route *partial,
                        uint32_t fibre, struct partial_route *next)
{
    const struct lp_network *network = space->host->network;
    *next = (struct partial_route){
        .parent = partial,
        .node = network->fibres[fibre].to,
        .fibre = fibre,
        .hops = partial->hops + 1,
        .impairment = partial->impairment + network->impairment[fibre],
    };
    next->passed = partial->passed | (uint64_t)1 << next->node % 64;
    if (space->request->bidirectional)
        next->back_impairment =
            partial->back_impairment + network->impairment[lp_reverse_of(fibre)];
    double there = next->impairment + space->least_impairment[next->node];
    if (!space->request->usable[fibre] || isinf(there))
        return false;
    double worse = there > next->back_impairment ? there : next->back_impairment;
    for (next->format = partial->format + 1; next->format--;) {
        if (may_be_within(worse, network->budget[next->format]))
            return true;
    }
    return false;
}

struct lp_route partial_route_fibres(const struct route_space *space,
                                     const struct partial_route *partial)
{
    uint32_t *fibres = space->host->scratch(space->host, partial->hops, sizeof *fibres);
    for (const struct partial_route *at = partial; at->parent; at = at->parent)
        fibres[at->hops - 1] = at->fibre;
    return (struct lp_route){fibres, partial->hops};
}

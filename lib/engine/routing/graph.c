#include "graph.h"

#include <stdlib.h>

#include "alloc.h"

static struct lp_fibre shape_of_fibre(const struct network *network, const struct profile *profile,
                                      uint32_t index)
{
    const struct link *link = &network->links[lp_link_of(index)];
    const struct fibre *fibre = network_fibre(network, index);
    struct lp_fibre described = {link->ends[index % 2], link->ends[1 - index % 2], fibre->length_m,
                                 0, 0};
    if (network_has_fibre(network, index)) {
        described.cores = fibre->cores ? fibre->cores : profile->cores;
        described.slots = fibre->slots ? fibre->slots : profile->slots;
        if (profile->band_count && described.slots > profile->slots)
            described.slots = profile->slots;
    }
    return described;
}

static int compare_out(const void *left, const void *right, void *context)
{
    const struct lp_fibre *fibres = context;
    uint32_t i = *(const uint32_t *)left, j = *(const uint32_t *)right;
    if (fibres[i].from != fibres[j].from)
        return fibres[i].from < fibres[j].from ? -1 : 1;
    if (fibres[i].to != fibres[j].to)
        return fibres[i].to < fibres[j].to ? -1 : 1;
    if (fibres[i].length_m != fibres[j].length_m)
        return fibres[i].length_m < fibres[j].length_m ? -1 : 1;
    return i < j ? -1 : 1;
}

void graph_init(struct graph *graph, const struct network *network, const struct profile *profile)
{
    uint32_t count = 2 * network->link_count;
    *graph = (struct graph){
        .node_count = network->node_count,
        .fibre_count = count,
        .cores = 1,
        .slots = 1,
        .fibres = xcalloc(count, sizeof *graph->fibres),
        .first_out = xcalloc(network->node_count + 1, sizeof *graph->first_out),
        .out = xcalloc(count, sizeof *graph->out),
        .present = xcalloc(count, sizeof *graph->present),
        .usable = xcalloc(count, sizeof *graph->usable),
    };
    for (uint32_t i = 0; i < count; i++) {
        struct lp_fibre fibre = graph->fibres[i] = shape_of_fibre(network, profile, i);
        graph->cores = fibre.cores > graph->cores ? fibre.cores : graph->cores;
        graph->slots = fibre.slots > graph->slots ? fibre.slots : graph->slots;
        graph->usable[i] = graph->present[i] = network_has_fibre(network, i);
        graph->first_out[fibre.from + 1]++;
        graph->out[i] = i;
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        graph->first_out[node + 1] += graph->first_out[node];
    qsort_r(graph->out, count, sizeof *graph->out, compare_out, graph->fibres);
}

void graph_free(struct graph *graph)
{
    free(graph->fibres);
    free(graph->first_out);
    free(graph->out);
    free(graph->present);
    free(graph->usable);
}

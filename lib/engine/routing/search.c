#include "search.h"

#include <stdlib.h>

#include "alloc.h"
#include "heap.h"

/* Marks hold the number of the search that set them, so nothing is cleared between searches. */
struct label {
    uint64_t mark;
    uint64_t cost;
    uint32_t via; /* the fibre by which the node was reached */
};

struct search {
    const struct graph *graph;
    uint64_t number;
    struct label *labels;
    uint64_t *excluded; /* marks, by fibre */
    struct heap open;   /* the nodes that wait to be settled */
    uint32_t *route;
};

struct search *search_create(const struct graph *graph)
{
    struct search *search = xmalloc(sizeof *search);
    *search = (struct search){
        .graph = graph,
        .labels = xcalloc(graph->node_count, sizeof *search->labels),
        .excluded = xcalloc(graph->fibre_count, sizeof *search->excluded),
        .open.items = xcalloc(graph->fibre_count + 1, sizeof *search->open.items),
        .route = xcalloc(graph->node_count, sizeof *search->route),
    };
    return search;
}

void search_destroy(struct search *search)
{
    if (!search)
        return;
    free(search->labels);
    free(search->excluded);
    free(search->open.items);
    free(search->route);
    free(search);
}

void search_begin(struct search *search)
{
    search->number++;
    search->open.size = 0;
}

void search_exclude_node(struct search *search, uint32_t node)
{
    search->labels[node] = (struct label){.mark = search->number}; /* no way in costs 0 */
}

void search_exclude_fibre(struct search *search, uint32_t fibre)
{
    search->excluded[fibre] = search->number;
}

static void reach(struct search *search, uint32_t node, uint32_t via, uint64_t cost,
                  uint64_t estimate)
{
    struct label *label = &search->labels[node];
    if (label->mark != search->number || cost < label->cost) {
        *label = (struct label){search->number, cost, via};
        /* At equal priority the nearer node goes first, so every cheapest way into a node is seen
         * before the node is settled. */
        heap_push(&search->open, (struct heap_item){cost + estimate, cost, node});
    } else if (cost == label->cost && via < label->via) {
        label->via = via;
    }
}

/* Returns the next node to settle, or NO_INDEX. */
static uint32_t next_node(struct search *search)
{
    while (search->open.size) {
        struct heap_item open = heap_pop(&search->open);
        if (open.tie_break == search->labels[open.index].cost)
            return open.index;
    }
    return NO_INDEX;
}

static struct lp_route trace_back(struct search *search, uint32_t source, uint32_t destination)
{
    uint32_t *end = search->route + search->graph->node_count, *first = end;
    for (uint32_t node = destination; node != source; node = search->graph->fibres[*first].from)
        *--first = search->labels[node].via;
    return (struct lp_route){first, (uint32_t)(end - first)};
}

struct search_result search_run(struct search *search, const struct search_query *query)
{
    const struct graph *graph = search->graph;
    struct search_result result = {.steps = 1};
    reach(search, query->source, NO_INDEX, 0, 0);
    for (uint32_t node; (node = next_node(search)) != NO_INDEX;) {
        uint64_t cost = search->labels[node].cost;
        if (node == query->destination) {
            result.route = trace_back(search, query->source, node);
            result.cost = cost;
            break;
        }
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
            uint32_t fibre = graph->out[i], to = graph->fibres[fibre].to;
            uint64_t estimate = query->estimates ? query->estimates[to] : 0;
            if (query->usable[fibre] && search->excluded[fibre] != search->number &&
                estimate != SEARCH_UNREACHABLE)
                reach(search, to, fibre, cost + query->costs[fibre], estimate);
            result.steps++;
        }
    }
    return result;
}

uint64_t search_distances_to(struct search *search, uint32_t destination, const uint64_t *costs,
                             const bool *usable, uint64_t *distances)
{
    const struct graph *graph = search->graph;
    for (uint32_t node = 0; node < graph->node_count; node++)
        distances[node] = SEARCH_UNREACHABLE;
    search_begin(search);
    reach(search, destination, NO_INDEX, 0, 0);
    for (uint32_t node; (node = next_node(search)) != NO_INDEX;) {
        distances[node] = search->labels[node].cost;
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
            uint32_t in = lp_reverse_of(graph->out[i]);
            if (usable[in])
                reach(search, graph->fibres[in].from, in, distances[node] + costs[in], 0);
        }
    }
    return graph->fibre_count;
}

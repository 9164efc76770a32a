#include "vacancy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "heap.h"

struct vacancy {
    const struct graph *graph;
    const struct spectrum *spectrum;
    const double *impairment;

    uint64_t *settled; /* by node: the starts with which it has been reached */
    struct heap open;  /* of nodes by impairment, each with its starts as the tie-break */
    size_t open_capacity;

    uint32_t *stack; /* of nodes that have gained starts to pass on */
    bool *stacked;
    uint32_t depth;
};

struct vacancy *vacancy_create(const struct graph *graph, const struct spectrum *spectrum,
                               const double *impairment)
{
    struct vacancy *vacancy = xmalloc(sizeof *vacancy);
    *vacancy = (struct vacancy){
        .graph = graph,
        .spectrum = spectrum,
        .impairment = impairment,
        .settled = xcalloc(graph->node_count, sizeof *vacancy->settled),
        .stack = xcalloc(graph->node_count, sizeof *vacancy->stack),
        .stacked = xcalloc(graph->node_count, sizeof *vacancy->stacked),
    };
    return vacancy;
}

void vacancy_destroy(struct vacancy *vacancy)
{
    if (!vacancy)
        return;
    free(vacancy->settled);
    free(vacancy->open.items);
    free(vacancy->stack);
    free(vacancy->stacked);
    free(vacancy);
}

/* The 64 slots of a mask that begin at `slot`. */
static inline uint64_t slots_from(const uint64_t *mask, uint32_t words, uint32_t slot)
{
    uint32_t word = slot / 64, shift = slot % 64;
    if (word >= words)
        return 0;
    uint64_t bits = mask[word] >> shift;
    if (shift && word + 1 < words)
        bits |= mask[word + 1] << (64 - shift);
    return bits;
}

/* Those of `starts` whose channel is free on one fibre. */
static inline uint64_t free_on(const struct spectrum *spectrum, const struct slot_window *window,
                               uint32_t fibre, uint64_t starts)
{
    const uint64_t *mask = spectrum_mask(spectrum, fibre, window->core);
    for (uint32_t done = 0; starts && done < window->width; done += 64) {
        uint32_t slot = window->first_slot + done, left = window->width - done;
        uint64_t part[2] = {slots_from(mask, spectrum->words, slot)};
        if (!(starts & part[0]))
            return 0;
        part[1] = slots_from(mask, spectrum->words, slot + 64);
        lp_mask_keep_starts(part, 2, left < 64 ? left : 64);
        starts &= part[0];
    }
    return starts;
}

/* Those of `starts` that can travel `fibre`. */
static inline uint64_t passing(const struct vacancy *vacancy, const struct slot_window *window,
                               uint32_t fibre, uint64_t starts)
{
    if (!starts || !vacancy->graph->usable[fibre])
        return 0;
    starts = free_on(vacancy->spectrum, window, fibre, starts);
    if (window->bidirectional)
        starts = free_on(vacancy->spectrum, window, lp_reverse_of(fibre), starts);
    return starts;
}

/* The bits of numbers that are not negative have the order of the numbers. */
union priority {
    double impairment;
    uint64_t bits;
};

static void open_node(struct vacancy *vacancy, uint32_t node, double impairment, uint64_t starts)
{
    if (vacancy->open.size == vacancy->open_capacity)
        RESERVE(vacancy->open.items, vacancy->open_capacity, vacancy->open.size + 1);
    heap_push(&vacancy->open, (struct heap_item){(union priority){impairment}.bits, starts, node});
}

/* Dijkstra's algorithm, in which a node is settled once for each start. */
double vacancy_least_impairment(struct vacancy *vacancy, const struct slot_window *window,
                                const struct vacancy_query *query, uint64_t *steps)
{
    const struct graph *graph = vacancy->graph;
    uint64_t *settled = memset(vacancy->settled, 0, graph->node_count * sizeof *settled);
    *steps += 1 + graph->node_count / 64;
    vacancy->open.size = 0;
    open_node(vacancy, query->source, 0, window->starts);
    while (vacancy->open.size) {
        struct heap_item next = heap_pop(&vacancy->open);
        double so_far = (union priority){.bits = next.priority}.impairment;
        uint32_t node = next.index;
        uint64_t starts = next.tie_break & ~settled[node];
        if (!starts)
            continue;
        if (node == query->destination)
            return so_far;
        settled[node] |= starts;
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++, ++*steps) {
            uint32_t fibre = graph->out[i], to = graph->fibres[fibre].to;
            double sum = so_far + vacancy->impairment[fibre];
            if (sum > query->most_impairment ||
                (query->avoided && query->avoided[lp_link_of(fibre)]))
                continue;
            uint64_t onward = passing(vacancy, window, fibre, starts & ~settled[to]);
            if (onward)
                open_node(vacancy, to, sum, onward);
        }
    }
    return HUGE_VAL;
}

static void gain(struct vacancy *vacancy, uint64_t *reached, uint32_t node, uint64_t starts)
{
    if (!(starts & ~reached[node]))
        return;
    reached[node] |= starts;
    if (!vacancy->stacked[node])
        vacancy->stack[vacancy->depth++] = node;
    vacancy->stacked[node] = true;
}

static void flood(struct vacancy *vacancy, const struct slot_window *window,
                  const struct channel *through, bool upstream, uint64_t *reached)
{
    const struct graph *graph = vacancy->graph;
    memset(reached, 0, graph->node_count * sizeof *reached);

    /* A bidirectional channel also needs the slots of the fibres that it does not travel. */
    uint32_t directions = through->bidirectional || window->bidirectional ? 2 : 1;
    for (uint32_t back = 0; back < directions; back++) {
        for (uint32_t hop = 0; hop < through->hops; hop++) {
            uint32_t fibre = through->fibres[hop] ^ back;
            uint32_t node = upstream ? graph->fibres[fibre].from : graph->fibres[fibre].to;
            gain(vacancy, reached, node, passing(vacancy, window, fibre, window->starts));
        }
    }
    while (vacancy->depth) {
        uint32_t node = vacancy->stack[--vacancy->depth];
        vacancy->stacked[node] = false;
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
            uint32_t out = graph->out[i], neighbour = graph->fibres[out].to;
            uint32_t fibre = upstream ? lp_reverse_of(out) : out;
            gain(vacancy, reached, neighbour,
                 passing(vacancy, window, fibre, reached[node] & ~reached[neighbour]));
        }
    }
}

void vacancy_spread(struct vacancy *vacancy, const struct slot_window *window,
                    const struct channel *through, uint64_t *upstream, uint64_t *downstream)
{
    flood(vacancy, window, through, true, upstream);
    flood(vacancy, window, through, false, downstream);
}

/* A best-first search from the destination back to the source. At each node it keeps the partial
 * routes that no other beats in both directions, which also rules out loops. */
#include "two_way.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "heap.h"
#include "work.h"

static const uint32_t NONE = UINT32_MAX;

enum {
    STEPS_FOR_A_LABEL = 16, /* so that the limit on work bounds memory too */
};

/* The ways to add up a route's impairments. */
enum measure {
    THERE,
    BACK,
    MEAN,
    MEASURES,
};

/* A partial route, from `node` to the destination. */
struct label {
    double there, back;
    uint32_t node, fibre; /* its first */
    uint32_t rest;        /* the label at the end of that fibre */
    uint32_t rival;       /* the one kept before it at its node */
};

struct two_way {
    const struct lp_network *network;
    const bool *usable;
    uint32_t source;         /* of the last search */
    double *least[MEASURES]; /* by node: from that source to it */
    uint32_t *last_kept;     /* by node */
    struct label *labels;
    size_t label_count, label_capacity, heap_capacity;
    struct heap heap;
    struct work work;
    double to_beat;
    uint32_t best; /* the label of the whole route that set `to_beat`, or NONE */
    uint32_t *fibres;
};

static bool is_open(const bool *usable, uint32_t fibre)
{
    return usable[fibre] && usable[lp_reverse_of(fibre)];
}

static double measure_fibre(const struct lp_network *network, uint32_t fibre, enum measure measure)
{
    double there = network->impairment[fibre], back = network->impairment[lp_reverse_of(fibre)];
    if (measure == MEAN)
        return (there + back) / 2;
    return measure == THERE ? there : back;
}

static bool has_uneven_link(const struct lp_network *network, const bool *usable)
{
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        if (is_open(usable, fibre) &&
            measure_fibre(network, fibre, THERE) != measure_fibre(network, fibre, BACK))
            return true;
    }
    return false;
}

struct two_way *two_way_create(const struct lp_network *network, const bool *usable)
{
    if (!has_uneven_link(network, usable))
        return NULL;
    struct two_way *search = xmalloc(sizeof *search);
    *search = (struct two_way){network, usable, .source = NONE,
                               .last_kept = xcalloc(network->node_count, sizeof(uint32_t)),
                               .fibres = xcalloc(network->node_count, sizeof(uint32_t))};
    for (enum measure measure = 0; measure < MEASURES; measure++)
        search->least[measure] = xcalloc(network->node_count, sizeof(double));
    return search;
}

void two_way_destroy(struct two_way *search)
{
    if (!search)
        return;
    for (enum measure measure = 0; measure < MEASURES; measure++)
        free(search->least[measure]);
    free(search->last_kept);
    free(search->labels);
    free(search->heap.items);
    free(search->fibres);
    free(search);
}

/* Numbers that are not negative are in the same order as their bits. */
static uint64_t rank(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static void push(struct two_way *search, struct heap_item item)
{
    RESERVE(search->heap.items, search->heap_capacity, search->heap.size + 1);
    heap_push(&search->heap, item);
}

/* Dijkstra's algorithm. */
static void measure_from_source(struct two_way *search, enum measure measure)
{
    const struct lp_network *network = search->network;
    double *least = search->least[measure];
    for (uint32_t node = 0; node < network->node_count; node++)
        least[node] = HUGE_VAL;
    least[search->source] = 0;
    push(search, (struct heap_item){.index = search->source});
    while (search->heap.size) {
        struct heap_item item = heap_pop(&search->heap);
        uint32_t node = item.index;
        if (item.priority != rank(least[node]))
            continue;
        for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
            uint32_t fibre = network->out[i], next = network->fibres[fibre].to;
            double sum = least[node] + measure_fibre(network, fibre, measure);
            if (is_open(search->usable, fibre) && sum < least[next]) {
                least[next] = sum;
                push(search, (struct heap_item){.priority = rank(sum), .index = next});
            }
        }
    }
}

/* No whole route that ends with `label` is better than this. */
static double estimate(const struct two_way *search, const struct label *label)
{
    double there = label->there + search->least[THERE][label->node];
    double back = label->back + search->least[BACK][label->node];
    double mean = (label->there + label->back) / 2 + search->least[MEAN][label->node];
    return fmax(fmax(there, back), mean);
}

/* Of equal estimates the longest goes first, so that whole routes turn up early. */
static void offer(struct two_way *search, struct label label)
{
    double least = estimate(search, &label);
    if (least >= search->to_beat)
        return;
    work_spend(&search->work, STEPS_FOR_A_LABEL);
    RESERVE(search->labels, search->label_capacity, search->label_count + 1);
    uint32_t index = (uint32_t)search->label_count++;
    search->labels[index] = label;
    if (label.node == search->source) {
        search->to_beat = least;
        search->best = index;
    } else {
        push(search, (struct heap_item){rank(least), ~rank(label.there + label.back), index});
    }
}

static bool is_beaten(struct two_way *search, const struct label *label)
{
    for (uint32_t i = search->last_kept[label->node]; i != NONE; i = search->labels[i].rival) {
        work_spend(&search->work, 1);
        if (search->labels[i].there <= label->there && search->labels[i].back <= label->back)
            return true;
    }
    return false;
}

static void keep_and_extend(struct two_way *search, uint32_t index)
{
    const struct lp_network *network = search->network;
    const struct label label = search->labels[index];
    search->labels[index].rival = search->last_kept[label.node];
    search->last_kept[label.node] = index;
    for (uint32_t i = network->first_out[label.node]; i < network->first_out[label.node + 1]; i++) {
        uint32_t fibre = lp_reverse_of(network->out[i]);
        if (is_open(search->usable, fibre))
            offer(search, (struct label){label.there + measure_fibre(network, fibre, THERE),
                                         label.back + measure_fibre(network, fibre, BACK),
                                         network->fibres[fibre].from, fibre, .rest = index});
    }
}

static double worse_direction(const struct lp_network *network, const struct lp_route *route)
{
    double there = 0, back = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        there += measure_fibre(network, route->fibres[hop], THERE);
        back += measure_fibre(network, route->fibres[hop], BACK);
    }
    return fmax(there, back);
}

static void begin(struct two_way *search, const struct lp_route *route)
{
    const struct lp_network *network = search->network;
    uint32_t source = network->fibres[route->fibres[0]].from;
    search->heap.size = 0;
    if (source != search->source) {
        search->source = source;
        for (enum measure measure = 0; measure < MEASURES; measure++)
            measure_from_source(search, measure);
    }
    for (uint32_t node = 0; node < network->node_count; node++)
        search->last_kept[node] = NONE;
    search->label_count = 0;
    search->to_beat = worse_direction(network, route);
    search->best = NONE;
    uint32_t destination = network->fibres[route->fibres[route->hops - 1]].to;
    offer(search, (struct label){.node = destination, .rest = NONE});
}

static struct lp_route best_route(struct two_way *search)
{
    uint32_t hops = 0;
    for (uint32_t i = search->best; search->labels[i].rest != NONE; i = search->labels[i].rest)
        search->fibres[hops++] = search->labels[i].fibre;
    return (struct lp_route){search->fibres, hops};
}

static bool is_finished(const struct two_way *search)
{
    return !search->heap.size || search->heap.items[0].priority >= rank(search->to_beat);
}

bool two_way_improve(struct two_way *search, struct lp_route *route, uint64_t work_limit)
{
    search->work = (struct work){.limit = work_limit};
    begin(search, route);
    while (!is_finished(search) && !work_exhausted(&search->work)) {
        uint32_t index = heap_pop(&search->heap).index;
        if (!is_beaten(search, &search->labels[index]))
            keep_and_extend(search, index);
    }
    if (search->best != NONE)
        *route = best_route(search);
    return is_finished(search);
}

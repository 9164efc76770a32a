#include "tour.h"

#include <string.h>

#include "heap.h"

enum {
    MOST_WAYS = 256,     /* into one node, between the same two stops */
    STEPS_PER_LABEL = 8, /* which bounds their memory */
};

enum measure {
    COST,
    HOPS,
    METRES,
    MEASURES
};

/* A partial route. */
struct label {
    uint64_t sums[MEASURES];
    uint32_t node, fibre, parent;
    uint32_t stage; /* the stops that it has passed */
};

struct tour {
    struct tour_query query;
    uint32_t stops[CONSTRAINTS_MAX_VIA + 1], stop_count; /* the destination is the last */
    uint64_t limits[MEASURES];
    /* By measure, stage and node: the least that is left. NULL for a measure without a limit. */
    uint64_t *left[MEASURES][CONSTRAINTS_MAX_VIA + 1];
    uint16_t *ways;    /* by stage, then node */
    uint32_t *visited; /* by node: one more than the label being extended, if its route passes */
    bool gave_up;

    struct label *labels;
    struct heap open;
    uint32_t label_count, label_capacity;
    struct lp_route **routes;
    uint32_t route_count, route_capacity;
};

static void *zeroed(const struct tour *tour, size_t count, size_t size)
{
    return memset(arena_alloc(tour->query.memory, count * size), 0, count * size);
}

static void *enlarged(const struct tour *tour, const void *old, size_t count, size_t size)
{
    return memcpy(arena_alloc(tour->query.memory, 2 * count * size), old, count * size);
}

static void find_what_is_left(struct tour *tour, enum measure measure)
{
    const struct tour_query *query = &tour->query;
    const struct graph *graph = query->graph;
    uint64_t *costs = zeroed(tour, graph->fibre_count, sizeof *costs), beyond = 0;
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        costs[fibre] = measure == COST   ? query->costs[fibre]
                       : measure == HOPS ? 1
                                         : graph->fibres[fibre].length_m;
    for (uint32_t stage = tour->stop_count; stage--;) {
        uint64_t *left = tour->left[measure][stage] = zeroed(tour, graph->node_count, sizeof *left);
        work_spend(query->work, search_distances_to(query->search, tour->stops[stage], costs,
                                                    query->usable, left));
        for (uint32_t node = 0; node < graph->node_count; node++) {
            if (__builtin_add_overflow(left[node], beyond, &left[node]))
                left[node] = SEARCH_UNREACHABLE;
        }
        beyond = stage ? left[tour->stops[stage - 1]] : 0;
    }
}

static uint64_t left_after(const struct tour *tour, const struct label *label, enum measure measure)
{
    const uint64_t *left =
        label->stage < tour->stop_count ? tour->left[measure][label->stage] : NULL;
    return left ? left[label->node] : 0;
}

static void add_label(struct tour *tour, const struct label *label)
{
    for (enum measure measure = 0; measure < MEASURES; measure++) {
        uint64_t left = left_after(tour, label, measure);
        if (left == SEARCH_UNREACHABLE || label->sums[measure] + left > tour->limits[measure])
            return;
    }
    if (tour->label_count == tour->label_capacity) {
        tour->labels = enlarged(tour, tour->labels, tour->label_capacity, sizeof *tour->labels);
        tour->open.items =
            enlarged(tour, tour->open.items, tour->label_capacity, sizeof *tour->open.items);
        tour->label_capacity *= 2;
    }
    uint64_t left = left_after(tour, label, COST);
    heap_push(&tour->open, (struct heap_item){label->sums[COST] + left, left, tour->label_count});
    tour->labels[tour->label_count++] = *label;
    work_spend(tour->query.work, STEPS_PER_LABEL);
}

struct tour *tour_begin(const struct tour_query *query)
{
    const struct constraints *constraints = query->constraints;
    uint32_t nodes = query->graph->node_count;
    struct tour *tour = arena_alloc(query->memory, sizeof *tour);
    *tour = (struct tour){*query, .stop_count = constraints->via_count + 1,
                          .limits = {UINT64_MAX, constraints->max_hops, constraints->max_length_m},
                          .label_capacity = 64, .route_capacity = 8};
    memcpy(tour->stops, constraints->via, sizeof constraints->via);
    tour->stops[constraints->via_count] = query->destination;
    tour->ways = zeroed(tour, tour->stop_count * nodes, sizeof *tour->ways);
    tour->visited = zeroed(tour, nodes, sizeof *tour->visited);
    tour->labels = zeroed(tour, tour->label_capacity, sizeof *tour->labels);
    tour->open.items = zeroed(tour, tour->label_capacity, sizeof *tour->open.items);
    tour->routes = zeroed(tour, tour->route_capacity, sizeof *tour->routes);
    find_what_is_left(tour, COST);
    if (constraints->max_hops != UINT32_MAX)
        find_what_is_left(tour, HOPS);
    if (constraints->max_length_m != UINT64_MAX)
        find_what_is_left(tour, METRES);
    add_label(tour, &(struct label){.node = query->source});
    return tour;
}

static void extend(struct tour *tour, uint32_t index)
{
    const struct graph *graph = tour->query.graph;
    struct label from = tour->labels[index];
    tour->visited[tour->query.source] = index + 1;
    for (uint32_t at = index; at; at = tour->labels[at].parent)
        tour->visited[tour->labels[at].node] = index + 1;
    for (uint32_t later = from.stage + 1; later < tour->stop_count; later++)
        tour->visited[tour->stops[later]] = index + 1;
    for (uint32_t i = graph->first_out[from.node]; i < graph->first_out[from.node + 1]; i++) {
        uint32_t fibre = graph->out[i], to = graph->fibres[fibre].to;
        if (tour->query.usable[fibre] && tour->visited[to] != index + 1)
            add_label(tour, &(struct label){{from.sums[COST] + tour->query.costs[fibre],
                                             from.sums[HOPS] + 1,
                                             from.sums[METRES] + graph->fibres[fibre].length_m},
                                            to,
                                            fibre,
                                            index,
                                            from.stage + (to == tour->stops[from.stage])});
    }
    work_spend(tour->query.work,
               from.sums[HOPS] + graph->first_out[from.node + 1] - graph->first_out[from.node]);
}

static void add_route(struct tour *tour, uint32_t index)
{
    uint32_t hops = (uint32_t)tour->labels[index].sums[HOPS];
    uint32_t *fibres = zeroed(tour, hops, sizeof *fibres);
    for (uint32_t hop = hops; hop--; index = tour->labels[index].parent)
        fibres[hop] = tour->labels[index].fibre;
    if (tour->route_count == tour->route_capacity) {
        tour->routes = enlarged(tour, tour->routes, tour->route_capacity, sizeof *tour->routes);
        tour->route_capacity *= 2;
    }
    tour->routes[tour->route_count++] =
        arena_copy(tour->query.memory, &(struct lp_route){fibres, hops}, sizeof(struct lp_route));
}

const struct lp_route *tour_nth(struct tour *tour, uint32_t index)
{
    while (tour->route_count <= index && tour->open.size && !work_exhausted(tour->query.work)) {
        uint32_t next = heap_pop(&tour->open).index;
        const struct label *label = &tour->labels[next];
        if (label->stage == tour->stop_count) {
            add_route(tour, next);
            continue;
        }
        uint16_t *ways = &tour->ways[label->stage * tour->query.graph->node_count + label->node];
        tour->gave_up |= *ways == MOST_WAYS;
        if (*ways < MOST_WAYS) {
            ++*ways;
            extend(tour, next);
        }
    }
    return index < tour->route_count ? tour->routes[index] : NULL;
}

bool tour_gave_up(const struct tour *tour)
{
    return tour->gave_up || (tour->open.size && work_exhausted(tour->query.work));
}

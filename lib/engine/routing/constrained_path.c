#include "constrained_path.h"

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

struct constrained_paths {
    struct constrained_path_query query;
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

static void *zeroed(const struct constrained_paths *paths, size_t count, size_t size)
{
    return memset(arena_alloc(paths->query.memory, count * size), 0, count * size);
}

static void *enlarged(const struct constrained_paths *paths, const void *old, size_t count,
                      size_t size)
{
    return memcpy(arena_alloc(paths->query.memory, 2 * count * size), old, count * size);
}

static void find_what_is_left(struct constrained_paths *paths, enum measure measure)
{
    const struct constrained_path_query *query = &paths->query;
    const struct graph *graph = query->graph;
    uint64_t *costs = zeroed(paths, graph->fibre_count, sizeof *costs), beyond = 0;
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        if (measure == COST)
            costs[fibre] = query->costs[fibre];
        else
            costs[fibre] = measure == HOPS ? 1 : graph->fibres[fibre].length_m;
    }
    for (uint32_t stage = paths->stop_count; stage--;) {
        uint64_t *left = paths->left[measure][stage] =
            zeroed(paths, graph->node_count, sizeof *left);
        work_spend(query->work, search_distances_to(query->search, paths->stops[stage], costs,
                                                    query->usable, left));
        for (uint32_t node = 0; node < graph->node_count; node++) {
            if (__builtin_add_overflow(left[node], beyond, &left[node]))
                left[node] = SEARCH_UNREACHABLE;
        }
        beyond = stage ? left[paths->stops[stage - 1]] : 0;
    }
}

static uint64_t left_after(const struct constrained_paths *paths, const struct label *label,
                           enum measure measure)
{
    const uint64_t *left =
        label->stage < paths->stop_count ? paths->left[measure][label->stage] : NULL;
    return left ? left[label->node] : 0;
}

static void add_label(struct constrained_paths *paths, const struct label *label)
{
    for (enum measure measure = 0; measure < MEASURES; measure++) {
        uint64_t left = left_after(paths, label, measure);
        if (left == SEARCH_UNREACHABLE || label->sums[measure] + left > paths->limits[measure])
            return;
    }
    if (paths->label_count == paths->label_capacity) {
        paths->labels =
            enlarged(paths, paths->labels, paths->label_capacity, sizeof *paths->labels);
        paths->open.items =
            enlarged(paths, paths->open.items, paths->label_capacity, sizeof *paths->open.items);
        paths->label_capacity *= 2;
    }
    uint64_t left = left_after(paths, label, COST);
    heap_push(&paths->open, (struct heap_item){label->sums[COST] + left, left, paths->label_count});
    paths->labels[paths->label_count++] = *label;
    work_spend(paths->query.work, STEPS_PER_LABEL);
}

struct constrained_paths *constrained_path_begin(const struct constrained_path_query *query)
{
    const struct path_constraints *constraints = query->constraints;
    uint32_t nodes = query->graph->node_count;
    struct constrained_paths *paths = arena_alloc(query->memory, sizeof *paths);
    *paths = (struct constrained_paths){
        *query, .stop_count = constraints->via_count + 1,
        .limits = {UINT64_MAX, constraints->max_hops, constraints->max_length_m},
        .label_capacity = 64, .route_capacity = 8};
    memcpy(paths->stops, constraints->via, sizeof constraints->via);
    paths->stops[constraints->via_count] = query->destination;
    paths->ways = zeroed(paths, paths->stop_count * nodes, sizeof *paths->ways);
    paths->visited = zeroed(paths, nodes, sizeof *paths->visited);
    paths->labels = zeroed(paths, paths->label_capacity, sizeof *paths->labels);
    paths->open.items = zeroed(paths, paths->label_capacity, sizeof *paths->open.items);
    paths->routes = zeroed(paths, paths->route_capacity, sizeof *paths->routes);
    find_what_is_left(paths, COST);
    if (constraints->max_hops != UINT32_MAX)
        find_what_is_left(paths, HOPS);
    if (constraints->max_length_m != UINT64_MAX)
        find_what_is_left(paths, METRES);
    add_label(paths, &(struct label){.node = query->source});
    return paths;
}

static void extend(struct constrained_paths *paths, uint32_t index)
{
    const struct graph *graph = paths->query.graph;
    struct label from = paths->labels[index];
    paths->visited[paths->query.source] = index + 1;
    for (uint32_t at = index; at; at = paths->labels[at].parent)
        paths->visited[paths->labels[at].node] = index + 1;
    for (uint32_t later = from.stage + 1; later < paths->stop_count; later++)
        paths->visited[paths->stops[later]] = index + 1;
    for (uint32_t i = graph->first_out[from.node]; i < graph->first_out[from.node + 1]; i++) {
        uint32_t fibre = graph->out[i], to = graph->fibres[fibre].to;
        if (paths->query.usable[fibre] && paths->visited[to] != index + 1)
            add_label(paths, &(struct label){{from.sums[COST] + paths->query.costs[fibre],
                                              from.sums[HOPS] + 1,
                                              from.sums[METRES] + graph->fibres[fibre].length_m},
                                             to,
                                             fibre,
                                             index,
                                             from.stage + (to == paths->stops[from.stage])});
    }
    work_spend(paths->query.work,
               from.sums[HOPS] + graph->first_out[from.node + 1] - graph->first_out[from.node]);
}

static void add_route(struct constrained_paths *paths, uint32_t index)
{
    uint32_t hops = (uint32_t)paths->labels[index].sums[HOPS];
    uint32_t *fibres = zeroed(paths, hops, sizeof *fibres);
    for (uint32_t hop = hops; hop--; index = paths->labels[index].parent)
        fibres[hop] = paths->labels[index].fibre;
    if (paths->route_count == paths->route_capacity) {
        paths->routes =
            enlarged(paths, paths->routes, paths->route_capacity, sizeof *paths->routes);
        paths->route_capacity *= 2;
    }
    paths->routes[paths->route_count++] =
        arena_copy(paths->query.memory, &(struct lp_route){fibres, hops}, sizeof(struct lp_route));
}

const struct lp_route *constrained_path_nth(struct constrained_paths *paths, uint32_t index)
{
    while (paths->route_count <= index && paths->open.size && !work_exhausted(paths->query.work)) {
        uint32_t next = heap_pop(&paths->open).index;
        const struct label *label = &paths->labels[next];
        if (label->stage == paths->stop_count) {
            add_route(paths, next);
            continue;
        }
        uint16_t *ways = &paths->ways[label->stage * paths->query.graph->node_count + label->node];
        paths->gave_up |= *ways == MOST_WAYS;
        if (*ways < MOST_WAYS) {
            ++*ways;
            extend(paths, next);
        }
    }
    return index < paths->route_count ? paths->routes[index] : NULL;
}

bool constrained_path_gave_up(const struct constrained_paths *paths)
{
    return paths->gave_up || (paths->open.size && work_exhausted(paths->query.work));
}

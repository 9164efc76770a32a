/* Betweenness is by the algorithm of Brandes (2001), one destination at a time. */
#include "topology_stats.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "search.h"

/* The shortest routes to one destination. Arrays are by node. */
struct tree {
    const struct graph *graph;
    uint64_t *distances;
    uint32_t *order; /* nearest first */
    double *routes;  /* how many lead from the node */
    double *flow;    /* the pairs that start at the node or pass it */
};

static int compare_distance(const void *left, const void *right, void *context)
{
    const uint64_t *distances = context;
    uint64_t a = distances[*(const uint32_t *)left], b = distances[*(const uint32_t *)right];
    return (a > b) - (a < b);
}

static bool leads_on(const struct tree *tree, const struct lp_fibre *fibre)
{
    return fibre->cores && tree->distances[fibre->to] < tree->distances[fibre->from] &&
           tree->distances[fibre->to] + fibre->length_m == tree->distances[fibre->from];
}

static void add_tree(struct topology_stats *stats, const struct tree *tree)
{
    const struct graph *graph = tree->graph;
    for (uint32_t at = 0; at < graph->node_count; at++) {
        uint32_t node = tree->order[at];
        tree->routes[node] = at == 0;
        tree->flow[node] = 1;
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
            const struct lp_fibre *fibre = &graph->fibres[graph->out[i]];
            tree->routes[node] += leads_on(tree, fibre) ? tree->routes[fibre->to] : 0;
        }
    }
    for (uint32_t at = graph->node_count; --at;) {
        uint32_t node = tree->order[at];
        if (tree->distances[node] == SEARCH_UNREACHABLE)
            continue;
        double km = (double)tree->distances[node] / 1000;
        stats->joined_pairs++;
        stats->mean_route_km += km;
        stats->longest_route_km = fmax(stats->longest_route_km, km);
        for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
            const struct lp_fibre *fibre = &graph->fibres[graph->out[i]];
            if (!leads_on(tree, fibre))
                continue;
            double share = tree->flow[node] * (tree->routes[fibre->to] / tree->routes[node]);
            tree->flow[fibre->to] += share;
            stats->betweenness[lp_link_of(graph->out[i])] += share;
        }
    }
}

static void add_trees(struct topology_stats *stats, const struct graph *graph)
{
    uint32_t nodes = graph->node_count;
    struct search *search = search_create(graph);
    uint64_t *lengths = xcalloc(graph->fibre_count, sizeof *lengths);
    struct tree tree = {graph, xcalloc(nodes, sizeof(uint64_t)), xcalloc(nodes, sizeof(uint32_t)),
                        xcalloc(nodes, sizeof(double)), xcalloc(nodes, sizeof(double))};
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        lengths[fibre] = graph->fibres[fibre].length_m;
    for (uint32_t node = 0; node < nodes; node++)
        tree.order[node] = node;
    for (uint32_t destination = 0; destination < nodes; destination++) {
        search_distances_to(search, destination, lengths, graph->present, tree.distances);
        qsort_r(tree.order, nodes, sizeof *tree.order, compare_distance, tree.distances);
        add_tree(stats, &tree);
    }
    free(tree.distances);
    free(tree.order);
    free(tree.routes);
    free(tree.flow);
    free(lengths);
    search_destroy(search);
}

struct topology_stats topology_stats_measure(const struct network *network)
{
    struct topology_stats stats = {.degrees = xcalloc(network->node_count, sizeof *stats.degrees),
                                   .betweenness = xcalloc(network->link_count, sizeof(double))};
    struct graph graph;
    graph_init(&graph, network, &(struct profile){.slots = 1, .cores = 1});
    add_trees(&stats, &graph);
    for (uint32_t node = 0; node < network->node_count; node++)
        stats.degrees[node] = graph.first_out[node + 1] - graph.first_out[node];
    graph_free(&graph);
    double pairs = fmax((double)stats.joined_pairs, 1);
    stats.mean_route_km /= pairs;
    for (uint32_t link = 0; link < network->link_count; link++)
        stats.betweenness[link] /= pairs;
    return stats;
}

void topology_stats_free(struct topology_stats *stats)
{
    free(stats->degrees);
    free(stats->betweenness);
}

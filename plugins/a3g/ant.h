/* How an ant walks the real links, in a3g and in aco-r. Equations are the A3G paper's. */
#pragma once

#include <lightpath/plugin.h>

/* clang-format off */
#define ANT_ITERATIONS_PARAMETER                                                                   \
    {"iterations", "the most iterations", LP_INTEGER, .initial = 5, .minimum = 1, .maximum = 1000}
#define ANT_EVAPORATION_PARAMETER                                                                  \
    {"evaporation", "the share of pheromone that is lost after each iteration", LP_REAL,           \
     .initial = 0.5, .minimum = 0, .maximum = 0.99}
/* clang-format on */

struct ant {
    struct lp_host *host;
    uint32_t node;
    uint32_t *fibres, hops;
    uint32_t walk, *visited; /* by node: the number of the last walk that passed it */
    uint64_t steps;          /* the work of this walk */
};

static inline struct ant ant_create(struct lp_host *host)
{
    uint32_t nodes = host->network->node_count;
    return (struct ant){
        .host = host,
        .fibres = host->scratch(host, nodes, sizeof(uint32_t)),
        .visited = host->scratch(host, nodes, sizeof(uint32_t)),
    };
}

static inline void ant_start(struct ant *ant, uint32_t source)
{
    ant->node = source;
    ant->hops = 0;
    ant->steps = 1;
    ant->visited[source] = ++ant->walk;
}

static inline void ant_cross(struct ant *ant, uint32_t fibre)
{
    ant->fibres[ant->hops++] = fibre;
    ant->node = ant->host->network->fibres[fibre].to;
    ant->visited[ant->node] = ant->walk;
}

/* Retraces its steps until `hops` are left. */
static inline void ant_go_back(struct ant *ant, uint32_t hops)
{
    for (; ant->hops > hops; ant->hops--) {
        ant->visited[ant->node] = 0;
        ant->node = ant->host->network->fibres[ant->fibres[ant->hops - 1]].from;
    }
}

static inline double ant_attraction(const struct ant *ant, const double *pheromone, uint32_t fibre)
{
    return pheromone[fibre] * (ant->visited[ant->host->network->fibres[fibre].to] != ant->walk);
}

/* Equation 7: crosses a fibre to an unvisited node, drawn in proportion to `pheromone`. Returns
 * false at an impasse. */
static inline bool ant_step(struct ant *ant, const double *pheromone)
{
    const struct lp_network *network = ant->host->network;
    uint32_t first = network->first_out[ant->node], end = network->first_out[ant->node + 1];
    double total = 0;
    for (uint32_t i = first; i < end; i++)
        total += ant_attraction(ant, pheromone, network->out[i]);
    ant->steps += end - first;
    double drawn = total * ant->host->random(ant->host), sum = 0;
    if (drawn >= total)
        return false;
    uint32_t chosen = first;
    for (uint32_t i = first; i < end; i++) {
        sum += ant_attraction(ant, pheromone, network->out[i]);
        chosen += sum <= drawn;
    }
    ant_cross(ant, network->out[chosen]);
    return true;
}

/* Equation 2: one over the length in km, by fibre. */
static inline double *ant_initial_pheromone(struct lp_host *host, const struct lp_request *request)
{
    const struct lp_network *network = host->network;
    double *pheromone = host->scratch(host, network->fibre_count, sizeof *pheromone);
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        pheromone[fibre] = request->usable[fibre] ? 1000.0 / network->fibres[fibre].length_m : 0;
    return pheromone;
}

/* Equations 10 to 13: adds an iteration's deposits, which it clears, and then evaporates. */
static inline void ant_update_pheromone(double *pheromone, double *deposits, size_t count,
                                        double evaporation)
{
    for (size_t i = 0; i < count; i++) {
        pheromone[i] = (pheromone[i] + deposits[i]) * (1 - evaporation);
        deposits[i] = 0;
    }
}

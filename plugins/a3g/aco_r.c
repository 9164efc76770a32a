/* ACO-R, the baseline of the A3G paper: ants choose routes only, and first fit does the rest.
 * The paper gives no more than that and its complexity, so the details are assumed: ants walk as in
 * A3G and deposit one over their km, and the k shortest routes that they find are tried in turn. */
#include <string.h>

#include "ant.h"

enum {
    K,
    ANTS,
    ITERATIONS,
    EVAPORATION
};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "routes to try", LP_INTEGER, .initial = 3, .minimum = 1, .maximum = 100},
    [ANTS] = {"ants", "ants in each iteration", LP_INTEGER, .initial = 50, .minimum = 1,
              .maximum = 1e6},
    [ITERATIONS] = ANT_ITERATIONS_PARAMETER,
    [EVAPORATION] = ANT_EVAPORATION_PARAMETER,
    {0},
};

struct found_route {
    struct lp_route route;
    uint64_t length_m;
};

/* The shortest different routes so far, in order. */
struct shortlist {
    struct found_route *routes; /* with room for one more than `most` */
    uint32_t count, most;
};

static void shortlist_offer(struct shortlist *list, struct lp_host *host, struct found_route found)
{
    size_t size = found.route.hops * sizeof *found.route.fibres;
    uint32_t at = 0;
    for (; at < list->count && list->routes[at].length_m <= found.length_m; at++) {
        const struct lp_route *known = &list->routes[at].route;
        if (known->hops == found.route.hops && memcmp(known->fibres, found.route.fibres, size) == 0)
            return;
    }
    if (at == list->most)
        return;
    found.route.fibres = memcpy(host->scratch(host, 1, size), found.route.fibres, size);
    memmove(&list->routes[at + 1], &list->routes[at], (list->count - at) * sizeof found);
    list->routes[at] = found;
    list->count += list->count < list->most;
}

static void send_ant(struct ant *ant, const struct lp_request *request, const double *pheromone,
                     double *deposits, struct shortlist *list)
{
    for (ant_start(ant, request->source); ant->node != request->destination;) {
        if (!ant_step(ant, pheromone))
            return;
    }
    struct found_route found = {.route = {ant->fibres, ant->hops}};
    found.length_m = lp_length_m(ant->host->network, &found.route);
    for (uint32_t hop = 0; hop < ant->hops; hop++)
        deposits[ant->fibres[hop]] += 1000 / (double)found.length_m;
    shortlist_offer(list, ant->host, found);
}

static void find_routes(struct lp_host *host, const struct lp_request *request,
                        struct shortlist *list)
{
    uint32_t fibres = host->network->fibre_count;
    double *pheromone = ant_initial_pheromone(host, request);
    double *deposits = host->scratch(host, fibres, sizeof *deposits);
    struct ant ant = ant_create(host);
    for (uint32_t iteration = 0; iteration < host->parameters[ITERATIONS]; iteration++) {
        for (uint32_t sent = 0; sent < host->parameters[ANTS]; sent++) {
            send_ant(&ant, request, pheromone, deposits, list);
            if (!host->spend(host, ant.steps + list->count))
                return;
        }
        ant_update_pheromone(pheromone, deposits, fibres, host->parameters[EVAPORATION]);
        host->spend(host, fibres);
    }
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct shortlist list = {.most = (uint32_t)host->parameters[K]};
    list.routes = host->scratch(host, list.most + 1, sizeof *list.routes);
    find_routes(host, request, &list);
    for (uint32_t i = 0; i < list.count; i++) {
        if (host->first_fit(host, &list.routes[i].route, placement))
            return true;
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "aco-r",
    .summary = "ants find routes, and first fit finds spectrum (the baseline of A3G)",
    .parameters = parameters,
    .place = place,
};

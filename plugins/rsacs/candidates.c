#include "candidates.h"

#include <string.h>

#include "reachability.h"

/* A node of the route so far. */
struct stop {
    uint32_t node;
    uint32_t next_out; /* the next of its fibres to try, as an index into lp_network.out */
    double impairment;
};

struct candidates {
    struct lp_host *host;
    const struct lp_request *request;
    enum candidate_rule rule;
    struct reachability **reachabilities; /* by format, made when first needed */

    uint32_t hops; /* of the routes being listed */
    bool longer;   /* there may be a route with more */
    struct stop *stops;
    uint32_t *fibres;
    uint32_t stop_count;
    bool *visited;
    uint64_t *row; /* the first slots that are free along `fibres` */

    struct node_queue queue; /* for can_finish */
    uint64_t *flooded;
};

/* The reachability of the highest format that a route could still have, or NULL if there is none.
 * It is the narrowest, so where it does not fit, none does. */
static struct reachability *choose_reachability(struct candidates *search, uint32_t node,
                                                double impairment)
{
    const struct lp_network *network = search->host->network;
    for (uint32_t format = network->format_count; format--;) {
        bool any = search->rule == ANY_SLOT_FREE;
        if (!any && impairment > network->budget[format])
            continue;
        struct reachability **reachability = &search->reachabilities[format];
        if (!*reachability)
            *reachability = reachability_create(search->host, search->request,
                                                any ? 1 : search->request->width[format]);
        if (any || !*reachability ||
            reachability_in_budget(*reachability, node, impairment, network->budget[format]))
            return *reachability;
    }
    return NULL;
}

/* Equation 4. Returns whether any slot is left. */
static bool intersect_route(struct candidates *search, const struct reachability *reachability)
{
    bool any = search->host->spend(search->host, search->stop_count * reachability->row_steps);
    memset(search->row, 0xff, reachability->row_words * sizeof *search->row);
    for (uint32_t hop = search->stop_count; any && hop--;)
        any = lp_mask_and(search->row, search->row,
                          reachability_starts(reachability, search->fibres[hop]),
                          reachability->row_words);
    return any;
}

/* Carries the slots that have reached `node` on to its unvisited neighbours. */
static void flood_from(struct candidates *search, const struct reachability *reachability,
                       uint32_t node)
{
    const struct lp_network *network = search->host->network;
    uint32_t words = reachability->row_words;
    for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
        uint32_t fibre = network->out[i], to = network->fibres[fibre].to;
        if (!search->visited[to] && row_add_common(&search->flooded[(size_t)to * words],
                                                   &search->flooded[(size_t)node * words],
                                                   reachability_starts(reachability, fibre), words))
            node_queue_add(&search->queue, to);
    }
}

/* Whether a slot of the route so far, which ends at `node`, gets to the destination in any number
 * of hops without a loop. */
static bool can_finish(struct candidates *search, const struct reachability *reachability,
                       uint32_t node)
{
    struct lp_host *host = search->host;
    size_t nodes = host->network->node_count, words = reachability->row_words;
    if (!host->spend(host, nodes * reachability->row_steps))
        return false;
    if (!search->flooded)
        search->flooded = host->scratch(host, nodes * words, sizeof *search->flooded);
    memset(search->flooded, 0, nodes * words * sizeof *search->flooded);
    memcpy(&search->flooded[node * words], search->row, words * sizeof *search->row);
    bool arrived = false;
    for (node_queue_add(&search->queue, node); search->queue.count;) {
        node = node_queue_take(&search->queue);
        uint64_t degree = host->network->first_out[node + 1] - host->network->first_out[node];
        if (!arrived && host->spend(host, degree * reachability->row_steps))
            flood_from(search, reachability, node);
        arrived |= search->queue.waiting[search->request->destination];
    }
    return arrived;
}

static void enter(struct candidates *search, uint32_t node, double impairment)
{
    search->visited[node] = true;
    search->stops[search->stop_count++] =
        (struct stop){node, search->host->network->first_out[node], impairment};
}

/* Tries `fibre` as the next hop. Returns true if it completes a route. */
static bool try_hop(struct candidates *search, uint32_t fibre)
{
    const struct lp_network *network = search->host->network;
    uint32_t node = network->fibres[fibre].to, hops_left = search->hops - search->stop_count;
    if (search->visited[node])
        return false;
    search->fibres[search->stop_count - 1] = fibre;
    double impairment =
        search->stops[search->stop_count - 1].impairment + network->impairment[fibre];
    struct reachability *reachability = choose_reachability(search, node, impairment);
    if (!reachability || !intersect_route(search, reachability))
        return false;
    if (node == search->request->destination)
        return hops_left == 0;
    if (reachability_meet(reachability, search->row,
                          reachability_within(reachability, node, hops_left)))
        enter(search, node, impairment);
    else if (!search->longer)
        search->longer = can_finish(search, reachability, node);
    return false;
}

struct candidates *candidates_begin(struct lp_host *host, const struct lp_request *request,
                                    enum candidate_rule rule)
{
    const struct lp_network *network = host->network;
    struct candidates *search = host->scratch(host, 1, sizeof *search);
    *search = (struct candidates){
        .host = host,
        .request = request,
        .rule = rule,
        .reachabilities =
            host->scratch(host, network->format_count, sizeof *search->reachabilities),
        .stops = host->scratch(host, network->node_count, sizeof *search->stops),
        .fibres = host->scratch(host, network->node_count, sizeof *search->fibres),
        .visited = host->scratch(host, network->node_count, sizeof *search->visited),
        .row = host->scratch(host, network->cores * network->mask_words, sizeof *search->row),
        .queue = node_queue_create(host),
    };
    struct reachability *reachability = choose_reachability(search, request->source, 0);
    search->hops = reachability ? reachability_least_hops(reachability) : 0;
    if (search->hops)
        enter(search, request->source, 0);
    return search;
}

static const struct lp_route *copy_route(const struct candidates *search)
{
    struct lp_host *host = search->host;
    uint32_t *fibres = host->scratch(host, search->hops, sizeof *fibres);
    struct lp_route *route = host->scratch(host, 1, sizeof *route);
    *route = (struct lp_route){memcpy(fibres, search->fibres, search->hops * sizeof *fibres),
                               search->hops};
    return route;
}

const struct lp_route *candidates_next(struct candidates *search)
{
    const struct lp_network *network = search->host->network;
    while ((search->stop_count || search->longer) && search->host->spend(search->host, 1)) {
        if (!search->stop_count) {
            search->hops++;
            search->longer = false;
            enter(search, search->request->source, 0);
        }
        struct stop *last = &search->stops[search->stop_count - 1];
        if (last->next_out == network->first_out[last->node + 1]) {
            search->visited[last->node] = false;
            search->stop_count--;
        } else if (try_hop(search, network->out[last->next_out++])) {
            return copy_route(search);
        }
    }
    return NULL;
}

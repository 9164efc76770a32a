#include "cheapest.h"

#include <math.h>

enum {
    FREE_VISITS = 2,    /* partial routes that may pass a node although they bring it no new slot */
    MOST_STEPS = 30000, /* for each degree of haste */
};

/* On a large network very many routes cost nearly the same. A search that has found none in its
 * steps starts again, counting the way ahead this much more expensive, which draws it to the
 * destination.
 */
static const double HASTE = 1.5, MOST_HASTE = 2.5;

static void start(struct cheapest *search, double haste)
{
    struct lp_host *host = search->space->host;
    search->haste = haste;
    search->steps = search->frontier.count = 0;
    search->visits = host->scratch(host, host->network->node_count, sizeof(void *));
    frontier_add(host, &search->frontier, 0,
                 partial_route_at_source(search->space, host->network->format_count - 1));
}

struct cheapest cheapest_begin(const struct route_space *space, const double *price,
                               const double *price_to_go)
{
    struct lp_host *host = space->host;
    const struct lp_network *network = host->network;
    struct cheapest search = {
        .space = space,
        .price = price,
        .price_to_go = price_to_go,
        .free = host->scratch(host, network->fibre_count, sizeof(void *)),
        .starts = host->scratch(host, space->row_words, sizeof(uint64_t)),
    };
    start(&search, 1);
    return search;
}

static const uint64_t *free_row(struct cheapest *search, uint32_t fibre)
{
    struct lp_host *host = search->space->host;
    if (!search->free[fibre]) {
        search->free[fibre] = host->scratch(host, search->space->row_words, sizeof(uint64_t));
        for (uint32_t core = 0; core < host->network->cores; core++)
            host->free_slots(host, fibre, core,
                             &search->free[fibre][core * host->network->mask_words]);
    }
    return search->free[fibre];
}

/* Fills in the partial route's row. Returns whether it has room, and is worth following. */
static bool arrive(struct cheapest *search, struct partial_route *partial)
{
    const struct route_space *space = search->space;
    struct lp_host *host = space->host;
    uint32_t words = space->row_words, width = space->request->width[partial->format];
    row_intersect(partial->row, partial->parent->row, free_row(search, partial->fibre), words);
    if (!row_find_starts(host->network, partial->row, width, search->starts))
        return false;
    if (partial->node == space->request->destination)
        return true;
    struct visits **visits = &search->visits[partial->node];
    if (!*visits)
        *visits = host->scratch(host, 1, sizeof **visits + words * sizeof(uint64_t));
    bool brings_new = row_add_common((*visits)->starts, search->starts, search->starts, words);
    return (*visits)->count++ < FREE_VISITS || brings_new;
}

static bool passes(const struct partial_route *partial, uint32_t node)
{
    if (!(partial->passed >> node % 64 & 1))
        return false;
    while (partial && partial->node != node)
        partial = partial->parent;
    return partial != NULL;
}

static void branch(struct cheapest *search, const struct partial_route *partial, double limit)
{
    const struct route_space *space = search->space;
    const struct lp_network *network = space->host->network;
    const uint32_t *width = space->request->width;
    for (uint32_t i = network->first_out[partial->node]; i < network->first_out[partial->node + 1];
         i++) {
        uint32_t fibre = network->out[i], node = network->fibres[fibre].to;
        double price = partial->price + search->price[fibre];
        double in_all = price + search->haste * search->price_to_go[node];
        struct partial_route next;
        /* A longer route needs no fewer slots, so most are ruled out before their format is known.
         */
        if (in_all * width[partial->format] > limit || passes(partial, node) ||
            !partial_route_step(space, partial, fibre, &next))
            continue;
        next.price = price;
        double cost = in_all * width[next.format];
        if (cost <= limit)
            frontier_add(space->host, &search->frontier, cost, partial_route_keep(space, &next));
    }
}

const struct partial_route *cheapest_next(struct cheapest *search, double limit)
{
    const struct route_space *space = search->space;
    const uint32_t *first_out = space->host->network->first_out;
    while (search->frontier.count && search->frontier.heap[0].key <= limit) {
        struct partial_route *partial = frontier_take(&search->frontier).item;
        uint64_t steps = (uint64_t)(2 + first_out[partial->node + 1] - first_out[partial->node]) *
                         space->row_steps;
        search->steps += steps;
        if (!space->host->spend(space->host, steps))
            break;
        if (!partial->parent || arrive(search, partial)) {
            if (partial->node == space->request->destination)
                return partial;
            branch(search, partial, limit);
        }
        if (search->steps <= MOST_STEPS)
            continue;
        if (isfinite(limit) || search->haste * HASTE > MOST_HASTE)
            break;
        start(search, search->haste * HASTE);
    }
    return NULL;
}

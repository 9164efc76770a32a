#include "cheapest.h"

#include <math.h>

enum {
    FREE_VISITS = 2,    /* trails that may pass a node although they bring it no new slot */
    MOST_STEPS = 30000, /* for each degree of haste */
};

/* On a large network very many routes cost nearly the same. A search that has found none in its
 * steps starts again, counting the way ahead this much dearer, which draws it to the destination.
 */
static const double HASTE = 1.5, MOST_HASTE = 2.5;

static void start(struct cheapest *search, double haste)
{
    struct lp_host *host = search->trails->host;
    search->haste = haste;
    search->steps = search->frontier.count = 0;
    search->visits = host->scratch(host, host->network->node_count, sizeof(void *));
    frontier_add(host, &search->frontier, 0,
                 trail_at_source(search->trails, host->network->format_count - 1));
}

struct cheapest cheapest_begin(const struct trails *trails, const double *price)
{
    struct lp_host *host = trails->host;
    const struct lp_network *network = host->network;
    struct cheapest search = {
        .trails = trails,
        .price = price,
        .price_to_go =
            distances_to(host, trails->request->destination, price, trails->request->usable),
        .free = host->scratch(host, network->fibre_count, sizeof(void *)),
        .starts = host->scratch(host, trails->row_words, sizeof(uint64_t)),
    };
    start(&search, 1);
    return search;
}

static const uint64_t *free_row(struct cheapest *search, uint32_t fibre)
{
    struct lp_host *host = search->trails->host;
    if (!search->free[fibre]) {
        search->free[fibre] = host->scratch(host, search->trails->row_words, sizeof(uint64_t));
        for (uint32_t core = 0; core < host->network->cores; core++)
            host->free_slots(host, fibre, core,
                             &search->free[fibre][core * host->network->mask_words]);
    }
    return search->free[fibre];
}

/* Fills in the trail's row. Returns whether it has room, and is worth following. */
static bool arrive(struct cheapest *search, struct trail *trail)
{
    const struct trails *trails = search->trails;
    struct lp_host *host = trails->host;
    uint32_t words = trails->row_words, width = trails->request->width[trail->format];
    if (!lp_mask_and(trail->row, trail->parent->row, free_row(search, trail->fibre), words) ||
        !row_find_starts(host->network, trail->row, width, search->starts))
        return false;
    if (trail->node == trails->request->destination)
        return true;
    struct visits **visits = &search->visits[trail->node];
    if (!*visits)
        *visits = host->scratch(host, 1, sizeof **visits + words * sizeof(uint64_t));
    bool brings_new = lp_mask_add((*visits)->starts, search->starts, words);
    return (*visits)->count++ < FREE_VISITS || brings_new;
}

static bool passes(const struct trail *trail, uint32_t node)
{
    while (trail && trail->node != node)
        trail = trail->parent;
    return trail != NULL;
}

static void branch(struct cheapest *search, const struct trail *trail, double limit)
{
    const struct trails *trails = search->trails;
    const struct lp_network *network = trails->host->network;
    for (uint32_t i = network->first_out[trail->node]; i < network->first_out[trail->node + 1];
         i++) {
        struct trail next;
        if (!trail_step(trails, trail, network->out[i], &next))
            continue;
        next.price = trail->price + search->price[next.fibre];
        double cost = (next.price + search->haste * search->price_to_go[next.node]) *
                      trails->request->width[next.format];
        if (cost <= limit && !passes(trail, next.node))
            frontier_add(trails->host, &search->frontier, cost, trail_keep(trails, &next));
    }
}

const struct trail *cheapest_next(struct cheapest *search, double limit)
{
    const struct trails *trails = search->trails;
    const uint32_t *first_out = trails->host->network->first_out;
    while (search->frontier.count && search->frontier.heap[0].key <= limit) {
        struct trail *trail = frontier_take(&search->frontier).item;
        uint64_t steps =
            (uint64_t)(2 + first_out[trail->node + 1] - first_out[trail->node]) * trails->row_steps;
        search->steps += steps;
        if (!trails->host->spend(trails->host, steps))
            break;
        if (!trail->parent || arrive(search, trail)) {
            if (trail->node == trails->request->destination)
                return trail;
            branch(search, trail, limit);
        }
        if (search->steps <= MOST_STEPS)
            continue;
        if (isfinite(limit) || search->haste * HASTE > MOST_HASTE)
            break;
        start(search, search->haste * HASTE);
    }
    return NULL;
}

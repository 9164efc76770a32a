#include "watch.h"

#include <stdlib.h>
#include <string.h>

#include "row.h"

static const double MEMORY = 8 * WATCH_ROUTES; /* requests, over which a weight falls to 1 / e */

struct watch *watch_create(const struct lp_network *network)
{
    struct watch *watch = calloc(1, sizeof *watch + network->fibre_count * sizeof *watch->by_fibre);
    if (watch)
        watch->next_weight = 1;
    return watch;
}

/* Returns the pair's place, which may have been the lightest one's. */
static uint32_t place_of(struct watch *watch, uint64_t pair)
{
    uint16_t *hint =
        &watch->hints[(pair * 0x9e3779b97f4a7c15 >> 32) % (sizeof watch->hints / sizeof *hint)];
    if (watch->pairs[*hint] == pair)
        return *hint;
    uint32_t lightest = 0;
    double least = watch->weights[0];
    for (uint32_t i = 0; i < watch->count; i++) {
        if (watch->pairs[i] == pair)
            return *hint = (uint16_t)i;
        if (watch->weights[i] < least)
            least = watch->weights[lightest = i];
    }
    uint32_t place = watch->count < WATCH_ROUTES ? watch->count++ : lightest;
    watch->pairs[place] = pair;
    watch->total_weight -= watch->weights[place];
    watch->weights[place] = 0;
    return *hint = (uint16_t)place;
}

static void flip(struct watch *watch, uint32_t place)
{
    const struct watched *route = &watch->routes[place];
    for (uint32_t i = 0; i < route->fibre_count; i++)
        watch->by_fibre[route->fibres[i]][place / 64] ^= (uint64_t)1 << place % 64;
}

static void add_weight(struct watch *watch, uint32_t place)
{
    watch->weights[place] += watch->next_weight;
    watch->total_weight += watch->next_weight;
    watch->next_weight *= 1 + 1 / MEMORY;
    if (watch->next_weight < 1024)
        return;
    watch->total_weight = 0;
    for (uint32_t i = 0; i < watch->count; i++)
        watch->total_weight += watch->weights[i] /= watch->next_weight;
    watch->next_weight = 1;
}

void watch_learn(struct watch *watch, struct lp_host *host, const struct lp_request *request,
                 enum lp_order order)
{
    const struct lp_route *route =
        request->dry_run ? NULL
                         : host->nth_route(host, request->source, request->destination, order, 0);
    uint32_t count = route ? route->hops << request->bidirectional : 0, fibres[WATCH_FIBRES];
    uint32_t width = route ? lp_width_on(host->network, request, route) : 0;
    if (!width || width > host->network->slots || count > WATCH_FIBRES)
        return;
    for (uint32_t i = 0; i < count; i++)
        fibres[i] =
            i < route->hops ? route->fibres[i] : lp_reverse_of(route->fibres[i - route->hops]);

    uint32_t place = place_of(watch, (uint64_t)request->source << 32 | request->destination << 1 |
                                         request->bidirectional);
    struct watched *watched = &watch->routes[place];
    if (count != watched->fibre_count ||
        memcmp(fibres, watched->fibres, count * sizeof *fibres) != 0) {
        flip(watch, place);
        memcpy(watched->fibres, fibres, count * sizeof *fibres);
        watched->fibre_count = count;
        watched->widest = 0;
        flip(watch, place);
    }
    watched->widest = width > watched->widest ? width : watched->widest;
    add_weight(watch, place);
}

void watch_find_crossing(const struct watch *watch, const struct lp_route *route,
                         bool bidirectional, uint64_t set[WATCH_WORDS])
{
    memset(set, 0, WATCH_WORDS * sizeof *set);
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        for (uint32_t back = 0; back <= bidirectional; back++)
            lp_mask_add(set, watch->by_fibre[route->fibres[hop] ^ back], (watch->count + 63) / 64);
    }
}

void watch_find_free(const struct watched *route, const struct lp_network *network, uint64_t *row)
{
    uint32_t words = network->cores * network->mask_words;
    const uint64_t *so_far = &network->free[(size_t)route->fibres[0] * words];
    for (uint32_t i = 0; i < route->fibre_count; i++, so_far = row)
        row_intersect(row, so_far, &network->free[(size_t)route->fibres[i] * words], words);
}

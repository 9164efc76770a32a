#include "problem.h"

#include <stdlib.h>
#include <string.h>

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    return b ? common_divisor(b, a % b) : a;
}

static size_t mask_count(const struct lp_network *network)
{
    return (size_t)network->fibre_count * network->cores * network->mask_words;
}

struct problem *problem_create(struct lp_planning *host)
{
    const struct lp_network *network = host->network;
    struct problem *problem = host->allocate(host, 1, sizeof *problem);
    *problem =
        (struct problem){host, network, host->demand_count, .empty = true, .unserved = UINT32_MAX};
    problem->options = ALLOCATE(problem, problem->count, struct options);
    problem->prices = ALLOCATE(problem, network->fibre_count, double);
    problem->bottleneck = ALLOCATE(problem, network->fibre_count, uint32_t);
    problem->best = ALLOCATE(problem, problem->count, struct spot);
    problem->placements = ALLOCATE(problem, problem->count, struct lp_placement);
    problem->free = ALLOCATE(problem, mask_count(network), uint64_t);
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++)
        problem->empty &=
            !host->usable[fibre] ||
            problem_capacity(problem, fibre, network->slots) == network->cores * network->slots;
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        for (uint32_t format = 0; format < network->format_count; format++)
            problem->unit = common_divisor(problem->unit, host->demands[demand].width[format]);
    }
    if (!problem->empty || !problem->unit)
        problem->unit = 1;
    return problem;
}

static bool choose_format(const struct problem *problem, const struct lp_demand *demand,
                          const struct lp_route *route, uint32_t *format)
{
    struct lp_planning *host = problem->host;
    return host->choose_format(host, (uint32_t)(demand - host->demands), route, format);
}

uint32_t problem_least_width(const struct problem *problem, const struct lp_demand *demand,
                             double impairment)
{
    const struct lp_network *network = problem->network;
    uint32_t least = UINT32_MAX, most = 0;
    for (uint32_t format = 0; format < network->format_count; format++) {
        uint32_t width = demand->width[format];
        if (impairment <= network->budget[format] && width < least)
            least = width;
        most = width > most ? width : most;
    }
    return least < most ? least : most;
}

/* Whether `format` needs more than the band, though the host's route has one that needs less. */
static bool is_needlessly_wide(const struct problem *problem, const struct lp_demand *demand,
                               uint32_t format)
{
    uint32_t best;
    return demand->width[format] > problem->network->slots &&
           choose_format(problem, demand, &demand->route, &best) &&
           demand->width[best] < demand->width[format];
}

struct option *problem_add_option(struct problem *problem, uint32_t demand,
                                  const struct lp_route *route)
{
    const struct lp_demand *asked = &problem->host->demands[demand];
    struct options *options = &problem->options[demand];
    uint32_t format;
    if (!route || !choose_format(problem, asked, route, &format) ||
        is_needlessly_wide(problem, asked, format))
        return NULL;
    for (uint32_t i = 0; i < options->count; i++) {
        const struct lp_route *known = &options->items[i]->route;
        if (known->hops == route->hops &&
            memcmp(known->fibres, route->fibres, route->hops * sizeof(uint32_t)) == 0)
            return options->items[i];
    }
    if (options->count == options->capacity) {
        struct option **more =
            ALLOCATE(problem, options->capacity = 2 * options->count + 2, struct option *);
        for (uint32_t i = 0; i < options->count; i++)
            more[i] = options->items[i];
        options->items = more;
    }
    uint32_t count = route->hops << asked->bidirectional,
             *fibres = ALLOCATE(problem, count, uint32_t);
    for (uint32_t i = 0; i < count; i++)
        fibres[i] =
            i < route->hops ? route->fibres[i] : lp_reverse_of(route->fibres[i - route->hops]);
    struct option *option = options->items[options->count++] = ALLOCATE(problem, 1, struct option);
    *option = (struct option){{fibres, route->hops},
                              format,
                              asked->width[format],
                              .fibres = fibres,
                              .fibre_count = count};
    return option;
}

void problem_add_shortest(struct problem *problem, uint32_t k)
{
    struct lp_planning *host = problem->host;
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct lp_route *route;
        for (uint32_t i = 0; i < k && problem_seconds_left(problem) > 0 &&
                             (route = host->nth_route(host, demand, i));
             i++)
            problem_add_option(problem, demand, route);
        if (!problem->options[demand].count)
            problem_add_option(problem, demand, &host->demands[demand].route);
    }
}

uint32_t problem_capacity(const struct problem *problem, uint32_t fibre, uint32_t height)
{
    const struct lp_network *network = problem->network;
    uint32_t slots = 0;
    for (uint32_t core = 0; core < network->cores; core++) {
        const uint64_t *mask =
            &network->free[((size_t)fibre * network->cores + core) * network->mask_words];
        for (uint32_t word = 0; word < network->mask_words && 64 * word < height; word++)
            slots += (uint32_t)__builtin_popcountll(
                height - 64 * word < 64 ? mask[word] << (64 - height % 64) : mask[word]);
    }
    return slots;
}

void problem_find_starts(const struct problem *problem, const uint64_t *free,
                         const struct option *option, uint32_t core, uint32_t words,
                         uint64_t *starts)
{
    const struct lp_network *network = problem->network;
    memset(starts, 0xff, words * sizeof *starts);
    for (uint32_t i = 0; i < option->fibre_count; i++)
        lp_mask_and(
            starts, starts,
            &free[((size_t)option->fibres[i] * network->cores + core) * network->mask_words],
            words);
    lp_mask_keep_starts(starts, words, option->width);
}

static int compare_keys(const void *left, const void *right, void *context)
{
    const double *keys = context;
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return keys[a] > keys[b] || (keys[a] == keys[b] && a < b) ? -1 : 1;
}

uint32_t *problem_order(struct problem *problem, const double *keys)
{
    uint32_t *order = ALLOCATE(problem, problem->count, uint32_t);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        order[demand] = demand;
    qsort_r(order, problem->count, sizeof *order, compare_keys, (void *)keys);
    return order;
}

uint32_t *problem_order_by_source(struct problem *problem)
{
    double *keys = ALLOCATE(problem, problem->count, double);
    for (uint32_t demand = 0; demand < problem->count; demand++)
        keys[demand] = 2.0 * problem->host->demands[demand].source +
                       problem->host->demands[demand].bidirectional;
    return problem_order(problem, keys);
}

/* Returns the height that the spot reaches. `top` is that of all before it. */
static uint32_t fit(struct problem *problem, struct spot *spot, uint32_t top)
{
    const struct lp_network *network = problem->network;
    const struct option *option = spot->option;
    uint32_t words = problem->empty && (top + option->width) / 64 < network->mask_words
                         ? (top + option->width) / 64 + 1
                         : network->mask_words;
    *spot = (struct spot){.first_slot = LP_NO_SLOT};
    for (uint32_t core = 0; core < network->cores; core++) {
        uint64_t starts[LP_MAX_MASK_WORDS];
        problem_find_starts(problem, problem->free, option, core, words, starts);
        uint32_t slot = lp_mask_next(starts, words, 0);
        if (slot < spot->first_slot)
            *spot = (struct spot){option, core, slot};
    }
    for (uint32_t i = 0; spot->option && i < option->fibre_count; i++) {
        uint64_t *mask = &problem->free[((size_t)option->fibres[i] * network->cores + spot->core) *
                                        network->mask_words];
        for (uint32_t slot = spot->first_slot; slot < spot->first_slot + option->width; slot++)
            mask[slot / 64] &= ~((uint64_t)1 << slot % 64);
    }
    return spot->option ? spot->first_slot + option->width : 0;
}

void problem_first_fit(struct problem *problem, struct spot *plan, const uint32_t *order)
{
    if (!order) {
        double *widths = ALLOCATE(problem, problem->count, double);
        for (uint32_t demand = 0; demand < problem->count; demand++)
            widths[demand] = plan[demand].option ? plan[demand].option->width : 0;
        order = problem_order(problem, widths);
    }
    memcpy(problem->free, problem->network->free,
           mask_count(problem->network) * sizeof *problem->free);
    for (uint32_t i = 0, top = 0; i < problem->count; i++) {
        uint32_t reached = plan[order[i]].option ? fit(problem, &plan[order[i]], top) : 0;
        top = reached > top ? reached : top;
    }
    problem_offer(problem, plan);
}

struct score problem_score(const struct problem *problem, const struct spot *plan)
{
    struct score score = {0};
    for (const struct spot *spot = plan; spot < plan + problem->count; spot++) {
        score.unserved += !spot->option;
        if (spot->option && spot->first_slot + spot->option->width > score.height)
            score.height = spot->first_slot + spot->option->width;
    }
    return score;
}

bool problem_offer(struct problem *problem, const struct spot *plan)
{
    struct score score = problem_score(problem, plan);
    if (!score_is_better(score, (struct score){problem->unserved, problem->height}))
        return false;
    problem->unserved = score.unserved;
    problem->height = score.height;
    for (uint32_t demand = 0; demand < problem->count; demand++) {
        const struct spot spot = problem->best[demand] = plan[demand];
        problem->placements[demand] =
            spot.option ? (struct lp_placement){spot.option->route, spot.option->format, spot.core,
                                                spot.first_slot}
                        : (struct lp_placement){0};
    }
    problem->host->propose(problem->host, problem->placements);
    return true;
}

void problem_raise_bound(struct problem *problem, uint32_t height, bool own_routes)
{
    height = (height + problem->unit - 1) / problem->unit * problem->unit;
    if (height <= problem->bound || height <= problem->network->guard_slots)
        return;
    problem->bound = height;
    problem->host->bound(problem->host, height - problem->network->guard_slots, own_routes);
}

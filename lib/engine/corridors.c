#include "corridors.h"

#include <stdlib.h>

#include "alloc.h"
#include "engine_private.h"
#include "run.h"

enum {
    SHORTEST_ROUTES = 5, /* which are kept whatever they cost, since many algorithms try no other */
    FEWEST_HOPS_ROUTES = 12,
    CANDIDATES = SHORTEST_ROUTES + FEWEST_HOPS_ROUTES,
};

static const double OPEN_SIDE = 0.8; /* slots, for each side of a channel that is left open */

/* About exp(4 (occupancy - 0.6)), as for `auto`, and with the same last bit on every machine. */
static double price_of_fibre(const struct engine *engine, uint32_t fibre)
{
    double price = 1 + (lp_occupancy(&engine->view, fibre) - 0.6) / 4;
    for (int i = 0; i < 4; i++)
        price *= price;
    return price;
}

static double price_of_route(const struct engine *engine, const struct lp_route *route,
                             bool bidirectional)
{
    double price = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        price += price_of_fibre(engine, route->fibres[hop]);
        if (bidirectional)
            price += price_of_fibre(engine, lp_reverse_of(route->fibres[hop]));
    }
    return price;
}

/* How many of the two slots beside a channel are free, on average over its fibres. */
static double count_open_sides(const struct engine *engine, const struct channel *channel)
{
    uint32_t words = engine->spectrum.words, open = 0;
    for (uint32_t hop = 0; hop < channel->hops; hop++) {
        const uint64_t *mask =
            spectrum_mask(&engine->spectrum, channel->fibres[hop], channel->core);
        open += lp_mask_has(mask, words, channel->first_slot - 1) +
                lp_mask_has(mask, words, channel_end_slot(channel));
    }
    return (double)open / channel->hops;
}

double corridors_price(const struct engine *engine, const struct channel *first)
{
    double price = 0;
    for (; first; first = first->next) {
        struct lp_route route = channel_route(first);
        double slots =
            first->slots + first->guard_slots + OPEN_SIDE * count_open_sides(engine, first);
        price += slots * price_of_route(engine, &route, first->bidirectional);
    }
    return price;
}

/* That of the highest format that works on the route, or 0. `wanted` may be NO_INDEX. */
static uint32_t find_width(struct engine *engine, const struct lp_route *route, uint32_t wanted)
{
    const struct attempt *attempt = &engine->attempt;
    const struct menu *menu = &attempt->menu;
    const double *budget = attempt->plain ? engine->qot.budget : menu->budget;
    bool bidirectional = attempt->request.bidirectional;
    double impairment = qot_impairment(&engine->qot, route, bidirectional);
    for (uint32_t place = menu->count; place--;) {
        struct signal_query query = {*route, .format = menu->format[place]};
        if ((wanted == NO_INDEX || wanted == query.format) && impairment <= budget[place] &&
            menu->carriers[place] <= attempt->most_carriers &&
            (!engine->qot.detailed ||
             route_signal_works(&engine->qot, &query, bidirectional, menu->noise_share)))
            return menu->width[place];
    }
    return 0;
}

static bool make_corridor(struct engine *engine, const struct lp_placement *wanted,
                          struct arena *arena, struct corridor *corridor)
{
    const struct path_constraints *constraints = engine->attempt.constraints;
    const struct lp_route *route = &wanted->route;
    *corridor = (struct corridor){
        {arena_copy(arena, route->fibres, route->hops * sizeof *route->fibres), route->hops},
        find_width(engine, route, wanted->format),
        {0, engine->graph.slots},
        constraints && constraints->core != NO_INDEX ? constraints->core : wanted->core,
        .bidirectional = engine->attempt.request.bidirectional,
    };
    if (constraints) {
        struct slot_range allowed = path_constraints_window(constraints);
        allowed.end += engine->profile.guard_slots;
        corridor->range = slot_range_meet(corridor->range, allowed);
    }
    if (wanted->first_slot != NO_INDEX)
        corridor->range = slot_range_meet(
            corridor->range,
            (struct slot_range){wanted->first_slot, wanted->first_slot + corridor->width});
    corridor->price = corridor->width * price_of_route(engine, route, corridor->bidirectional);
    return corridor->width && corridor->range.first + corridor->width <= corridor->range.end;
}

static const struct lp_route *nth_route(struct engine *engine, enum lp_order order, uint32_t index)
{
    const struct attempt *attempt = &engine->attempt;
    struct route_query query = {attempt->request.source, attempt->request.destination, order};
    return attempt->limits_route ? narrowing_nth_constrained_path(engine, order, index)
                                 : router_nth(attempt->router, query, index);
}

static bool is_listed(const struct corridor *corridors, uint32_t count,
                      const struct lp_route *route)
{
    for (uint32_t i = 0; i < count; i++) {
        if (corridors[i].route.hops == route->hops &&
            memcmp(corridors[i].route.fibres, route->fibres, route->hops * sizeof *route->fibres) ==
                0)
            return true;
    }
    return false;
}

/* Appends those of the first `most` routes that are new, and returns the new count. */
static uint32_t add_routes(struct engine *engine, enum lp_order order, uint32_t most,
                           struct arena *arena, struct corridor *corridors, uint32_t count)
{
    struct lp_placement wanted = ANY_PLACEMENT;
    const struct lp_route *route;
    for (uint32_t i = 0; i < most && (route = nth_route(engine, order, i)); i++) {
        wanted.route = *route;
        work_spend(&engine->work, 4 * (uint64_t)route->hops);
        count += !is_listed(corridors, count, route) &&
                 make_corridor(engine, &wanted, arena, &corridors[count]);
    }
    return count;
}

static uint32_t choose_corridors(struct engine *engine, struct arena *arena,
                                 struct corridor *corridors)
{
    struct corridor found[CANDIDATES];
    uint32_t kept = add_routes(engine, LP_BY_KM, SHORTEST_ROUTES, arena, found, 0);
    uint32_t count = add_routes(engine, LP_BY_HOPS, FEWEST_HOPS_ROUTES, arena, found, kept);
    for (; kept < count && kept < MOST_CORRIDORS; kept++) {
        uint32_t cheapest = kept;
        for (uint32_t i = kept; i < count; i++)
            cheapest = found[i].price < found[cheapest].price ? i : cheapest;
        struct corridor other = found[kept];
        found[kept] = found[cheapest];
        found[cheapest] = other;
    }
    memcpy(corridors, found, kept * sizeof *found);
    return kept;
}

/* An algorithm that goes through a list of routes would not take room that was made on another. */
static uint32_t find_own_corridors(struct engine *engine, struct algorithm *algorithm,
                                   struct arena *arena, struct corridor *corridors)
{
    struct lp_route routes[MOST_CORRIDORS];
    struct full_routes full = {arena, routes, .most = MOST_CORRIDORS};
    struct channel *channel;
    engine->full_routes = &full;
    attempt_ask(engine, algorithm, true, &channel, &(struct error){0});
    engine->full_routes = NULL;
    engine_discard(engine, channel);
    struct lp_placement wanted = ANY_PLACEMENT;
    uint32_t count = 0;
    for (uint32_t i = 0; i < full.count; i++) {
        wanted.route = routes[i];
        count += !is_listed(corridors, count, &routes[i]) &&
                 make_corridor(engine, &wanted, arena, &corridors[count]);
    }
    return count;
}

uint32_t corridors_find(struct engine *engine, const struct path_request *request,
                        struct arena *arena, struct corridor *corridors, struct work *work)
{
    attempt_begin(engine, &request->demand, request->cuts);
    if (!narrowing_apply(engine, request->constraints, &(struct error){0}))
        return 0;
    engine->work.done = work->done;
    uint32_t count = request->placement
                         ? make_corridor(engine, request->placement, arena, corridors)
                         : find_own_corridors(engine, request->algorithm, arena, corridors);
    if (!count && !request->placement)
        count = choose_corridors(engine, arena, corridors);
    work->done = engine->work.done;
    return count;
}

bool corridors_have_room(struct engine *engine, const struct demand *demand)
{
    struct lp_placement placement;
    const struct lp_route *route;
    attempt_begin(engine, demand, (struct cuts){0});
    for (uint32_t i = 0; i < SHORTEST_ROUTES && (route = nth_route(engine, LP_BY_HOPS, i)); i++) {
        if (placement_first_fit_on(engine, route, &placement))
            return true;
    }
    return false;
}

static uint32_t words_of(const struct run *run)
{
    return run->last_word - run->first_word + 1;
}

struct fence fence_put_up(struct engine *engine, struct window window)
{
    struct run run = make_run(window.first_slot, window.corridor->width);
    uint32_t fibres = corridor_fibre_count(window.corridor);
    uint64_t *taken = xcalloc((size_t)fibres * words_of(&run), sizeof *taken), *next = taken;
    for (uint32_t i = 0; i < fibres; i++) {
        uint64_t *mask =
            spectrum_mask(&engine->spectrum, corridor_fibre(window.corridor, i), window.core);
        for (uint32_t word = run.first_word; word <= run.last_word; word++) {
            *next = mask[word] & run_bits(&run, word);
            mask[word] ^= *next++;
        }
    }
    return (struct fence){window, taken};
}

void fence_take_down(struct engine *engine, struct fence fence)
{
    const struct corridor *corridor = fence.window.corridor;
    struct run run = make_run(fence.window.first_slot, corridor->width);
    const uint64_t *next = fence.taken;
    for (uint32_t i = 0; i < corridor_fibre_count(corridor); i++) {
        uint64_t *mask =
            spectrum_mask(&engine->spectrum, corridor_fibre(corridor, i), fence.window.core);
        for (uint32_t word = run.first_word; word <= run.last_word; word++)
            mask[word] |= *next++;
    }
    free(fence.taken);
}

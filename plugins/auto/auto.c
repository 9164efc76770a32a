/* The default algorithm. It puts a price on each fibre, makes a short list of the cheapest snug
 * placements, and takes the one whose price and loss of capacity on other routes are least
 * together. docs/reference/auto.md describes it in full. */
#include <math.h>
#include <stdlib.h>

#include "capacity_loss.h"
#include "cheapest.h"
#include "last_resort.h"
#include "prices.h"
#include "signposts.h"

enum {
    ROUTES,
    FORESIGHT
};

static const struct lp_parameter parameters[] = {
    [ROUTES] = {"routes", "routes with room to compare", LP_INTEGER, .initial = 8, .minimum = 1,
                .maximum = 100},
    [FORESIGHT] = {"foresight",
                   "weight of the capacity that other routes lose; 0 goes by price alone", LP_REAL,
                   .initial = 50, .minimum = 0, .maximum = 1e6},
    {0},
};

enum {
    SHORT_LIST = 8,
    HOST_ROUTES = 200,          /* in each order */
    HOST_ROUTES_WITH_BANDS = 8, /* where many a route has room only in a part that is too noisy */
};
static const double DETOUR = 1.3;         /* no route or offer costs more, against the cheapest */
static const double HIGH_SLOT = 0.2;      /* the surcharge at the top of the band */
static const double FREE_NEIGHBOUR = 0.8; /* slots, for each side of a block that is left open */

struct state {
    struct prices prices;
    struct signposts signposts;
    struct watch *watch;
};

struct offer {
    struct lp_placement placement;
    double cost;
};

struct choice {
    struct lp_host *host;
    const struct lp_request *request;
    const double *price, *price_to_go; /* by fibre, by node */
    bool turned_down;                  /* the host has refused a route that had room */
    double bar; /* the cost that an offer must stay under to get on the short list */
    uint32_t count;
    struct offer offers[SHORT_LIST + 1]; /* cheapest first */
};

/* Adds to `cost`, which is that of its slots, what the placement leaves open beside it. */
static void offer(struct choice *choice, const struct lp_placement *placement, double cost)
{
    const struct lp_network *network = choice->host->network;
    uint32_t words = network->mask_words, first = placement->first_slot;
    uint32_t width = choice->request->width[placement->format];
    for (uint32_t hop = 0; hop < placement->route.hops; hop++) {
        size_t fibre = placement->route.fibres[hop];
        const uint64_t *mask = &network->free[(fibre * network->cores + placement->core) * words];
        int open = lp_mask_has(mask, words, first - 1) + lp_mask_has(mask, words, first + width);
        cost += FREE_NEIGHBOUR * choice->price[fibre] * open;
    }
    if (cost >= choice->bar)
        return;
    uint32_t at = choice->count;
    for (; at && choice->offers[at - 1].cost > cost; at--)
        choice->offers[at] = choice->offers[at - 1];
    choice->offers[at] = (struct offer){*placement, cost};
    choice->count += choice->count < SHORT_LIST;
    choice->bar = DETOUR * choice->offers[0].cost;
    while (choice->offers[choice->count - 1].cost > choice->bar)
        choice->count--;
    if (choice->count == SHORT_LIST)
        choice->bar = choice->offers[SHORT_LIST - 1].cost;
}

/* Offers both ends of each free run on the core of `placement`, in its format and on its route.
 * `starts` is where a block fits there. */
static void offer_ends(struct choice *choice, const uint64_t *starts, double route_price,
                       struct lp_placement *placement)
{
    const struct lp_network *network = choice->host->network;
    double lowest = route_price * choice->request->width[placement->format];
    double per_slot = lowest * HIGH_SLOT / network->slots;
    for (uint32_t word = 0; word < network->mask_words; word++) {
        uint64_t here = starts[word], below = here << 1 | (word ? starts[word - 1] >> 63 : 0);
        uint64_t above = here >> 1 | (word + 1 < network->mask_words ? starts[word + 1] << 63 : 0);
        uint64_t ends = here & ~(below & above);
        /* Unless it fills its run, a block leaves one side open on every fibre. */
        if (lowest + per_slot * 64 * word + FREE_NEIGHBOUR * route_price >= choice->bar)
            ends &= ~(below | above);
        for (; ends; ends &= ends - 1) {
            placement->first_slot = 64 * word + (uint32_t)__builtin_ctzll(ends);
            double cost = lowest + per_slot * placement->first_slot;
            if (cost >= choice->bar)
                return;
            offer(choice, placement, cost);
        }
    }
}

/* Fills the short list. Returns false if no route has room, and otherwise sets `fallback` to the
 * first fit on the cheapest. Only the host knows the format that works among lit channels. */
static bool gather(struct choice *choice, const struct route_space *space,
                   struct lp_placement *fallback)
{
    struct lp_host *host = choice->host;
    const struct lp_network *network = host->network;
    struct cheapest search = cheapest_begin(space, choice->price, choice->price_to_go);
    uint32_t wanted = (uint32_t)host->parameters[ROUTES], found = 0;
    double limit = HUGE_VAL;
    for (uint32_t tried = 0; found < wanted && tried < 4 * wanted; tried++) {
        const struct partial_route *partial = cheapest_next(&search, fmin(limit, choice->bar));
        if (!partial)
            break;
        struct lp_route route = partial_route_fibres(space, partial);
        struct lp_placement fit;
        if (!host->first_fit(host, &route, &fit)) {
            choice->turned_down = true;
            continue;
        }
        if (!found++) {
            *fallback = fit;
            limit = DETOUR * partial->price * choice->request->width[fit.format];
        }
        if (fit.format != partial->format)
            row_find_starts(network, partial->row, choice->request->width[fit.format],
                            search.starts);
        for (fit.core = 0; fit.core < network->cores; fit.core++)
            offer_ends(choice, &search.starts[fit.core * network->mask_words], partial->price,
                       &fit);
    }
    return found;
}

/* Sets `placement` to the best offer that the host accepts, if there is one. */
static void choose(const struct choice *choice, const struct watch *watch,
                   struct lp_placement *placement)
{
    struct lp_host *host = choice->host;
    struct capacity_loss loss = capacity_loss_begin(host, choice->request, watch);
    double weight = host->parameters[FORESIGHT] * host->network->fibre_count, least = HUGE_VAL;
    for (uint32_t i = 0; i < choice->count && choice->offers[i].cost < least; i++) {
        const struct offer *each = &choice->offers[i];
        double cost = each->cost;
        if (weight > 0 && choice->count > 1)
            cost += weight * capacity_loss_of(&loss, &each->placement, (least - cost) / weight);
        if (cost < least && host->check(host, &each->placement)) {
            *placement = each->placement;
            least = cost;
        }
        if (isfinite(least) && !host->spend(host, watch->count / 8))
            break;
    }
}

/* Only the host's own routes keep to limits that a plugin cannot see, such as nodes to pass. */
static bool try_host_routes(struct lp_host *host, const struct lp_request *request,
                            struct lp_placement *placement)
{
    uint32_t count = host->network->band_count ? HOST_ROUTES_WITH_BANDS : HOST_ROUTES;
    for (uint32_t i = 0; i < 2 * count; i++) {
        enum lp_order order = i % 2 ? LP_BY_HOPS : LP_BY_KM;
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, order, i / 2);
        if (!route || host->first_fit(host, route, placement))
            return route != NULL;
    }
    return false;
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct state *state = host->state;
    if (prices_update(&state->prices, host, request))
        signposts_forget(&state->signposts);
    const double *price = request->bidirectional ? state->prices.both : state->prices.one_way;
    struct signpost signpost = signposts_find(&state->signposts, host, request, price);
    struct choice choice = {host, request, .price = price, .price_to_go = signpost.price,
                            .bar = HUGE_VAL};
    struct route_space space = route_space_begin(host, request, signpost.impairment);
    bool found = gather(&choice, &space, placement);
    if (found)
        choose(&choice, state->watch, placement);
    else
        found = (choice.turned_down && try_host_routes(host, request, placement)) ||
                last_resort(&space, placement);
    watch_learn(state->watch, host, request, LP_BY_HOPS);
    return found;
}

static void destroy(void *opaque)
{
    struct state *state = opaque;
    prices_free(&state->prices);
    signposts_free(&state->signposts);
    free(state->watch);
    free(state);
}

static void *create(const struct lp_network *network, const double *values)
{
    (void)values;
    struct state *state = calloc(1, sizeof *state);
    if (!state)
        return NULL;
    state->watch = watch_create(network);
    if (prices_init(&state->prices, network) && signposts_init(&state->signposts, network) &&
        state->watch)
        return state;
    destroy(state);
    return NULL;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "auto",
    .summary = "the least price in busy fibres, and the least capacity lost on the routes of "
               "likely requests",
    .parameters = parameters,
    .place = place,
    .create = create,
    .destroy = destroy,
};

/* MSCL, from R. C. Almeida Jr. et al., "Slot assignment strategy to reduce loss of capacity of
 * contiguous-slot path requests in flexible grid optical networks", Electronics Letters, 2013.
 *
 * The capacity of a route is the number of ways to place a block on it, summed over all widths.
 * MSCL takes the slots that lower least the capacity of the routes that they touch. */
#include <stdlib.h>
#include <string.h>

#include "order.h"
#include "reachability.h"
#include "watch.h"

enum {
    K,
    ORDER,
    ROUTE
};

static const char *const route_choices[] = {"best", "first", NULL};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "routes to try", LP_INTEGER, .initial = 10, .minimum = 1, .maximum = 1000},
    [ORDER] = ORDER_PARAMETER(LP_BY_HOPS),
    [ROUTE] = {"route", "the one of least loss, or the first with room", LP_CHOICE,
               .choices = route_choices},
    {0},
};

struct state {
    struct watch *watch;
    uint32_t widest; /* of the requests so far, in the lowest format */
};

/* How a function of the slot that is linear in pieces changes at one slot. */
struct bend {
    int64_t jump, slope;
};

struct job {
    struct lp_host *host;
    const struct lp_request *request;
    const struct watch *watch;
    uint32_t widest;
    uint64_t *free, *starts; /* rows */

    /* By bit of a row, with two more: the blocks that could begin there and end there, on the
     * routes that a placement would touch; and how many have begun and ended below it. */
    struct bend *beginning, *ending;
    int64_t *begun, *ended;

    int64_t least;
    struct lp_placement *best;
};

/* Counts the blocks that fit in the free runs of the row job->free. In a run, one more can end at
 * each slot, up to one of each width; and those that can begin fall off likewise at its end. */
static void add_blocks(struct job *job)
{
    const struct lp_network *network = job->host->network;
    uint32_t words = network->mask_words, runs = 0;
    for (size_t at = 0; at < (size_t)network->cores * words; at += words) {
        const uint64_t *free = &job->free[at];
        struct bend *beginning = &job->beginning[64 * at], *ending = &job->ending[64 * at];
        for (uint32_t first, end = 0; (first = lp_mask_next(free, words, end)) != LP_NO_SLOT;
             runs++) {
            end = lp_mask_run_end(free, words, first);
            uint32_t widths = end - first < job->widest ? end - first : job->widest;
            ending[first].slope++;
            ending[first + widths].slope--;
            ending[end].jump -= widths;
            beginning[first].jump += widths;
            beginning[end - widths + 1].slope--;
            beginning[end + 1].slope++;
        }
    }
    job->host->spend(job->host, runs + network->cores * words / 2 + 1);
}

/* Sets sums[s] to the sum of the values below slot s, and leaves `bends` empty. */
static void sum_up(struct bend *bends, size_t count, int64_t *sums)
{
    int64_t slope = 0, value = 0, sum = 0;
    for (size_t slot = 0; slot < count; slot++) {
        sums[slot] = sum;
        slope += bends[slot].slope;
        value += slope + bends[slot].jump;
        sum += value;
        bends[slot] = (struct bend){0};
    }
}

static void find_free(struct job *job, const struct lp_route *route)
{
    uint32_t words = job->host->network->mask_words;
    for (uint32_t core = 0; core < job->host->network->cores; core++) {
        uint64_t *along = memset(&job->free[core * words], 0xff, words * sizeof *along);
        for (uint32_t hop = 0; hop < route->hops; hop++) {
            uint64_t mask[LP_MAX_MASK_WORDS];
            job->host->free_slots(job->host, route->fibres[hop], core, mask);
            lp_mask_and(along, along, mask, words);
        }
    }
}

static bool is_same(const struct job *job, const struct watched *watched,
                    const struct lp_route *route)
{
    return watched->fibre_count == route->hops << job->request->bidirectional &&
           memcmp(watched->fibres, route->fibres, route->hops * sizeof(uint32_t)) == 0 &&
           (!job->request->bidirectional ||
            watched->fibres[route->hops] == lp_reverse_of(route->fibres[0]));
}

static void try_route(struct job *job, struct lp_placement trial)
{
    struct lp_host *host = job->host;
    uint32_t band = 64 * host->network->mask_words, words = host->network->cores * band / 64;
    uint32_t width = job->request->width[trial.format];
    find_free(job, &trial.route);
    row_find_starts(host->network, job->free, width, job->starts);
    add_blocks(job);

    uint64_t crossing[WATCH_WORDS];
    watch_find_crossing(job->watch, &trial.route, job->request->bidirectional, crossing);
    for (uint32_t i = 0; (i = lp_mask_next(crossing, WATCH_WORDS, i)) != LP_NO_SLOT; i++) {
        if (is_same(job, &job->watch->routes[i], &trial.route))
            continue;
        if (!host->spend(host, job->watch->routes[i].fibre_count))
            break;
        watch_find_free(&job->watch->routes[i], host->network, job->free);
        add_blocks(job);
    }
    sum_up(job->beginning, 64 * (size_t)words + 2, job->begun);
    sum_up(job->ending, 64 * (size_t)words + 2, job->ended);
    for (uint32_t bit = 0;
         (bit = lp_mask_next(job->starts, words, bit)) != LP_NO_SLOT && host->spend(host, 1);
         bit++) {
        int64_t loss = job->begun[bit + width] - job->ended[bit]; /* the blocks that it overlaps */
        if (loss >= job->least)
            continue;
        trial.core = bit / band;
        trial.first_slot = bit % band;
        if (host->check(host, &trial)) {
            job->least = loss;
            *job->best = trial;
        }
    }
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct state *state = host->state;
    enum lp_order order = (enum lp_order)host->parameters[ORDER];
    size_t words = (size_t)host->network->cores * host->network->mask_words;
    uint32_t widest = request->width[0] > state->widest ? request->width[0] : state->widest;
    struct job job = {
        host,
        request,
        state->watch,
        widest,
        .free = host->scratch(host, words, sizeof(uint64_t)),
        .starts = host->scratch(host, words, sizeof(uint64_t)),
        .beginning = host->scratch(host, 64 * words + 2, sizeof(struct bend)),
        .ending = host->scratch(host, 64 * words + 2, sizeof(struct bend)),
        .begun = host->scratch(host, 64 * words + 2, sizeof(int64_t)),
        .ended = host->scratch(host, 64 * words + 2, sizeof(int64_t)),
        .least = INT64_MAX,
        .best = placement,
    };
    bool found = false;
    for (uint32_t index = 0;
         index < host->parameters[K] && !(found && host->parameters[ROUTE] != 0); index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, order, index);
        struct lp_placement fit;
        if (!route)
            break;
        if (!host->first_fit(host, route, &fit))
            continue;
        if (!found)
            *placement = fit;
        found = true;
        try_route(&job, fit);
    }
    watch_learn(state->watch, host, request, order);
    if (!request->dry_run)
        state->widest = widest;
    return found;
}

static void *create(const struct lp_network *network, const double *values)
{
    (void)values;
    struct state *state = calloc(1, sizeof *state);
    if (state)
        state->watch = watch_create(network);
    if (state && state->watch)
        return state;
    free(state);
    return NULL;
}

static void destroy(void *state)
{
    free(((struct state *)state)->watch);
    free(state);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "mscl",
    .summary = "the slots on k routes that take the least capacity from other routes (MSCL)",
    .parameters = parameters,
    .place = place,
    .create = create,
    .destroy = destroy,
};

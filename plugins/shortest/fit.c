#include "fit.h"

#include <string.h>

struct candidate {
    double rank; /* the lowest is taken; of equals, the lowest core and then the lowest slot */
    uint32_t core, first_slot;
};

static void find_free(struct lp_host *host, const struct lp_route *route, uint32_t core,
                      uint64_t *free)
{
    uint64_t on_fibre[LP_MAX_MASK_WORDS];
    host->free_slots(host, route->fibres[0], core, free);
    for (uint32_t hop = 1; hop < route->hops; hop++) {
        host->free_slots(host, route->fibres[hop], core, on_fibre);
        lp_mask_and(free, free, on_fibre, host->network->mask_words);
    }
}

/* `spare` is what the request would leave of its gap. */
static double rank(struct lp_host *host, enum fit fit, uint32_t core, uint32_t slot, uint32_t spare)
{
    switch (fit) {
    case FIT_LAST:
        return (double)core * LP_MAX_SLOTS - slot;
    case FIT_EXACT:
        return spare > 0;
    case FIT_BEST:
        return spare;
    case FIT_RANDOM:
        return host->random(host);
    default:
        return 0;
    }
}

/* Lists every place on the route where the format fits. Returns their number. */
static size_t list_candidates(struct lp_host *host, enum fit fit, const struct lp_route *route,
                              uint32_t width, struct candidate *candidates)
{
    uint32_t words = host->network->mask_words;
    size_t count = 0;
    for (uint32_t core = 0; core < host->network->cores; core++) {
        uint64_t free[LP_MAX_MASK_WORDS];
        find_free(host, route, core, free);
        for (uint32_t start, end = 0; (start = lp_mask_next(free, words, end)) != LP_NO_SLOT;) {
            end = lp_mask_run_end(free, words, start);
            for (uint32_t slot = start; slot + width <= end; slot++)
                candidates[count++] = (struct candidate){
                    rank(host, fit, core, slot, end - start - width), core, slot};
        }
    }
    return count;
}

/* The host may refuse a place, where quality depends on it. First fit's own is always accepted. */
void fit_move(struct lp_host *host, const struct lp_request *request, enum fit fit,
              struct lp_placement *placement)
{
    const struct lp_network *network = host->network;
    struct candidate *candidates =
        host->scratch(host, (size_t)network->cores * network->slots, sizeof *candidates);
    size_t count = list_candidates(host, fit, &placement->route, request->width[placement->format],
                                   candidates);
    for (; count && host->spend(host, 1 + count / 16); count--) {
        struct candidate *best = candidates;
        for (struct candidate *each = candidates; each < candidates + count; each++)
            best = each->rank < best->rank ? each : best;
        struct lp_placement moved = {placement->route, placement->format, best->core,
                                     best->first_slot};
        if (host->check(host, &moved)) {
            *placement = moved;
            return;
        }
        memmove(best, best + 1, (size_t)(candidates + count - best - 1) * sizeof *best);
    }
}

/* Uses every function of the first release's host, and places nothing if one of them surprises it.
 * The tests build it against each release's headers, and run it on lab.csv from A to D. */
#include <stdlib.h>

#include <lightpath/plugin.h>

static const struct lp_parameter parameters[] = {
    {"first", "the lowest slot to take", LP_INTEGER, .maximum = 100},
    {0},
};

static void *create(const struct lp_network *network, const double *values)
{
    return network->node_count == 4 && values[0] == 7 ? calloc(1, sizeof(uint64_t)) : NULL;
}

static bool is_as_expected(struct lp_host *host, const struct lp_request *request)
{
    const struct lp_network *network = host->network;
    uint64_t *calls = host->state;
    double chance = host->random(host);
    return network->fibre_count == 10 && network->cores == 2 && network->slots == 40 &&
           network->guard_slots == 1 &&
           network->fibres[network->out[network->first_out[0]]].length_m == 100000 &&
           network->impairment[0] < network->budget[0] && network->used_slots[0] == 0 &&
           lp_mask_run_end(network->free, network->mask_words, 0) == 40 && request->gbps == 200 &&
           !request->bidirectional && !request->dry_run && request->usable[0] &&
           request->number == (*calls)++ && chance > 0 && chance < 1 && host->spend(host, 1);
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    uint32_t from = request->source, to = request->destination;
    const struct lp_route *shortest = host->nth_route(host, from, to, LP_BY_KM, 0);
    uint32_t link = lp_link_of(shortest->fibres[0]);
    const struct lp_route *detour = host->route_without(host, from, to, LP_BY_HOPS, &link, 1);
    if (!is_as_expected(host, request) ||
        host->cheapest_route(host, from, to, NULL, NULL, 0)->hops != 3 ||
        !host->first_fit(host, detour, placement))
        return false;
    uint32_t words = host->network->mask_words;
    uint64_t *mask = host->scratch(host, words, sizeof *mask);
    placement->core = 1;
    host->free_slots(host, detour->fibres[0], placement->core, mask);
    lp_mask_keep_starts(mask, words, request->width[placement->format]);
    placement->first_slot = lp_mask_next(mask, words, (uint32_t)host->parameters[0]);
    return host->check(host, placement);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,         .name = "elder", .summary = "from the first release",
    .parameters = parameters, .place = place,  .create = create,
    .destroy = free,
};

/* A plugin that makes a sound proposal, and then spoils it in the way that it is asked to. */
#include <lightpath/plugin.h>

#include <signal.h>
#include <string.h>

/* clang-format off */
enum fault { NONE, EMPTY, NO_SUCH_FIBRE, GAP, SHORT, LOOP, FORMAT, REACH, CORE, SLOT, EDGE, OVERLAP,
             BAD_NODE, BAD_LINK, BAD_CORE, BAD_COST, RUNAWAY, GIVE_UP, CRASH };
static const char *const faults[] = {
    "none", "empty", "no-such-fibre", "gap", "short", "loop", "format", "reach", "core", "slot",
    "edge", "overlap", "bad-node", "bad-link", "bad-core", "bad-cost", "runaway", "give-up",
    "crash", NULL};
/* clang-format on */

static const struct lp_parameter parameters[] = {
    {"fault", "what to get wrong", LP_CHOICE, .choices = faults},
    {0},
};

static void spoil_route(struct lp_host *host, enum fault fault, struct lp_route *route)
{
    uint32_t *fibres = host->scratch(host, route->hops + 2, sizeof *fibres);
    memcpy(fibres, route->fibres, route->hops * sizeof *fibres);
    route->fibres = fault == EMPTY ? NULL : fibres;
    if (fault == NO_SUCH_FIBRE)
        fibres[1] = host->network->fibre_count;
    if (fault == GAP)
        fibres[1] = fibres[2];
    if (fault == SHORT)
        route->hops--;
    if (fault == LOOP) {
        memmove(fibres + 2, fibres, route->hops * sizeof *fibres);
        fibres[1] = lp_reverse_of(fibres[0]);
        route->hops += 2;
    }
}

static void spoil_spectrum(const struct lp_network *network, enum fault fault,
                           struct lp_placement *placement)
{
    if (fault == FORMAT || fault == REACH)
        placement->format = network->format_count - (fault == REACH);
    if (fault == CORE)
        placement->core = network->cores;
    if (fault == SLOT || fault == EDGE || fault == OVERLAP)
        placement->first_slot = fault == SLOT ? UINT32_MAX : fault == EDGE ? network->slots - 1 : 0;
}

static void misuse_host(struct lp_host *host, enum fault fault)
{
    uint64_t *zeros = host->scratch(host, LP_MAX_MASK_WORDS + host->network->fibre_count, 8);
    if (fault == BAD_NODE)
        host->nth_route(host, 0, host->network->node_count, LP_BY_KM, 0);
    if (fault == BAD_LINK)
        host->route_without(host, 0, 1, LP_BY_KM, &(uint32_t){UINT32_MAX}, 1);
    if (fault == BAD_CORE)
        host->free_slots(host, 0, host->network->cores, zeros);
    if (fault == BAD_COST)
        host->cheapest_route(host, 0, 1, zeros, NULL, 0);
    if (fault == CRASH)
        raise(SIGSEGV);
    while (fault == RUNAWAY && host->spend(host, 1000))
        continue;
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    enum fault fault = (enum fault)host->parameters[0];
    const struct lp_route *route =
        host->nth_route(host, request->source, request->destination, LP_BY_KM, 0);
    if (!host->first_fit(host, route, placement))
        return false;
    spoil_route(host, fault, &placement->route);
    spoil_spectrum(host->network, fault, placement);
    misuse_host(host, fault);
    return fault != RUNAWAY && fault != GIVE_UP;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,         .name = "rogue", .summary = "gets things wrong on purpose",
    .parameters = parameters, .place = place,
};

/* KSP: first fit on the first of the k shortest routes that has room. */
#include "fit.h"
#include "order.h"

enum {
    K,
    ORDER,
    FIT,
    SPLIT
};

/* One more choice than there are fits: it is one of two, by the rate. */
#define FIRST_OR_LAST (FIT_RANDOM + 1)

static const char *const fit_names[] = {
    [FIT_FIRST] = "first",
    [FIT_LAST] = "last",
    [FIT_EXACT] = "exact",
    [FIT_BEST] = "best",
    [FIT_RANDOM] = "random",
    [FIRST_OR_LAST] = "first-last",
    NULL,
};

static const struct lp_parameter parameters[] = {
    [K] = {"k", "routes to try", LP_INTEGER, .initial = 3, .minimum = 1, .maximum = 1000},
    [ORDER] = ORDER_PARAMETER(LP_BY_KM),
    [FIT] = {"fit", "which free slots to take", LP_CHOICE, .choices = fit_names},
    [SPLIT] = {"split", "for first-last: the most Gb/s that get first fit", LP_REAL, .initial = 100,
               .minimum = 0, .maximum = 1e6},
    {0},
};

static void choose_slots(struct lp_host *host, const struct lp_request *request,
                         struct lp_placement *placement)
{
    int fit = (int)host->parameters[FIT];
    if (fit == FIRST_OR_LAST)
        fit = request->gbps > host->parameters[SPLIT] ? FIT_LAST : FIT_FIRST;
    if (fit != FIT_FIRST)
        fit_move(host, request, (enum fit)fit, placement);
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    uint32_t k = (uint32_t)host->parameters[K];
    enum lp_order order = (enum lp_order)host->parameters[ORDER];
    for (uint32_t index = 0; index < k; index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, order, index);
        if (!route)
            break;
        if (host->first_fit(host, route, placement)) {
            choose_slots(host, request, placement);
            return true;
        }
    }
    return false;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "ksp",
    .summary = "first fit on the first of the k shortest routes that has room",
    .parameters = parameters,
    .place = place,
};

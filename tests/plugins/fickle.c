/* First fit on the shortest route, but a wrong proposal while the file "broken" exists. */
#include <lightpath/plugin.h>

#include <unistd.h>

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    const struct lp_route *route =
        host->nth_route(host, request->source, request->destination, LP_BY_KM, 0);
    if (!host->first_fit(host, route, placement))
        return false;
    if (access("broken", F_OK) == 0)
        placement->core = UINT32_MAX;
    return true;
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "fickle",
    .summary = "fails for a while",
    .place = place,
};

/* lightpath qot route */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "json_text.h"
#include "log.h"
#include "node_alias.h"
#include "qot_commands.h"
#include "route_report.h"

static bool find_fibre(const struct network *network, uint32_t from, uint32_t to, uint32_t *found,
                       struct error *error)
{
    uint32_t count = 0;
    for (uint32_t link = 0; (link = network_link_between(network, from, to, link)) != NO_INDEX;
         link++) {
        uint32_t fibre = 2 * link + (network->links[link].ends[0] != from);
        if (network_has_fibre(network, fibre) &&
            (!count++ ||
             network_fibre(network, fibre)->length_m < network_fibre(network, *found)->length_m))
            *found = fibre;
    }
    const char *start = network->nodes[from].name, *end = network->nodes[to].name;
    if (count > 1)
        log_info("%u links lead from %s to %s; this is for the shortest, %s", count, start, end,
                 network->links[lp_link_of(*found)].name);
    return count || fail(error, ERROR_INVALID, "no link leads from %s to %s", start, end);
}

/* `fibres` has room for a route through every node. */
static bool follow_nodes(const struct network *network, const char *const *nodes, uint32_t *fibres,
                         uint32_t *hops, struct error *error)
{
    if (!nodes[0] || !nodes[1])
        return fail(error, ERROR_USAGE,
                    "a route needs at least two nodes, with commas between them");
    for (; nodes[1]; nodes++) {
        struct demand hop;
        if (*hops + 1 >= network->node_count)
            return fail(error, ERROR_INVALID, "the route has more nodes than the network");
        if (!node_alias_find_ends(&hop, network, nodes[0], nodes[1], error) ||
            !find_fibre(network, hop.source, hop.destination, &fibres[(*hops)++], error))
            return false;
    }
    return true;
}

static json_t *route_json(const struct network *network, const struct lp_route *route)
{
    json_t *nodes = json_pack("[s]", network_fibre_start(network, route->fibres[0]));
    uint64_t length_m = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        json_array_append_new(nodes, json_string(network_fibre_end(network, route->fibres[hop])));
        length_m += network_fibre(network, route->fibres[hop])->length_m;
    }
    return json_pack("{so so}", "route", nodes, "km", json_text_number((double)length_m / 1000));
}

static bool check_model(const struct profile *profile, struct error *error)
{
    return profile->qot == QOT_EQUIPMENT || profile->qot == QOT_GN ||
           fail(error, ERROR_USAGE, "a route is explained under --qot gn or equipment, not %s",
                qot_model_names[profile->qot]);
}

static json_t *explain(const struct scenario *scenario, const struct lp_route *route,
                       const char *mode, struct error *error)
{
    const struct profile *profile = &scenario->profile;
    uint32_t format = NO_INDEX;
    if (!check_model(profile, error) ||
        (mode && !profile_find_format(profile, mode, &format, error)))
        return NULL;
    json_t *found =
        profile->qot == QOT_EQUIPMENT
            ? route_report_by_equipment(scenario->network, profile, route, format, error)
            : route_report_by_gn(scenario->network, profile, route, format, error);
    if (!found)
        return NULL;
    json_t *report = route_json(scenario->network, route);
    json_object_update_new(report, found);
    return report;
}

json_t *qot_route(const char *const *nodes, const struct route_options *options,
                  struct error *error)
{
    struct scenario_options system = options->system;
    if (system.equipment && !system.overrides.qot)
        system.overrides.qot = qot_model_names[QOT_EQUIPMENT];
    struct scenario scenario = {0};
    json_t *report = NULL;
    if (scenario_load_system(&scenario, &system, error)) {
        uint32_t *fibres = xcalloc(scenario.network->node_count, sizeof *fibres), hops = 0;
        if (follow_nodes(scenario.network, nodes, fibres, &hops, error))
            report = explain(&scenario, &(struct lp_route){fibres, hops}, options->mode, error);
        free(fibres);
    }
    scenario_free(&scenario);
    return report;
}

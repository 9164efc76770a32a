#include "explicit.h"

#include <string.h>

static bool follow_link(const struct network *network, uint32_t node, const char *name,
                        uint32_t *fibre, struct error *error)
{
    uint32_t link = network_find_link(network, name, error);
    if (link == NO_INDEX)
        return false;
    const uint32_t *ends = network->links[link].ends;
    if (ends[0] != node && ends[1] != node)
        return fail(error, ERROR_INVALID, "the route is at %s, which link \"%s\" does not touch",
                    network->nodes[node].name, name);
    *fibre = 2 * link + (ends[1] == node);
    return true;
}

static bool follow_node(const struct engine *engine, uint32_t node, const char *name,
                        uint32_t *fibre, struct error *error)
{
    const struct network *network = engine_network(engine);
    const struct lp_network *view = engine_view(engine);
    uint32_t next = network_find_node(network, name, error), count = 0;
    if (next == NO_INDEX)
        return false;
    char links[512] = "";
    for (uint32_t i = view->first_out[node]; i < view->first_out[node + 1]; i++) {
        if (view->fibres[view->out[i]].to == next && network_has_fibre(network, view->out[i])) {
            *fibre = view->out[i];
            text_append_item(links, sizeof links, network->links[lp_link_of(*fibre)].name);
            count++;
        }
    }
    if (count == 0)
        return fail(error, ERROR_INVALID, "no link leads from %s to %s", network->nodes[node].name,
                    name);
    return count == 1 || fail(error, ERROR_INVALID,
                              "several links lead from %s to %s (%s); give the route's links",
                              network->nodes[node].name, name, links);
}

/* Checks that the node which the client listed at `index`, if it listed any, is `node`. */
static bool expect_node(const struct network *network, const Lightpath__Placement *named,
                        size_t index, uint32_t node, struct error *error)
{
    if (named->n_route && strcmp(named->route[index], network->nodes[node].name) != 0)
        return fail(error, ERROR_INVALID, "the route lists \"%.300s\" where it %s %s",
                    named->route[index], index ? "reaches" : "must start at",
                    network->nodes[node].name);
    return true;
}

static bool resolve_route(const struct engine *engine, const Lightpath__Placement *named,
                          uint32_t node, uint32_t *fibres, uint32_t *hop, struct error *error)
{
    const struct network *network = engine_network(engine);
    if (!named->n_links && named->n_route < 2)
        return fail(error, ERROR_INVALID, "a route needs at least two nodes or one link");
    size_t hops = named->n_links ? named->n_links : named->n_route - 1;
    if (named->n_route && named->n_route != hops + 1)
        return fail(error, ERROR_INVALID, "a route of %zu links cannot have %zu nodes", hops,
                    named->n_route);
    if (hops >= network->node_count)
        return fail(error, ERROR_INVALID, "a route of %zu links must pass some node twice", hops);
    bool ok = expect_node(network, named, 0, node, error);
    for (*hop = 0; ok && *hop < hops; ++*hop) {
        if (!(named->n_links
                  ? follow_link(network, node, named->links[*hop], &fibres[*hop], error)
                  : follow_node(engine, node, named->route[*hop + 1], &fibres[*hop], error)))
            return false;
        node = engine_view(engine)->fibres[fibres[*hop]].to;
        ok = expect_node(network, named, *hop + 1, node, error);
    }
    return ok;
}

bool explicit_resolve(const struct engine *engine, const Lightpath__Placement *named,
                      uint32_t source, uint32_t *fibres, struct lp_placement *placement,
                      struct error *error)
{
    *placement = (struct lp_placement){
        .route.fibres = fibres,
        .format = NO_INDEX,
        .core = named->core_choice_case ? named->core : NO_INDEX,
        .first_slot = named->first_slot_choice_case ? named->first_slot : NO_INDEX,
    };
    if ((named->core_choice_case && named->core == NO_INDEX) ||
        (named->first_slot_choice_case && named->first_slot == NO_INDEX))
        return fail(error, ERROR_INVALID, "there is no core or slot %u", NO_INDEX);
    return resolve_route(engine, named, source, fibres, &placement->route.hops, error) &&
           (!*named->modulation || profile_find_format(engine_profile(engine), named->modulation,
                                                       &placement->format, error));
}

static bool allows(uint32_t wanted, uint32_t actual)
{
    return wanted == NO_INDEX || wanted == actual;
}

bool explicit_matches(const struct lp_placement *placement, const struct channel *channel)
{
    return placement->route.hops == channel->hops &&
           memcmp(placement->route.fibres, channel->fibres, channel->hops * sizeof(uint32_t)) ==
               0 &&
           allows(placement->format, channel->format) && allows(placement->core, channel->core) &&
           allows(placement->first_slot, channel->first_slot);
}

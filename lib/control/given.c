/* Placements that a client has given: from its names to the engine's numbers. */
#include "control_private.h"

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
static bool expect_node(const struct network *network, const struct placement *named, size_t index,
                        uint32_t node, struct error *error)
{
    if (named->route.count && strcmp(named->route.items[index], network->nodes[node].name) != 0)
        return fail(error, ERROR_INVALID, "the route lists \"%.300s\" where it %s %s",
                    named->route.items[index], index ? "reaches" : "must start at",
                    network->nodes[node].name);
    return true;
}

static bool resolve_route(const struct engine *engine, const struct placement *named, uint32_t node,
                          uint32_t *fibres, uint32_t *hop, struct error *error)
{
    const struct network *network = engine_network(engine);
    if (!named->links.count && named->route.count < 2)
        return fail(error, ERROR_INVALID, "a route needs at least two nodes or one link");
    size_t hops = named->links.count ? named->links.count : named->route.count - 1;
    if (named->route.count && named->route.count != hops + 1)
        return fail(error, ERROR_INVALID, "a route of %zu links cannot have %zu nodes", hops,
                    named->route.count);
    if (hops >= network->node_count)
        return fail(error, ERROR_INVALID, "a route of %zu links must pass some node twice", hops);
    bool ok = expect_node(network, named, 0, node, error);
    for (*hop = 0; ok && *hop < hops; ++*hop) {
        if (!(named->links.count
                  ? follow_link(network, node, named->links.items[*hop], &fibres[*hop], error)
                  : follow_node(engine, node, named->route.items[*hop + 1], &fibres[*hop], error)))
            return false;
        node = engine_view(engine)->fibres[fibres[*hop]].to;
        ok = expect_node(network, named, *hop + 1, node, error);
    }
    return ok;
}

static bool resolve_index(struct optional given, uint32_t *index, struct error *error)
{
    *index = given.given ? given.value : NO_INDEX;
    return !given.given || given.value != NO_INDEX ||
           fail(error, ERROR_INVALID, "there is no core or slot %u", NO_INDEX);
}

static bool resolve_format(const struct profile *profile, const char *name, uint32_t *format,
                           struct error *error)
{
    uint64_t formats;
    if (profile_find_format(profile, name, format, error))
        return true;
    if (!profile_find_modulation(profile, name, &formats, error))
        return false;
    *format = (uint32_t)__builtin_ctzll(formats);
    return formats == (uint64_t)1 << *format ||
           fail(error, ERROR_INVALID, "several modes use %s; with a given route, name the mode",
                name);
}

const struct lp_placement *given_resolve(struct control *control, const struct placement *given,
                                         uint32_t source, struct error *error)
{
    const struct engine *engine = control->engine;
    uint32_t *fibres =
        arena_alloc(&control->scratch, control->network->node_count * sizeof *fibres);
    struct lp_placement placement = {.route.fibres = fibres, .format = NO_INDEX};
    if (!resolve_index(given->core, &placement.core, error) ||
        !resolve_index(given->first_slot, &placement.first_slot, error) ||
        !resolve_route(engine, given, source, fibres, &placement.route.hops, error) ||
        (given->modulation &&
         !resolve_format(engine_profile(engine), given->modulation, &placement.format, error)))
        return NULL;
    return arena_copy(&control->scratch, &placement, sizeof placement);
}

bool given_route_is(const struct lp_placement *placement, struct path path)
{
    const uint32_t *fibres = placement->route.fibres;
    if (!path.first || path_hops(path) != placement->route.hops)
        return false;
    FOR_EACH_SEGMENT (segment, path) {
        if (memcmp(fibres, segment->fibres, segment->hops * sizeof *fibres) != 0)
            return false;
        fibres += segment->hops;
    }
    return true;
}

static bool allows(uint32_t wanted, uint32_t actual)
{
    return wanted == NO_INDEX || wanted == actual;
}

bool given_matches(const struct lp_placement *placement, struct path path)
{
    FOR_EACH_SEGMENT (segment, path) {
        if (!allows(placement->format, segment->format) ||
            !allows(placement->core, segment->core) ||
            !allows(placement->first_slot, segment->first_slot))
            return false;
    }
    return given_route_is(placement, path);
}

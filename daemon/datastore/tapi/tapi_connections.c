/* Each lightpath that has a channel is one connection from end to end, whose routes list the
 * connection end points that it passes: one at each edge point. */
#include "tapi_private.h"

enum {
    NODES_IN_A_GROUP = 64
};

/* Finding the lightpaths at a node means looking at all of them. So that is done for a group of
 * nodes at once, and the tree's memo holds the group's number + 1 and then these, by id. */
struct passage {
    uint64_t id, nodes; /* a bit for each node of the group */
};

struct tapi_uuid tapi_connection_uuid(const struct service *service, uint64_t id)
{
    return tapi_uuid_with_id(tapi_uuid(service, "connection", ""), id);
}

json_t *tapi_end_reference(const struct service *service, struct tapi_edge edge, uint64_t id)
{
    json_t *reference = tapi_edge_reference(service, edge);
    json_object_set_new(reference, "connection-end-point-uuid",
                        json_string(tapi_uuid_with_id(tapi_edge_uuid(service, edge), id).text));
    return reference;
}

static bool is_connection(const struct tree *tree, const struct lightpath *lightpath)
{
    return lightpath && lightpath->working.first &&
           tapi_shows(tree->datastore, lightpath->intent.origin);
}

static const char *operational_state(const struct lightpath *lightpath)
{
    return lightpath->state == LIGHTPATH_ACTIVE && tapi_is_deployed(lightpath) ? "ENABLED"
                                                                               : "DISABLED";
}

static uint64_t next_connection(const struct tree *tree, uint64_t after)
{
    const struct control *control = service_control(tree->service);
    const struct lightpath *next = control_next(control, after);
    while (next && !is_connection(tree, next))
        next = control_after(control, next);
    return next ? next->id : 0;
}

static uint64_t find_connection(const struct tree *tree, const char *key)
{
    uint64_t id = tapi_id_in(tapi_uuid(tree->service, "connection", ""), key);
    return id && is_connection(tree, tree_lightpath(tree->service, id)) ? id : 0;
}

static json_t *client_end(const struct tree *tree, const struct lightpath *lightpath, uint32_t node)
{
    return tapi_end_reference(tree->service, (struct tapi_edge){node, NO_INDEX}, lightpath->id);
}

static json_t *build_route(const struct tree *tree, const struct lightpath *lightpath,
                           bool is_backup)
{
    const struct lp_network *view = engine_view(service_engine(tree->service));
    json_t *ends = json_pack("[o]", client_end(tree, lightpath, lightpath->intent.demand.source));
    FOR_EACH_SEGMENT (segment, is_backup ? lightpath->backup : lightpath->working) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            uint32_t fibre = segment->fibres[hop];
            const struct tapi_edge edges[] = {{view->fibres[fibre].from, fibre},
                                              {view->fibres[fibre].to, fibre ^ 1}};
            for (size_t i = 0; i < COUNT_OF(edges); i++)
                json_array_append_new(ends,
                                      tapi_end_reference(tree->service, edges[i], lightpath->id));
        }
    }
    json_array_append_new(ends, client_end(tree, lightpath, lightpath->intent.demand.destination));
    return json_pack("{ss so s{ss ss}}", "local-id", is_backup ? "backup" : "working",
                     "connection-end-point", ends, "resilience-route-pac", "priority",
                     is_backup ? "1" : "0", "route-state",
                     is_backup ? "tapi-connectivity:ROUTE_STATE_NOT_CURRENT"
                               : "tapi-connectivity:ROUTE_STATE_CURRENT");
}

static json_t *build_connection(struct tree *tree, uint64_t id)
{
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    const struct intent *intent = &lightpath->intent;
    return json_pack(
        "{ss so* s[oo] s[oo*] ss ss ss ss}", "uuid", tapi_connection_uuid(tree->service, id).text,
        "name", intent->name ? tapi_name(intent->name) : NULL, "connection-end-point",
        client_end(tree, lightpath, intent->demand.source),
        client_end(tree, lightpath, intent->demand.destination), "route",
        build_route(tree, lightpath, false),
        lightpath->backup.first ? build_route(tree, lightpath, true) : NULL, "direction",
        intent->demand.bidirectional ? "BIDIRECTIONAL" : "UNIDIRECTIONAL", "layer-protocol-name",
        TAPI_LAYER, "operational-state", operational_state(lightpath), "lifecycle-state",
        tapi_is_deployed(lightpath) ? "INSTALLED" : "PLANNED");
}

const struct lazy_list tapi_connections = {next_connection, find_connection, build_connection};

/* ---- Connection end points. The owner of their list is an edge point. */

static struct tapi_edge owner_of(const struct tree *tree)
{
    return (struct tapi_edge){(uint32_t)(tree->owner >> 32), (uint32_t)tree->owner};
}

/* Where a lightpath meets an edge point. */
struct meeting {
    const struct channel *segment; /* NULL if it does not */
    bool leaves;                   /* the node there */
};

static struct meeting find_meeting(const struct lightpath *lightpath, struct tapi_edge edge)
{
    const struct demand *demand = &lightpath->intent.demand;
    const struct channel *last = lightpath->working.first;
    if (edge.fibre == NO_INDEX) {
        while (edge.node == demand->destination && last->next)
            last = last->next;
        bool ends_here = edge.node == demand->source || edge.node == demand->destination;
        return (struct meeting){ends_here ? last : NULL, edge.node == demand->destination};
    }
    for (int backup = 0; backup < 2; backup++) {
        FOR_EACH_SEGMENT (segment, backup ? lightpath->backup : lightpath->working) {
            for (uint32_t hop = 0; hop < segment->hops; hop++) {
                if (lp_link_of(segment->fibres[hop]) == lp_link_of(edge.fibre))
                    return (struct meeting){segment, segment->fibres[hop] == edge.fibre};
            }
        }
    }
    return (struct meeting){0};
}

/* The network may have changed since the list was made. */
static bool has_end(const struct tree *tree, uint64_t id)
{
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    return is_connection(tree, lightpath) && find_meeting(lightpath, owner_of(tree)).segment &&
           owner_of(tree).node < tree_network(tree)->node_count &&
           !tree_network(tree)->nodes[owner_of(tree).node].removed;
}

static uint64_t next_end(const struct tree *tree, uint64_t after)
{
    const struct passage *first = (const struct passage *)tree->memo.data + 1;
    size_t count = tree->memo.size / sizeof *first - 1, low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (first[middle].id <= after)
            low = middle + 1;
        else
            high = middle;
    }
    uint64_t bit = (uint64_t)1 << owner_of(tree).node % NODES_IN_A_GROUP;
    while (low < count && !(first[low].nodes & bit && has_end(tree, first[low].id)))
        low++;
    return low < count ? first[low].id : 0;
}

static uint64_t find_end(const struct tree *tree, const char *key)
{
    uint64_t id = tapi_id_in(tapi_edge_uuid(tree->service, owner_of(tree)), key);
    return id && has_end(tree, id) ? id : 0;
}

static json_t *build_end(struct tree *tree, uint64_t id)
{
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    struct tapi_edge edge = owner_of(tree);
    struct meeting meeting = find_meeting(lightpath, edge);
    const struct channel *segment = meeting.segment;
    if (!segment)
        return json_object(); /* not for an id that next_end or find_end has just given */
    json_t *spectrum =
        tapi_spectrum(engine_profile(service_engine(tree->service)), segment->first_slot,
                      segment->first_slot + segment->slots, segment->shifted);
    const char *direction = meeting.leaves ? "OUTPUT" : "INPUT";
    return json_pack("{ss ss ss so ss ss ss s{s{so}}}", "uuid",
                     tapi_uuid_with_id(tapi_edge_uuid(tree->service, edge), id).text,
                     "layer-protocol-name", TAPI_LAYER, "layer-protocol-qualifier", TAPI_QUALIFIER,
                     "parent-node-edge-point", tapi_edge_reference(tree->service, edge),
                     "connection-port-direction",
                     lightpath->intent.demand.bidirectional ? "BIDIRECTIONAL" : direction,
                     "operational-state", operational_state(lightpath), "lifecycle-state",
                     tapi_is_deployed(lightpath) ? "INSTALLED" : "PLANNED",
                     "tapi-photonic-media:media-channel-connection-end-point-spec", "media-channel",
                     "occupied-spectrum", spectrum);
}

static uint64_t bit_in_group(uint32_t node, uint64_t group)
{
    return node / NODES_IN_A_GROUP == group ? (uint64_t)1 << node % NODES_IN_A_GROUP : 0;
}

static void note_passages(struct tree *tree, uint64_t group)
{
    const struct control *control = service_control(tree->service);
    const struct lp_network *view = engine_view(service_engine(tree->service));
    tree->memo.size = 0;
    bytes_put(&tree->memo, &(struct passage){.id = group + 1}, sizeof(struct passage));
    for (const struct lightpath *each = control_next(control, 0); each;
         each = control_after(control, each)) {
        struct passage passage = {each->id, bit_in_group(each->intent.demand.source, group)};
        for (int backup = 0; backup < 2; backup++) {
            FOR_EACH_SEGMENT (segment, backup ? each->backup : each->working) {
                for (uint32_t hop = 0; hop < segment->hops; hop++)
                    passage.nodes |= bit_in_group(view->fibres[segment->fibres[hop]].to, group);
            }
        }
        if (passage.nodes)
            bytes_put(&tree->memo, &passage, sizeof passage);
    }
}

json_t *tapi_connection_ends(struct tree *tree, struct tapi_edge edge)
{
    static const struct lazy_list ends = {next_end, find_end, build_end};
    uint64_t group = edge.node / NODES_IN_A_GROUP;
    if (!tree->memo.size || ((const struct passage *)tree->memo.data)->id != group + 1)
        note_passages(tree, group);
    return tree_add_lazy(tree,
                         (struct lazy){&ends, .owner = (uint64_t)edge.node << 32 | edge.fibre});
}

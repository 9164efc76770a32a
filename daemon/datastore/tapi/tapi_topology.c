/* TAPI's topology. Each node has one service interface point, and an edge point for
 * it and for each of its links. */
#include "tapi_private.h"

#include <inttypes.h>
#include <string.h>

enum {
    SLOTS_IN_50_GHZ = 4
};

/* Slots on which a new service could leave by any of some links. */
struct slot_pool {
    uint64_t supported[LP_MAX_MASK_WORDS], free[LP_MAX_MASK_WORDS];
};

static void add_to_pool(const struct tree *tree, struct slot_pool *pool, uint32_t link)
{
    const struct lp_network *view = engine_view(service_engine(tree->service));
    uint32_t words = view->mask_words, fibre = 2 * link,
             back = fibre + (view->fibres[fibre + 1].cores != 0);
    for (uint32_t core = 0; core < view->cores; core++) {
        uint64_t both[LP_MAX_MASK_WORDS];
        lp_mask_and(both, &view->free[((size_t)fibre * view->cores + core) * words],
                    &view->free[((size_t)back * view->cores + core) * words], words);
        lp_mask_add(pool->free, both, words);
    }
    struct open_slots open = engine_open_slots(service_engine(tree->service), fibre);
    for (uint32_t i = 0; i < open.range_count; i++)
        slot_range_mark(open.ranges[i], pool->supported, words);
}

/* ONOS knows only channels of 50 GHz, and fails on a range that holds none. */
static void add_runs(const struct tree *tree, json_t *json, const char *list, const uint64_t *mask)
{
    const struct profile *profile = engine_profile(service_engine(tree->service));
    bool for_onos = tree->datastore->tapi_client == TAPI_ONOS;
    for (uint32_t first, end = 0;
         (first = lp_mask_next(mask, LP_MAX_MASK_WORDS, end)) != LP_NO_SLOT;) {
        end = lp_mask_run_end(mask, LP_MAX_MASK_WORDS, first);
        if (for_onos && end - first < SLOTS_IN_50_GHZ && !text_starts_with(list, "occupied"))
            continue;
        json_t *range = tapi_spectrum(profile, first, end, false);
        if (for_onos)
            json_object_set_new(
                range, "frequency-constraint",
                json_pack("{ss ss}", "grid-type", "DWDM", "adjustment-granularity", "G_50GHZ"));
        if (!json_object_get(json, list))
            json_object_set_new(json, list, json_array());
        json_array_append_new(json_object_get(json, list), range);
    }
}

static json_t *pool_json(const struct tree *tree, const struct slot_pool *pool)
{
    uint64_t occupied[LP_MAX_MASK_WORDS];
    for (uint32_t word = 0; word < LP_MAX_MASK_WORDS; word++)
        occupied[word] = pool->supported[word] & ~pool->free[word];
    json_t *json = json_object();
    add_runs(tree, json, "supportable-spectrum", pool->supported);
    add_runs(tree, json, "available-spectrum", pool->free);
    add_runs(tree, json, "occupied-spectrum", occupied);
    return json_pack("{so}", "mc-pool", json);
}

static json_t *start_entry(struct tapi_uuid uuid, const char *name, bool down)
{
    return json_pack("{ss so ss ss ss}", "uuid", uuid.text, "name", tapi_name(name),
                     "administrative-state", "UNLOCKED", "operational-state",
                     down ? "DISABLED" : "ENABLED", "lifecycle-state", "INSTALLED");
}

static json_t *with(json_t *entry, json_t *more)
{
    json_object_update_new(entry, more);
    return entry;
}

static json_t *start_node_entry(const struct tree *tree, struct tapi_uuid uuid, uint32_t node)
{
    const char *name = tree_network(tree)->nodes[node].name;
    return start_entry(uuid, name,
                       faults_have(control_status(service_control(tree->service)).faults,
                                   &(struct fault){FAULT_NODE, name}));
}

static struct slot_pool pool_at(const struct tree *tree, uint32_t node)
{
    const struct lp_network *view = engine_view(service_engine(tree->service));
    struct slot_pool pool = {0};
    for (uint32_t i = view->first_out[node]; i < view->first_out[node + 1]; i++)
        add_to_pool(tree, &pool, lp_link_of(view->out[i]));
    return pool;
}

/* ONOS gives up on all points if one has no channel of 50 GHz, as at a node without links. */
static bool is_shown(const struct tree *tree, uint32_t node)
{
    if (tree->datastore->tapi_client != TAPI_ONOS)
        return true;
    struct slot_pool pool = pool_at(tree, node);
    lp_mask_keep_starts(pool.supported, LP_MAX_MASK_WORDS, SLOTS_IN_50_GHZ);
    return lp_mask_next(pool.supported, LP_MAX_MASK_WORDS, 0) != LP_NO_SLOT;
}

static uint64_t next_point(const struct tree *tree, uint64_t after)
{
    while ((after = tree_next_node(tree, after)) && !is_shown(tree, (uint32_t)after - 1))
        continue;
    return after;
}

static uint64_t find_point(const struct tree *tree, const char *key)
{
    uint32_t node = tapi_find_point(tree->datastore, key);
    return node != NO_INDEX && is_shown(tree, node) ? node + 1 : 0;
}

static json_t *build_point(struct tree *tree, uint64_t number)
{
    uint32_t node = (uint32_t)number - 1;
    struct slot_pool pool = pool_at(tree, node);
    return with(start_node_entry(tree, tapi_point_uuid(tree->datastore, node), node),
                json_pack("{ss so ss so}", "layer-protocol-name", TAPI_LAYER,
                          "supported-layer-protocol-qualifier", tapi_qualifiers(), "direction",
                          "BIDIRECTIONAL",
                          "tapi-photonic-media:media-channel-service-interface-point-spec",
                          pool_json(tree, &pool)));
}

const struct lazy_list tapi_points = {next_point, find_point, build_point};

static json_t *finish_edge(struct tree *tree, json_t *entry, struct tapi_edge edge)
{
    with(entry, json_pack("{ss so}", "layer-protocol-name", TAPI_LAYER,
                          "supported-cep-layer-protocol-qualifier", tapi_qualifiers()));
    json_t *ends = tree->for_output ? NULL : tapi_connection_ends(tree, edge);
    if (ends && lazy_next(tree, tree_list_of(tree, ends), 0))
        json_object_set_new(entry, TAPI_CEP_LIST, json_pack("{sO}", "connection-end-point", ends));
    json_decref(ends);
    return entry;
}

static json_t *client_edge(struct tree *tree, uint32_t node)
{
    struct tapi_edge edge = {node, NO_INDEX};
    json_t *entry = start_node_entry(tree, tapi_edge_uuid(tree->service, edge), node);
    if (is_shown(tree, node))
        with(entry, json_pack("{s[{ss}]}", "mapped-service-interface-point",
                              "service-interface-point-uuid",
                              tapi_point_uuid(tree->datastore, node).text));
    return finish_edge(tree, entry, edge);
}

static json_t *link_edge(struct tree *tree, struct tapi_edge edge)
{
    uint32_t link = lp_link_of(edge.fibre);
    json_t *entry =
        start_entry(tapi_edge_uuid(tree->service, edge), tree_network(tree)->links[link].name,
                    control_status(service_control(tree->service)).down[link]);
    struct slot_pool pool = {0};
    add_to_pool(tree, &pool, link);
    if (!tree->for_output)
        json_object_set_new(entry, "tapi-photonic-media:media-channel-node-edge-point-spec",
                            pool_json(tree, &pool));
    return finish_edge(tree, entry, edge);
}

static json_t *costs(double km)
{
    return json_pack("{s[{ss so}] s[{ss so}]}", "cost-characteristic", "cost-name", "km",
                     "cost-value", json_sprintf("%.15g", km), "latency-characteristic",
                     "traffic-property-name", "propagation-ms", "fixed-latency-characteristic",
                     json_sprintf("%.6g", km * LATENCY_MS_PER_KM));
}

static uint64_t find_node(const struct tree *tree, const char *key)
{
    return (uint32_t)(tapi_find_node(tree->service, "node", key) + 1);
}

static json_t *build_node(struct tree *tree, uint64_t number)
{
    const struct lp_network *view = engine_view(service_engine(tree->service));
    const struct network *network = tree_network(tree);
    uint32_t node = (uint32_t)number - 1;
    json_t *edges = json_pack("[o]", client_edge(tree, node));
    for (uint32_t i = view->first_out[node]; i < view->first_out[node + 1]; i++) {
        if (!network->links[lp_link_of(view->out[i])].removed)
            json_array_append_new(edges, link_edge(tree, (struct tapi_edge){node, view->out[i]}));
    }
    return with(
        with(start_node_entry(tree, tapi_uuid(tree->service, "node", network->nodes[node].name),
                              node),
             costs(0)),
        json_pack("{s[s] so}", "layer-protocol-name", TAPI_LAYER, "owned-node-edge-point", edges));
}

const struct lazy_list tapi_nodes = {tree_next_node, find_node, build_node};

static uint64_t find_link(const struct tree *tree, const char *key)
{
    return (uint32_t)(tapi_find_link(tree->service, key) + 1);
}

static json_t *build_link(struct tree *tree, uint64_t number)
{
    const struct network *network = tree_network(tree);
    const struct link *link = &network->links[number - 1];
    json_t *ends = json_array(),
           *risks = json_pack("[o]", tapi_uuid_json(tree->service, "link", link->name));
    for (uint32_t end = 0; end < 2; end++)
        json_array_append_new(
            ends, tapi_edge_reference(
                      tree->service,
                      (struct tapi_edge){link->ends[end], 2 * ((uint32_t)number - 1) + end}));
    for (size_t i = 0; i < link->risk_group_count; i++)
        json_array_append_new(risks, schema_string(link->risk_groups[i]));
    /* The model wants the last two lists of every link, whether they apply or not. */
    return with(with(start_entry(tapi_uuid(tree->service, "link", link->name), link->name,
                                 control_status(service_control(tree->service)).down[number - 1]),
                     costs(link->fibres[0].length_m / 1000.0)),
                json_pack("{s[s] ss so s[{ss so}] s[{ss}] s[ss]}", "layer-protocol-name",
                          TAPI_LAYER, "direction",
                          link->one_way ? "UNIDIRECTIONAL" : "BIDIRECTIONAL", "node-edge-point",
                          ends, "risk-characteristic", "risk-characteristic-name", "srlg",
                          "risk-identifier-list", risks, "validation-mechanism",
                          "validation-mechanism", "configured", "transitioned-layer-protocol-name",
                          TAPI_LAYER, TAPI_LAYER));
}

const struct lazy_list tapi_links = {tree_next_link, find_link, build_link};

json_t *tapi_topology(struct tree *tree)
{
    return json_pack("{so so s[s] so so}", "uuid", tapi_uuid_json(tree->service, "topology", ""),
                     "name", tapi_name(message_text(&tree->scratch, tree_network(tree)->name)),
                     "layer-protocol-name", TAPI_LAYER, "node", tree_lazy(tree, &tapi_nodes),
                     "link", tree_lazy(tree, &tapi_links));
}

/* The TAPI context and topology. Each node has one service interface point, and an edge point for
 * it and for each of its links. */
#include "tapi.h"

#include <inttypes.h>
#include <string.h>

static json_t *uuid_json(const struct tree *tree, const char *kind, const char *name)
{
    return json_string(tapi_uuid(tree->service, kind, name).text);
}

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

static void add_runs(json_t *json, const char *list, const struct profile *profile,
                     const uint64_t *mask)
{
    for (uint32_t first, end = 0;
         (first = lp_mask_next(mask, LP_MAX_MASK_WORDS, end)) != LP_NO_SLOT;) {
        end = lp_mask_run_end(mask, LP_MAX_MASK_WORDS, first);
        if (!json_object_get(json, list))
            json_object_set_new(json, list, json_array());
        json_array_append_new(json_object_get(json, list),
                              tapi_spectrum(profile, first, end, false));
    }
}

static json_t *pool_json(const struct tree *tree, const struct slot_pool *pool)
{
    const struct profile *profile = engine_profile(service_engine(tree->service));
    uint64_t occupied[LP_MAX_MASK_WORDS];
    for (uint32_t word = 0; word < LP_MAX_MASK_WORDS; word++)
        occupied[word] = pool->supported[word] & ~pool->free[word];
    json_t *json = json_object();
    add_runs(json, "supportable-spectrum", profile, pool->supported);
    add_runs(json, "available-spectrum", profile, pool->free);
    add_runs(json, "occupied-spectrum", profile, occupied);
    return json_pack("{so}", "mc-pool", json);
}

static json_t *start_entry(const struct tree *tree, const char *kind, const char *name, bool down)
{
    return json_pack("{so so ss ss ss}", "uuid", uuid_json(tree, kind, name), "name",
                     tapi_name(name), "administrative-state", "UNLOCKED", "operational-state",
                     down ? "DISABLED" : "ENABLED", "lifecycle-state", "INSTALLED");
}

static json_t *with(json_t *entry, json_t *more)
{
    json_object_update_new(entry, more);
    return entry;
}

static json_t *start_node_entry(const struct tree *tree, const char *kind, uint32_t node)
{
    const char *name = tree_network(tree)->nodes[node].name;
    return start_entry(tree, kind, name,
                       faults_have(control_status(service_control(tree->service)).faults,
                                   &(struct fault){FAULT_NODE, name}));
}

static uint64_t find_point(const struct tree *tree, const char *key)
{
    return (uint32_t)(tapi_find_point(tree->service, key) + 1);
}

static json_t *build_point(struct tree *tree, uint64_t number)
{
    const struct lp_network *view = engine_view(service_engine(tree->service));
    struct slot_pool pool = {0};
    for (uint32_t i = view->first_out[number - 1]; i < view->first_out[number]; i++)
        add_to_pool(tree, &pool, lp_link_of(view->out[i]));
    return with(start_node_entry(tree, "point", (uint32_t)number - 1),
                json_pack("{ss s[s] ss so}", "layer-protocol-name", TAPI_LAYER,
                          "supported-layer-protocol-qualifier", TAPI_QUALIFIER, "direction",
                          "BIDIRECTIONAL",
                          "tapi-photonic-media:media-channel-service-interface-point-spec",
                          pool_json(tree, &pool)));
}

static json_t *edge_layer(void)
{
    return json_pack("{ss s[s]}", "layer-protocol-name", TAPI_LAYER,
                     "supported-cep-layer-protocol-qualifier", TAPI_QUALIFIER);
}

static const char *edge_kind(uint32_t fibre)
{
    return fibre % 2 ? "second edge" : "first edge";
}

static json_t *link_edge(const struct tree *tree, uint32_t fibre)
{
    uint32_t link = lp_link_of(fibre);
    struct slot_pool pool = {0};
    add_to_pool(tree, &pool, link);
    json_t *edge = start_entry(tree, edge_kind(fibre), tree_network(tree)->links[link].name,
                               control_status(service_control(tree->service)).down[link]);
    return with(with(edge, edge_layer()),
                json_pack("{so}", "tapi-photonic-media:media-channel-node-edge-point-spec",
                          pool_json(tree, &pool)));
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
    json_t *edges =
        json_pack("[o]", with(with(start_node_entry(tree, "client edge", node), edge_layer()),
                              json_pack("{s[{so}]}", "mapped-service-interface-point",
                                        "service-interface-point-uuid",
                                        uuid_json(tree, "point", network->nodes[node].name))));
    for (uint32_t i = view->first_out[node]; i < view->first_out[node + 1]; i++) {
        if (!network->links[lp_link_of(view->out[i])].removed)
            json_array_append_new(edges, link_edge(tree, view->out[i]));
    }
    return with(
        with(start_node_entry(tree, "node", node), costs(0)),
        json_pack("{s[s] so}", "layer-protocol-name", TAPI_LAYER, "owned-node-edge-point", edges));
}

static uint64_t find_link(const struct tree *tree, const char *key)
{
    uint64_t number = 0;
    while ((number = tree_next_link(tree, number)) &&
           strcasecmp(
               tapi_uuid(tree->service, "link", tree_network(tree)->links[number - 1].name).text,
               key) != 0)
        continue;
    return number;
}

static json_t *build_link(struct tree *tree, uint64_t number)
{
    const struct network *network = tree_network(tree);
    const struct link *link = &network->links[number - 1];
    json_t *ends = json_array(), *risks = json_pack("[o]", uuid_json(tree, "link", link->name));
    for (uint32_t end = 0; end < 2; end++)
        json_array_append_new(
            ends,
            json_pack("{so so so}", "topology-uuid", uuid_json(tree, "topology", ""), "node-uuid",
                      uuid_json(tree, "node", network->nodes[link->ends[end]].name),
                      "node-edge-point-uuid", uuid_json(tree, edge_kind(end), link->name)));
    for (size_t i = 0; i < link->risk_group_count; i++)
        json_array_append_new(risks, schema_string(link->risk_groups[i]));
    /* The model wants the last two lists of every link, whether they apply or not. */
    return with(with(start_entry(tree, "link", link->name,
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

static json_t *build_context(struct tree *tree)
{
    static const struct lazy_list points = {tree_next_node, find_point, build_point};
    static const struct lazy_list nodes = {tree_next_node, find_node, build_node};
    static const struct lazy_list links = {tree_next_link, find_link, build_link};
    json_t *name = tapi_name(message_text(&tree->scratch, tree_network(tree)->name));
    json_t *topology = json_pack("{so sO s[s] so so}", "uuid", uuid_json(tree, "topology", ""),
                                 "name", name, "layer-protocol-name", TAPI_LAYER, "node",
                                 tree_lazy(tree, &nodes), "link", tree_lazy(tree, &links));
    bool spelled_out =
        tree->datastore->tapi_client == TAPI_TERAFLOW && !tree_next_lightpath(tree, 0);
    return json_pack("{so so so s{s[o]} s{so}}", "uuid", uuid_json(tree, "context", ""), "name",
                     name, "service-interface-point", tree_lazy(tree, &points),
                     "tapi-topology:topology-context", "topology", topology,
                     "tapi-connectivity:connectivity-context", "connectivity-service",
                     spelled_out ? json_array() : tree_lazy(tree, &tapi_services));
}

const struct tree_top tapi_top = {"tapi-common:context", .build = build_context};

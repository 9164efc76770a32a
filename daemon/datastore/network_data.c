/* The topology as RFC 8345 has it, with the additions of the module lightpath-topology. */
#include "tree.h"

#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

#define NETWORK_PATH "/ietf-network:networks/network"

static uint64_t find_node(const struct tree *tree, const char *key)
{
    return (uint32_t)(network_find_node(tree_network(tree), key, NULL) + 1);
}

static json_t *build_node(struct tree *tree, uint64_t number)
{
    const struct node *node = &tree_network(tree)->nodes[number - 1];
    bool down = faults_have(control_status(service_control(tree->service)).faults,
                            &(struct fault){FAULT_NODE, node->name});
    json_t *plain =
        json_pack("{ss ss so*}", "node_id", node->name, "state", down ? "down" : "up", "location",
                  node->located ? json_pack("{sf sf}", "latitude", node->latitude, "longitude",
                                            node->longitude)
                                : NULL);
    return schema_shape(schema_node(tree->yang, NETWORK_PATH "/node"), plain, false);
}

static uint64_t find_fibre(const struct tree *tree, const char *key)
{
    bool back = text_ends_with(key, "/2");
    if (!back && !text_ends_with(key, "/1"))
        return 0;
    const struct network *network = tree_network(tree);
    char *name = xasprintf("%.*s", (int)strlen(key) - 2, key);
    uint32_t link = network_find_link(network, name, NULL);
    bool found = link != NO_INDEX && strcmp(network->links[link].name, name) == 0 &&
                 network_has_fibre(network, 2 * link + back);
    free(name);
    return found ? 2 * link + back + 1 : 0;
}

static json_t *plain_core(const struct lp_network *view, uint32_t fibre, uint32_t core)
{
    const uint64_t *mask = &view->free[((size_t)fibre * view->cores + core) * view->mask_words];
    struct evbuffer *ranges = must(evbuffer_new());
    uint32_t free_slots = 0, largest = 0;
    for (uint32_t first, end = 0;
         (first = lp_mask_next(mask, view->mask_words, end)) != LP_NO_SLOT;) {
        end = lp_mask_run_end(mask, view->mask_words, first);
        evbuffer_add_printf(ranges, "%s%u-%u", free_slots ? "," : "", first, end - 1);
        free_slots += end - first;
        largest = end - first > largest ? end - first : largest;
    }
    evbuffer_add(ranges, "", 1);
    json_t *plain = json_pack("{si ss* sf}", "index", core, "free",
                              free_slots ? evbuffer_pullup(ranges, -1) : NULL, "fragmentation",
                              free_slots ? 1 - (double)largest / free_slots : 0);
    evbuffer_free(ranges);
    return plain;
}

static json_t *build_fibre(struct tree *tree, uint64_t number)
{
    uint32_t fibre = (uint32_t)number - 1;
    struct control_status status = control_status(service_control(tree->service));
    const struct network *network = tree_network(tree);
    const struct link *link = &network->links[lp_link_of(fibre)];
    const struct lp_network *view = engine_view(service_engine(tree->service));
    const struct lp_fibre *shape = &view->fibres[fibre];
    json_t *cores = json_array(), *groups = json_array();
    for (uint32_t core = 0; core < shape->cores; core++)
        json_array_append_new(cores, plain_core(view, fibre, core));
    for (size_t i = 0; i < link->risk_group_count; i++)
        json_array_append_new(groups, json_string(link->risk_groups[i]));
    json_t *plain = json_pack(
        "{ss+ s{ss} s{ss} ss sf si si sf so ss si sf so}", "link_id", link->name,
        fibre % 2 ? "/2" : "/1", "source", "source_node", network_fibre_start(network, fibre),
        "destination", "dest_node", network_fibre_end(network, fibre), "name", link->name, "km",
        shape->length_m / 1000.0, "cores", shape->cores, "slots", shape->slots, "start_thz",
        engine_profile(service_engine(tree->service))->start_thz, "risk_groups", groups, "state",
        status.down[lp_link_of(fibre)] ? "down" : "up", "used_slots", view->used_slots[fibre],
        "occupancy", lp_occupancy(view, fibre), "core", cores);
    return schema_shape(schema_node(tree->yang, NETWORK_PATH "/ietf-network-topology:link"), plain,
                        false);
}

json_t *network_data(struct tree *tree)
{
    static const struct lazy_list nodes = {tree_next_node, find_node, build_node};
    static const struct lazy_list fibres = {tree_next_fibre, find_fibre, build_fibre};
    return json_pack("{s[{so s{s{}} so so}]}", "network", "network-id",
                     schema_string(message_text(&tree->scratch, tree_network(tree)->name)),
                     "network-types", "lightpath-topology:optical", "node", tree_lazy(tree, &nodes),
                     "ietf-network-topology:link", tree_lazy(tree, &fibres));
}

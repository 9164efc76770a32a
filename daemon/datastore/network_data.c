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
    arena_reset(&tree->scratch);
    json_t *plain = tree_plain(
        &describe_node(&tree->scratch, service_engine(tree->service), (uint32_t)number - 1)->base);
    json_object_update_new(
        plain, json_pack("{ss ss}", "node_id", node->name, "state", down ? "down" : "up"));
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

static json_t *plain_core(const struct engine *engine, uint32_t fibre, uint32_t core)
{
    const struct lp_network *view = engine_view(engine);
    const uint64_t *mask = &view->free[((size_t)fibre * view->cores + core) * view->mask_words];
    struct evbuffer *ranges = must(evbuffer_new());
    for (uint32_t first, end = 0;
         (first = lp_mask_next(mask, view->mask_words, end)) != LP_NO_SLOT;) {
        end = lp_mask_run_end(mask, view->mask_words, first);
        evbuffer_add_printf(ranges, "%s%u-%u", evbuffer_get_length(ranges) ? "," : "", first,
                            end - 1);
    }
    bool any_free = evbuffer_get_length(ranges);
    evbuffer_add(ranges, "", 1);
    json_t *plain = json_pack("{si ss* sf}", "index", core, "free",
                              any_free ? evbuffer_pullup(ranges, -1) : NULL, "fragmentation",
                              engine_core_fragmentation(engine, fibre, core));
    evbuffer_free(ranges);
    return plain;
}

static json_t *build_fibre(struct tree *tree, uint64_t number)
{
    uint32_t fibre = (uint32_t)number - 1;
    const struct engine *engine = service_engine(tree->service);
    arena_reset(&tree->scratch);
    const Lightpath__Fibre *message = describe_fibre(
        &tree->scratch, engine, fibre, control_status(service_control(tree->service)).down);
    json_t *cores = json_array();
    for (uint32_t core = 0; core < message->cores; core++)
        json_array_append_new(cores, plain_core(engine, fibre, core));
    uint32_t capacity =
        message->cores * (message->usable ? message->usable->slots : message->slots);
    json_t *plain = tree_plain(&message->base);
    json_object_update_new(
        plain, json_pack("{ss+ s{ss} s{ss} ss sf ss sf so}", "link_id", message->link,
                         fibre % 2 ? "/2" : "/1", "source", "source_node", message->source,
                         "destination", "dest_node", message->destination, "name", message->link,
                         "start_thz", engine_profile(engine)->start_thz, "state",
                         message->down ? "down" : "up", "occupancy",
                         capacity ? (double)message->used_slots / capacity : 1, "core", cores));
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

/* Demands from a graph document. */
#include "alloc.h"
#include "demand_readers.h"
#include "graph_document.h"
#include "json_text.h"
#include "log.h"
#include "quantity.h"

/* Returns the Gb/s in the file's unit. */
static double find_scale(const json_t *graph, const char *file)
{
    struct graph_word unit = graph_word(json_object_get(graph, GRAPH_DEMAND_UNIT));
    double scale = quantity_unit(QUANTITY_GBPS, unit.text);
    if (scale != 0)
        return scale;
    if (*unit.text)
        log_info("%s: the unit \"%.60s\" is unknown; taking its demands as Gb/s", file, unit.text);
    else
        log_info("%s gives no unit; taking its demands as Gb/s", file);
    return 1;
}

/* Net2Plan's files of traffic alone do not know the names of the nodes, but only their order. */
static bool goes_by_order(const json_t *nodes, const struct network *network)
{
    size_t i;
    const json_t *node;
    json_array_foreach (nodes, i, node) {
        struct graph_word name = graph_word(json_object_get(node, "name"));
        if (!json_object_get(node, "name") ||
            network_find_node(network, name.text, NULL) != NO_INDEX)
            return false;
    }
    return json_array_size(nodes) == network->node_count;
}

/* Returns the name in `network` for each id that is not one itself. */
static json_t *find_names(const json_t *graph, const char *file, const struct network *network)
{
    const json_t *nodes = json_object_get(graph, "nodes"), *node;
    bool by_order =
        !json_array_size(json_object_get(graph, "links")) && goes_by_order(nodes, network);
    if (by_order)
        log_info("%s names no node of %s; taking its nodes in node order", file, network->name);
    json_t *names = must(json_object());
    size_t i;
    json_array_foreach (nodes, i, node) {
        json_t *name = by_order ? json_string(network->nodes[i].name)
                                : json_incref((json_t *)graph_attribute(node, "name"));
        json_object_set_new(names, graph_word(json_object_get(node, "id")).text, name);
    }
    return names;
}

static struct graph_word name_of(const json_t *names, const json_t *demand, const char *end)
{
    struct graph_word id = graph_word(json_object_get(demand, end));
    const json_t *name = json_object_get(names, id.text);
    return name ? graph_word(name) : id;
}

bool demands_read_graph(struct demand_list *list, const json_t *graph, const char *file,
                        const struct network *network, struct error *error)
{
    const json_t *demands = json_object_get(graph, "demands");
    if (!json_array_size(demands))
        return fail(error, ERROR_INVALID, "%s is %s, and has no demands", file, graph_kind(graph));
    graph_log_remark(graph, GRAPH_DEMANDS_REMARK, file);
    double scale = find_scale(graph, file);
    json_t *names = find_names(graph, file, network);
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(demands); i++) {
        const json_t *item = json_array_get(demands, i);
        double value = json_text_to_number(json_object_get(item, "value"));
        struct demand demand = {.gbps = quantity_scale(value, scale)};
        ok = (demand_find_ends(&demand, network, name_of(names, item, "source").text,
                               name_of(names, item, "target").text, error) &&
              demand_list_add(list, network, demand, error)) ||
             graph_blame(item, file, error);
    }
    json_decref(names);
    return ok;
}

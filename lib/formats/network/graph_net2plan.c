/* The first versions have a <physicalTopology> and a <demandSet>, and count their nodes from 0.
 * Later ones have nodes with ids, and links and demands in each <layer>. */
#include "graph_net2plan.h"

#include <string.h>

#include "graph_document.h"
#include "notice.h"

#define PHYSICAL_LAYERS "WDM DWDM optical physical fibre fiber OTS OMS"

bool net2plan_recognise(const xmlNode *root)
{
    return xml_child(root, "physicalTopology") || xml_child(root, "demandSet") ||
           xml_child(root, "layer") || xml_child(root, "node");
}

static json_t *add(json_t *graph, const char *list, const xmlNode *element)
{
    return graph_add(graph, list, (size_t)xmlGetLineNo(element));
}

/* Sets `key` to the property, if there is one. */
static void copy(json_t *item, const char *key, const xmlNode *element, const char *property)
{
    json_object_set_new(item, key, xml_property(element, property));
}

/* Adds the value of a property to `set`, as a key. */
static void add_key(json_t *set, const xmlNode *element, const char *property)
{
    json_t *key = xml_property(element, property);
    json_object_set_new(set, json_string_value(key), json_true());
    json_decref(key);
}

static bool has_key(const json_t *set, const xmlNode *element, const char *property)
{
    json_t *key = xml_property(element, property);
    bool has = json_object_get(set, json_string_value(key)) != NULL;
    json_decref(key);
    return has;
}

/* Returns the ids of the two nodes that Net2Plan adds for service chains, as the keys of an object.
 */
static json_t *read_nodes(const xmlNode *parent, json_t *graph)
{
    json_t *anycast = json_object();
    json_int_t index = 0;
    for (const xmlNode *node = xml_child(parent, "node"); node; node = xml_next(node), index++) {
        if (xml_has_property(node, "name", "ANYCASTORIGIN, ANYCASTDESTINATION,")) {
            add_key(anycast, node, "id");
            continue;
        }
        json_t *item = add(graph, "nodes", node);
        json_object_set_new(item, "id", json_sprintf("%" JSON_INTEGER_FORMAT, index));
        copy(item, "id", node, "id");
        copy(item, "name", node, "name");
        if (xml_has_property(node, "xCoord", "0 0.0") && xml_has_property(node, "yCoord", "0 0.0"))
            continue; /* it was never placed */
        copy(item, "x", node, "xCoord");
        copy(item, "y", node, "yCoord");
    }
    return anycast;
}

/* Returns the ids of the links that ride on demands of a lower layer, as the keys of an object. */
static json_t *find_carried_links(const xmlNode *root)
{
    json_t *carried = json_object();
    for (const xmlNode *coupling = xml_child(root, "layerCouplingDemand"); coupling;
         coupling = xml_next(coupling))
        add_key(carried, coupling, "upperLayerLinkId");
    return carried;
}

static int rank_layer(const xmlNode *layer, const json_t *carried)
{
    bool lowest = true;
    for (const xmlNode *link = xml_child(layer, "link"); link && lowest; link = xml_next(link))
        lowest = !has_key(carried, link, "id");
    return 8 * (xml_child(layer, "link") != NULL) + 4 * lowest +
           2 * xml_has_property(layer, "name", PHYSICAL_LAYERS) +
           xml_has_property(layer, "isDefaultLayer", "true");
}

static const xmlNode *find_physical_layer(const xmlNode *root)
{
    json_t *carried = find_carried_links(root);
    const xmlNode *best = NULL;
    int best_rank = -1;
    for (const xmlNode *layer = xml_child(root, "layer"); layer; layer = xml_next(layer)) {
        int rank = rank_layer(layer, carried);
        if (rank > best_rank) {
            best = layer;
            best_rank = rank;
        }
    }
    json_decref(carried);
    return best;
}

/* Returns the links by their ids. */
static json_t *read_links(const xmlNode *parent, const json_t *anycast, const char *file,
                          json_t *graph)
{
    json_t *by_id = json_object();
    struct notice down = {0};
    for (const xmlNode *link = xml_child(parent, "link"); link; link = xml_next(link)) {
        if (has_key(anycast, link, "originNodeId") || has_key(anycast, link, "destinationNodeId"))
            continue;
        json_t *item = add(graph, "links", link), *id = xml_property(link, "id");
        copy(item, "source", link, "originNodeId");
        copy(item, "target", link, "destinationNodeId");
        copy(item, "km", link, "linkLengthInKm");
        copy(item, "km", link, "lengthInKm");
        json_object_set(by_id, json_string_value(id), item);
        json_decref(id);
        if (xml_has_property(link, "isUp", "false"))
            notice_add(&down, "line %ld", xmlGetLineNo(link));
    }
    notice_log(&down, file, "a link that is down is taken as up");
    return by_id;
}

static void read_risk_group(const xmlNode *group, json_t *links_by_id)
{
    json_t *members = xml_property(group, "links");
    json_t *id = xml_property(group, "id");
    json_t *name = json_sprintf("srg-%s", id ? json_string_value(id) : "");
    for (const char *at = json_string_value(members); at && *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        json_t *link = json_object_getn(links_by_id, at, length);
        if (link && !json_object_get(link, GRAPH_RISK_GROUPS))
            json_object_set_new(link, GRAPH_RISK_GROUPS, json_array());
        json_array_append(json_object_get(link, GRAPH_RISK_GROUPS), name);
        at += length;
    }
    json_decref(name);
    json_decref(id);
    json_decref(members);
}

static void read_demands(const xmlNode *parent, const char *tag, json_t *graph)
{
    for (const xmlNode *demand = xml_child(parent, tag); demand; demand = xml_next(demand)) {
        json_t *item = add(graph, "demands", demand);
        copy(item, "source", demand, "ingressNodeId");
        copy(item, "target", demand, "egressNodeId");
        copy(item, "value", demand, "offeredTrafficInErlangs");
        copy(item, "value", demand, "offeredTraffic");
    }
    copy(graph, GRAPH_DEMAND_UNIT, parent, "demandTrafficUnitsName");
}

/* The physical layer, unless only another has demands. */
static const xmlNode *find_demand_layer(const xmlNode *root, const xmlNode *physical)
{
    const xmlNode *layer = xml_child(root, "layer");
    while (layer && !xml_child(layer, "demand"))
        layer = xml_next(layer);
    return xml_child(physical, "demand") ? physical : layer;
}

static void remark_layer(json_t *graph, const char *key, const char *what, const xmlNode *layer)
{
    json_t *name = xml_property(layer, "name");
    json_object_set_new(graph, key,
                        json_sprintf("of its layers, only the %s of \"%s\" are used", what,
                                     name ? json_string_value(name) : ""));
    json_decref(name);
}

void net2plan_read(const xmlNode *root, const char *file, json_t *graph)
{
    const xmlNode *topology = xml_child(root, "physicalTopology");
    const xmlNode *physical = find_physical_layer(root);
    const xmlNode *loaded = find_demand_layer(root, physical);
    json_object_set_new(graph, "directed", json_true());
    json_object_set_new(graph, GRAPH_KIND, json_string("a Net2Plan design"));
    json_t *anycast = read_nodes(topology ? topology : root, graph);
    json_t *links_by_id = read_links(topology ? topology : physical, anycast, file, graph);
    for (const xmlNode *group = xml_child(root, "srg"); group; group = xml_next(group))
        read_risk_group(group, links_by_id);
    json_decref(links_by_id);
    json_decref(anycast);
    read_demands(xml_child(root, "demandSet"), "demandEntry", graph);
    read_demands(loaded, "demand", graph);
    if (physical && xml_next(xml_child(root, "layer"))) {
        remark_layer(graph, GRAPH_LINKS_REMARK, "links", physical);
        remark_layer(graph, GRAPH_DEMANDS_REMARK, "demands", loaded);
    }
}

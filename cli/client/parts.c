#include "parts.h"

#include <stdlib.h>

#include "json_text.h"
#include "log.h"
#include "table.h"
#include "text.h"

static const char *state_of(const Lightpath__Network *network, Lightpath__Fault__TargetCase kind,
                            const char *name)
{
    for (size_t i = 0; i < network->n_faults; i++) {
        const Lightpath__Fault *fault = network->faults[i];
        if (fault->target_case == kind && strcmp(fault->link /* a union */, name) == 0)
            return "down";
    }
    return "up";
}

/* The two fibres of a link come one after the other. */
static bool begins_link(const Lightpath__Network *network, size_t fibre)
{
    return !fibre || strcmp(network->fibres[fibre]->link, network->fibres[fibre - 1]->link) != 0;
}

static void add_link(json_t *part, const char *link)
{
    json_array_append_new(json_object_get(part, "links"), json_string(link));
}

/* Returns the part of this name, which it adds if it is new. */
static json_t *find_part(json_t *parts, const Lightpath__Network *network,
                         Lightpath__Fault__TargetCase kind, const char *name)
{
    if (!json_object_get(parts, name))
        json_object_set_new(parts, name,
                            json_pack("{ss ss s[]}", "name", name, "state",
                                      state_of(network, kind, name), "links"));
    return json_object_get(parts, name);
}

static json_t *gather_nodes(const Lightpath__Network *network)
{
    json_t *nodes = json_object();
    for (size_t i = 0; i < network->n_nodes; i++) {
        const Lightpath__Node *node = network->nodes[i];
        json_t *part = find_part(nodes, network, LIGHTPATH__FAULT__TARGET_NODE, node->name);
        if (node->location) {
            json_object_set_new(part, "latitude", json_text_number(node->location->latitude));
            json_object_set_new(part, "longitude", json_text_number(node->location->longitude));
        }
        if (node->transceivers)
            json_object_set_new(part, "transceivers",
                                message_to_json(&node->transceivers->base, true));
        if (node->regenerators)
            json_object_set_new(part, "regenerators",
                                message_to_json(&node->regenerators->base, true));
    }
    for (size_t i = 0; i < network->n_fibres; i++) {
        const Lightpath__Fibre *fibre = network->fibres[i];
        if (begins_link(network, i)) {
            add_link(json_object_get(nodes, fibre->source), fibre->link);
            add_link(json_object_get(nodes, fibre->destination), fibre->link);
        }
    }
    return nodes;
}

static json_t *gather_risk_groups(const Lightpath__Network *network)
{
    const Lightpath__Fault__TargetCase kind = LIGHTPATH__FAULT__TARGET_RISK_GROUP;
    json_t *groups = json_object();
    for (size_t i = 0; i < network->n_fibres; i++) {
        const Lightpath__Fibre *fibre = network->fibres[i];
        for (size_t j = 0; begins_link(network, i) && j < fibre->n_risk_groups; j++)
            add_link(find_part(groups, network, kind, fibre->risk_groups[j]), fibre->link);
    }
    for (size_t i = 0; i < network->n_faults; i++) { /* one that is down may have no links left */
        if (network->faults[i]->target_case == kind)
            find_part(groups, network, kind, network->faults[i]->risk_group);
    }
    return groups;
}

static void add_pool_cell(struct table *table, const json_t *pool)
{
    if (pool)
        table_add(table, "%.0f of %.0f", json_number_value(json_object_get(pool, "used")),
                  json_number_value(json_object_get(pool, "count")));
    else
        table_add(table, "no limit");
}

static bool any_has_pool(json_t *parts)
{
    const char *name;
    const json_t *part;
    json_object_foreach (parts, name, part) {
        if (json_object_get(part, "transceivers") || json_object_get(part, "regenerators"))
            return true;
    }
    return false;
}

static void add_row(struct table *table, const json_t *part, bool located, bool pools)
{
    const json_t *links = json_object_get(part, "links"),
                 *latitude = json_object_get(part, "latitude");
    bool down = strcmp(json_string_value(json_object_get(part, "state")), "down") == 0;
    table_add(table, "%s|%s", json_string_value(json_object_get(part, "name")),
              down ? "DOWN" : "up");
    if (located && latitude)
        table_add(table, "%.15g|%.15g", json_number_value(latitude),
                  json_number_value(json_object_get(part, "longitude")));
    else if (located)
        table_add(table, "-|-");
    if (pools) {
        add_pool_cell(table, json_object_get(part, "transceivers"));
        add_pool_cell(table, json_object_get(part, "regenerators"));
    }
    struct bytes names = {0};
    for (size_t i = 0; i < json_array_size(links); i++) {
        const char *name = json_string_value(json_array_get(links, i));
        bytes_put(&names, ", ", i ? 2 : 0);
        bytes_put(&names, name, strlen(name));
    }
    bytes_put(&names, "", 1);
    table_add(table, "%s", (const char *)names.data);
    free(names.data);
}

static void print_parts(json_t *parts, bool located, bool json)
{
    struct table table = {.alignment = located ? "llrrl" : "lll"};
    table_add(&table, located ? "NODE|STATE|LATITUDE|LONGITUDE" : "GROUP|STATE");
    bool pools = any_has_pool(parts);
    if (pools) {
        table.alignment = "llrrrrl";
        table_add(&table, "TRANSCEIVERS|REGENERATORS");
    }
    table_add(&table, "LINKS");
    json_t *list = json_array(), *part;
    const char *name;
    json_object_foreach (parts, name, part) {
        json_array_append(list, part);
        add_row(&table, part, located, pools);
    }
    if (json)
        json_text_write(json_incref(list), stdout, true);
    else if (json_array_size(list))
        table_print(&table, stdout);
    else
        log_info("there are no %s", located ? "nodes" : "risk groups");
    table_clear(&table);
    json_decref(list);
    json_decref(parts);
}

int parts_list_nodes(struct remote *remote)
{
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_NETWORK, NULL);
    if (reply)
        print_parts(gather_nodes(reply->network), true, remote->json);
    return remote_finish(remote, reply != NULL);
}

int parts_list_risk_groups(struct remote *remote)
{
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_NETWORK, NULL);
    if (reply)
        print_parts(gather_risk_groups(reply->network), false, remote->json);
    return remote_finish(remote, reply != NULL);
}

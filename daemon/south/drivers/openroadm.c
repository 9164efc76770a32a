/* OpenROADM 2.2.1 ROADMs. A connection joins two network media channel interfaces, of which that
 * on a line port rests on a media channel interface. Their circuit-id is our label. */
#include "driver.h"

#include <stdlib.h>

#include "map.h"
#include "text.h"

#define DEVICE "<org-openroadm-device xmlns=\"http://org/openroadm/device\">"
#define TYPE(name) "<type xmlns:if=\"http://org/openroadm/interfaces\">if:" name "</type>"

static const char CLOSING[] = "</org-openroadm-device>";

enum {
    GUARD_MHZ = 4000 /* that a signal keeps from each edge of its media channel */
};

static const char *const types[] = {
    [ITEM_MEDIA_CHANNEL] = TYPE("mediaChannelTrailTerminationPoint"),
    [ITEM_NETWORK_CHANNEL] = TYPE("networkMediaChannelConnectionTerminationPoint"),
};

static struct port *find_port(const struct device_settings *device, const char *pack,
                              const char *name)
{
    FOR_EACH_PORT (port, device) {
        if (text_same(port->circuit_pack, pack) && text_same(port->port_name, name))
            return port;
    }
    return NULL;
}

static bool check_port(const struct port *port, struct error *error)
{
    if (port->in || port->out || port->logical_channel)
        return fail(error, ERROR_INVALID, "an OpenROADM device has no in, out or logical-channel");
    if (!port->circuit_pack || !port->port_name)
        return fail(error, ERROR_INVALID, "it needs its circuit-pack and its port-name");
    if (!port->link != !port->oms)
        return fail(error, ERROR_INVALID, "a port has an oms if it faces a link, and only then");
    return find_port(port->device, port->circuit_pack, port->port_name) == port ||
           fail(error, ERROR_INVALID, "another port has the same circuit-pack and port-name");
}

static void select_configuration(struct bytes *filter)
{
    xml_put(filter, DEVICE "<interface/><roadm-connections/>");
    xml_put(filter, CLOSING);
}

static void select_state(const struct device_settings *device, struct bytes *filter)
{
    xml_put(filter, DEVICE "<info><node-id/></info>"); /* without anything, it would select all */
    FOR_EACH_PORT (port, device) {
        if (!port->link)
            continue;
        xml_put(filter, "<interface>");
        xml_put_leaf(filter, "name", "%s", port->oms);
        xml_put(filter, "<operational-state/></interface>");
    }
    xml_put(filter, CLOSING);
}

static void read_interface(const struct driver_context *context, const xmlNode *interface,
                           struct items *items)
{
    struct port *port =
        find_port(context->device, xml_text(interface, "supporting-circuit-pack-name"),
                  xml_text(interface, "supporting-port"));
    struct item item = {
        .owner = item_owner(xml_text(interface, "circuit-id"), context->signature),
        .from = port,
        .to = port,
        .settings.enabled = xml_is(interface, "administrative-state", "inService"),
        .key = (char *)xml_text(interface, "name"),
    };
    if (xml_find(interface, "mc-ttp")) {
        item.kind = ITEM_MEDIA_CHANNEL;
        item.low_mhz = driver_mhz(1e6 * xml_number(interface, "mc-ttp/min-freq"));
        item.high_mhz = driver_mhz(1e6 * xml_number(interface, "mc-ttp/max-freq"));
    } else if (xml_find(interface, "nmc-ctp")) {
        double centre = 1e6 * xml_number(interface, "nmc-ctp/frequency");
        double half = 500 * xml_number(interface, "nmc-ctp/width") + (item.owner ? GUARD_MHZ : 0);
        item.kind = ITEM_NETWORK_CHANNEL;
        item.low_mhz = driver_mhz(centre - half);
        item.high_mhz = driver_mhz(centre + half);
    } else {
        return;
    }
    if (item.key)
        items_add(items, &item);
}

static const struct item *find_interface(const struct map *by_name, const struct items *items,
                                         const char *name)
{
    const union map_value *found = name ? map_find(by_name, name, strlen(name)) : NULL;
    return found ? &items->items[found->index] : NULL;
}

/* It has no label, but is ours if both its interfaces are. */
static void read_connection(const xmlNode *connection, const struct map *by_name,
                            struct items *items)
{
    const struct item *from = find_interface(by_name, items, xml_text(connection, "source/src-if"));
    const struct item *to =
        find_interface(by_name, items, xml_text(connection, "destination/dst-if"));
    char *name = (char *)xml_text(connection, "connection-name");
    if (!from || !to || !name)
        return;
    bool is_on = xml_is(connection, "opticalControlMode", "power") ||
                 xml_is(connection, "opticalControlMode", "gainLoss");
    items_add(items, &(struct item){ITEM_CONNECTION,
                                    from->owner == to->owner ? from->owner : 0,
                                    from->from,
                                    to->to,
                                    from->low_mhz,
                                    from->high_mhz,
                                    {is_on, .power_centi_dbm = driver_centi_dbm(
                                                xml_number(connection, "target-output-power"))},
                                    .key = name});
}

static void read_configuration(const struct driver_context *context, const xmlNode *data,
                               struct items *items)
{
    XML_FOR_EACH (interface, data, "org-openroadm-device/interface")
        read_interface(context, interface, items);
    struct map by_name = {0};
    for (uint32_t i = 0; i < items->count; i++) {
        const char *name = items->items[i].key;
        if (!map_find(&by_name, name, strlen(name)))
            map_add(&by_name, name, strlen(name))->index = i;
    }
    XML_FOR_EACH (connection, data, "org-openroadm-device/roadm-connections")
        read_connection(connection, &by_name, items);
    map_clear(&by_name);
}

static void read_state(struct device_settings *device, const xmlNode *data)
{
    XML_FOR_EACH (interface, data, "org-openroadm-device/interface") {
        FOR_EACH_PORT (port, device) {
            if (!port->oms || !text_same(port->oms, xml_text(interface, "name")))
                continue;
            port->report.exists = true;
            port->report.dark = xml_is(interface, "operational-state", "outOfService");
        }
    }
}

static double centre_thz(const struct item *item)
{
    return ((double)item->low_mhz + item->high_mhz) / 2e6;
}

/* Like DEG1-TTP-TXRX-mc-193.1-50, for the caller to free. */
static char *make_name(const struct item *item, const char *first, const char *second)
{
    return xasprintf("%s-%s-%.10g-%.10g", first, second, centre_thz(item),
                     (item->high_mhz - item->low_mhz) / 1e3);
}

static char *make_key(const struct item *item, const struct items *existing)
{
    (void)existing;
    if (item->kind == ITEM_CONNECTION)
        return make_name(item, item->from->name, item->to->name);
    return make_name(item, item->from->name, item->kind == ITEM_MEDIA_CHANNEL ? "mc" : "nmc");
}

/* Names the interface of this kind on `port` that `item` rests on. */
static void put_support(struct bytes *out, const char *leaf, const struct items *items,
                        const struct item *item, enum item_kind kind, struct port *port)
{
    struct item support = {kind, item->owner,   port,
                           port, item->low_mhz, .high_mhz = item->high_mhz};
    const struct item *found = items_find(items, &support);
    if (found)
        xml_put_leaf(out, leaf, "%s", found->key);
}

static void put_interface(const struct driver_context *context, const struct items *items,
                          const struct item *item, struct bytes *out)
{
    xml_put(out, "<interface>");
    xml_put_leaf(out, "name", "%s", item->key);
    xml_put(out, types[item->kind]);
    xml_put(out, "<administrative-state>inService</administrative-state>");
    xml_put_leaf(out, "circuit-id", "%s", item_label(item->owner, context->signature).text);
    if (item->kind == ITEM_MEDIA_CHANNEL)
        xml_put_leaf(out, "supporting-interface", "%s", item->from->oms);
    else
        put_support(out, "supporting-interface", items, item, ITEM_MEDIA_CHANNEL, item->from);
    xml_put_leaf(out, "supporting-circuit-pack-name", "%s", item->from->circuit_pack);
    xml_put_leaf(out, "supporting-port", "%s", item->from->port_name);
    if (item->kind == ITEM_MEDIA_CHANNEL) {
        xml_put(out, "<mc-ttp xmlns=\"http://org/openroadm/media-channel-interfaces\">");
        xml_put_leaf(out, "min-freq", "%.6f", item->low_mhz / 1e6);
        xml_put_leaf(out, "max-freq", "%.6f", item->high_mhz / 1e6);
        xml_put(out, "</mc-ttp></interface>");
    } else {
        xml_put(out, "<nmc-ctp xmlns=\"http://org/openroadm/network-media-channel-interfaces\">");
        xml_put_leaf(out, "frequency", "%.7f", centre_thz(item));
        xml_put_leaf(out, "width", "%.3f", (item->high_mhz - item->low_mhz - 2 * GUARD_MHZ) / 1e3);
        xml_put(out, "</nmc-ctp></interface>");
    }
}

static void put_connection(const struct items *items, const struct item *item, struct bytes *out)
{
    xml_put(out, "<roadm-connections>");
    xml_put_leaf(out, "connection-name", "%s", item->key);
    xml_put(out, "<opticalControlMode>power</opticalControlMode>");
    xml_put_leaf(out, "target-output-power", "%.2f", item->settings.power_centi_dbm / 100.0);
    xml_put(out, "<source>");
    put_support(out, "src-if", items, item, ITEM_NETWORK_CHANNEL, item->from);
    xml_put(out, "</source><destination>");
    put_support(out, "dst-if", items, item, ITEM_NETWORK_CHANNEL, item->to);
    xml_put(out, "</destination></roadm-connections>");
}

static void wrap_steps(struct edits *edits)
{
    for (size_t i = 0; i < EDIT_STEPS; i++)
        driver_wrap(&edits->steps[i], DEVICE, CLOSING);
}

/* Each kind has an edit of its own, since a device wants what an entry rests on to be there. */
static void add(const struct driver_context *context, const struct items *items,
                struct edits *edits)
{
    FOR_EACH_ITEM (item, items) {
        if (item->state == ITEM_ADDING && item->kind == ITEM_CONNECTION)
            put_connection(items, item, &edits->steps[item->kind]);
        else if (item->state == ITEM_ADDING)
            put_interface(context, items, item, &edits->steps[item->kind]);
    }
    wrap_steps(edits);
}

/* The connections go first. Then the interfaces are taken out of service, and go from the top. */
static void remove_items(const struct items *items, struct edits *edits)
{
    struct bytes *connections = &edits->steps[0], *out_of_service = &edits->steps[1];
    FOR_EACH_ITEM (item, items) {
        if (item->state != ITEM_REMOVING)
            continue;
        if (item->kind == ITEM_CONNECTION) {
            xml_put(connections, "<roadm-connections" XML_OPERATION("delete") ">");
            xml_put_leaf(connections, "connection-name", "%s", item->key);
            xml_put(connections, "</roadm-connections>");
            continue;
        }
        xml_put(out_of_service, "<interface>");
        xml_put_leaf(out_of_service, "name", "%s", item->key);
        xml_put(out_of_service, types[item->kind]);
        xml_put(out_of_service,
                "<administrative-state>outOfService</administrative-state></interface>");
        struct bytes *out = &edits->steps[item->kind == ITEM_NETWORK_CHANNEL ? 2 : 3];
        xml_put(out, "<interface" XML_OPERATION("delete") ">");
        xml_put_leaf(out, "name", "%s", item->key);
        xml_put(out, "</interface>");
    }
    wrap_steps(edits);
}

const struct driver openroadm_roadm = {
    .is_roadm = true,
    .has_interfaces = true,
    .check_port = check_port,
    .select_configuration = select_configuration,
    .select_state = select_state,
    .read_configuration = read_configuration,
    .read_state = read_state,
    .make_key = make_key,
    .add = add,
    .remove = remove_items,
};

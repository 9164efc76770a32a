/* OpenConfig ROADMs: a media channel of openconfig-wavelength-router for each connection. */
#include "driver.h"

#include <stdlib.h>

#include "text.h"

#define ROUTER "<wavelength-router xmlns=\"http://openconfig.net/yang/wavelength-router\">"

static const char OPENING[] = ROUTER "<media-channels>",
                  CLOSING[] = "</media-channels></wavelength-router>";

static const char *component_in(const struct port *port)
{
    return port->in ? port->in : port->name;
}

static const char *component_out(const struct port *port)
{
    return port->out ? port->out : port->name;
}

static struct port *find_port(const struct device_settings *device, const char *component,
                              const char *(*component_of)(const struct port *))
{
    FOR_EACH_PORT (port, device) {
        if (text_same(component_of(port), component))
            return port;
    }
    return NULL;
}

static bool check_port(const struct port *port, struct error *error)
{
    if (port->circuit_pack || port->port_name || port->oms || port->logical_channel)
        return fail(error, ERROR_INVALID,
                    "an OpenConfig ROADM has no circuit-pack, port-name, oms or logical-channel");
    return (find_port(port->device, component_in(port), component_in) == port &&
            find_port(port->device, component_out(port), component_out) == port) ||
           fail(error, ERROR_INVALID, "another port has the same component");
}

static void select_configuration(struct bytes *filter)
{
    xml_put(filter, ROUTER "<media-channels/></wavelength-router>");
}

static void select_state(const struct device_settings *device, struct bytes *filter)
{
    xml_put(filter, "<components xmlns=\"http://openconfig.net/yang/platform\">");
    FOR_EACH_PORT (port, device) {
        if (!port->link)
            continue;
        xml_put(filter, "<component>");
        xml_put_leaf(filter, "name", "%s", component_in(port));
        xml_put(filter, "<state><oper-status/></state></component>");
    }
    xml_put(filter, "</components>");
}

static void read_configuration(const struct driver_context *context, const xmlNode *data,
                               struct items *items)
{
    const struct device_settings *device = context->device;
    XML_FOR_EACH (channel, data, "wavelength-router/media-channels/channel") {
        const struct item item = {
            ITEM_CONNECTION,
            item_owner(xml_text(channel, "config/name"), context->signature),
            find_port(device, xml_text(channel, "source/config/port-name"), component_in),
            find_port(device, xml_text(channel, "dest/config/port-name"), component_out),
            driver_mhz(xml_number(channel, "config/lower-frequency")),
            driver_mhz(xml_number(channel, "config/upper-frequency")),
            {.enabled = xml_is(channel, "config/admin-status", "ENABLED")},
            .key = (char *)xml_text(channel, "index"),
        };
        if (item.key)
            items_add(items, &item);
    }
}

static void read_state(struct device_settings *device, const xmlNode *data)
{
    XML_FOR_EACH (component, data, "components/component") {
        struct port *port = find_port(device, xml_text(component, "name"), component_in);
        if (!port)
            continue;
        port->report.exists = true;
        port->report.dark = xml_is(component, "state/oper-status", "INACTIVE") ||
                            xml_is(component, "state/oper-status", "DISABLED");
    }
}

/* The lowest index that is free, since devices allow far fewer than the model does. */
static char *make_key(const struct item *item, const struct items *existing)
{
    (void)item;
    bool *used = xcalloc(existing->count + 2, sizeof *used);
    FOR_EACH_ITEM (each, existing) {
        unsigned long index = strtoul(each->key, NULL, 10);
        if (index <= existing->count)
            used[index] = true;
    }
    size_t index = 1;
    while (used[index])
        index++;
    free(used);
    return xasprintf("%zu", index);
}

static void add(const struct driver_context *context, const struct items *items,
                struct edits *edits)
{
    struct bytes *out = &edits->steps[0];
    FOR_EACH_ITEM (item, items) {
        if (item->state != ITEM_ADDING)
            continue;
        /* A new one must not replace what somebody has put at its index since we last looked. */
        xml_put(out, item->is_new ? "<channel" XML_OPERATION("create") ">" : "<channel>");
        xml_put_leaf(out, "index", "%s", item->key);
        xml_put(out, "<config>");
        xml_put_leaf(out, "index", "%s", item->key);
        xml_put_leaf(out, "name", "%s", item_label(item->owner, context->signature).text);
        xml_put_leaf(out, "lower-frequency", "%u", item->low_mhz);
        xml_put_leaf(out, "upper-frequency", "%u", item->high_mhz);
        xml_put(out, "<admin-status>ENABLED</admin-status></config><source><config>");
        xml_put_leaf(out, "port-name", "%s", component_in(item->from));
        xml_put(out, "</config></source><dest><config>");
        xml_put_leaf(out, "port-name", "%s", component_out(item->to));
        xml_put(out, "</config></dest></channel>");
    }
    driver_wrap(out, OPENING, CLOSING);
}

static void remove_items(const struct items *items, struct edits *edits)
{
    struct bytes *out = &edits->steps[0];
    FOR_EACH_ITEM (item, items) {
        if (item->state != ITEM_REMOVING)
            continue;
        xml_put(out, "<channel" XML_OPERATION("delete") ">");
        xml_put_leaf(out, "index", "%s", item->key);
        xml_put(out, "</channel>");
    }
    driver_wrap(out, OPENING, CLOSING);
}

const struct driver openconfig_roadm = {
    .is_roadm = true,
    .check_port = check_port,
    .select_configuration = select_configuration,
    .select_state = select_state,
    .read_configuration = read_configuration,
    .read_state = read_state,
    .make_key = make_key,
    .add = add,
    .remove = remove_items,
};

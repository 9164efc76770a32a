/* OpenConfig transponders: a port is tuned in its optical channel, and switched on by a logical
 * channel, whose description is our label. */
#include "driver.h"

#include <math.h>
#include <stdlib.h>

#include "text.h"

#define COMPONENTS "<components xmlns=\"http://openconfig.net/yang/platform\">"
#define TERMINAL " xmlns=\"http://openconfig.net/yang/terminal-device\">"

static const char OPENING[] = "<terminal-device" TERMINAL "<logical-channels>",
                  CLOSING[] = "</logical-channels></terminal-device>";

static struct port *find_port(const struct device_settings *device, const char *logical_channel)
{
    FOR_EACH_PORT (port, device) {
        if (text_same(port->logical_channel, logical_channel))
            return port;
    }
    return NULL;
}

static bool check_port(const struct port *port, struct error *error)
{
    if (port->in || port->out || port->circuit_pack || port->port_name || port->oms)
        return fail(error, ERROR_INVALID,
                    "a transponder has no in, out, circuit-pack, port-name or oms");
    if (!port->logical_channel)
        return fail(error, ERROR_INVALID, "it needs its logical-channel");
    return find_port(port->device, port->logical_channel) == port ||
           fail(error, ERROR_INVALID, "another port has the same logical-channel");
}

static void select_configuration(struct bytes *filter)
{
    xml_put(filter, COMPONENTS "<component><name/><optical-channel" TERMINAL
                               "</optical-channel></component></components>");
    xml_put(filter, OPENING);
    xml_put(filter, "<channel><index/><config/></channel>");
    xml_put(filter, CLOSING);
}

static void select_state(const struct device_settings *device, struct bytes *filter)
{
    (void)device;
    xml_put(filter, COMPONENTS "<component><name/><optical-channel" TERMINAL
                               "<state><pre-fec-ber/><esnr/></state>"
                               "</optical-channel></component></components>");
}

static const xmlNode *find_optical_channel(const xmlNode *data, const struct port *port)
{
    XML_FOR_EACH (component, data, "components/component") {
        if (text_same(xml_text(component, "name"), port->name))
            return xml_find(component, "optical-channel");
    }
    return NULL;
}

static void read_tuning(const xmlNode *settings, struct item *item)
{
    double mode = xml_number(settings, "operational-mode");
    item->low_mhz = item->high_mhz = driver_mhz(xml_number(settings, "frequency"));
    item->settings.power_centi_dbm = driver_centi_dbm(xml_number(settings, "target-output-power"));
    item->settings.operational_mode = mode > 0 && mode <= UINT16_MAX ? (uint32_t)mode : 0;
}

/* Of the logical channels that the inventory lacks, only those with our label concern us. */
static void read_configuration(const struct driver_context *context, const xmlNode *data,
                               struct items *items)
{
    XML_FOR_EACH (channel, data, "terminal-device/logical-channels/channel") {
        struct item item = {ITEM_TUNING,
                            item_owner(xml_text(channel, "config/description"), context->signature),
                            .settings.enabled = xml_is(channel, "config/admin-state", "ENABLED"),
                            .key = (char *)xml_text(channel, "index")};
        item.from = item.to = find_port(context->device, item.key);
        if (item.from)
            read_tuning(xml_find(find_optical_channel(data, item.from), "config"), &item);
        if (item.key && item.settings.enabled && (item.from || item.owner))
            items_add(items, &item);
    }
}

static void read_state(struct device_settings *device, const xmlNode *data)
{
    FOR_EACH_PORT (port, device) {
        const xmlNode *state = xml_find(find_optical_channel(data, port), "state");
        port->report.pre_fec_ber = xml_number(state, "pre-fec-ber/instant");
        port->report.esnr_db = xml_number(state, "esnr/instant");
    }
}

static char *make_key(const struct item *item, const struct items *existing)
{
    (void)existing;
    return xstrdup(item->from->logical_channel);
}

static void put_tuning(const struct item *item, struct bytes *out)
{
    xml_put(out, "<component>");
    xml_put_leaf(out, "name", "%s", item->from->name);
    xml_put(out, "<config>");
    xml_put_leaf(out, "name", "%s", item->from->name);
    xml_put(out, "</config><optical-channel" TERMINAL "<config>");
    xml_put_leaf(out, "frequency", "%u", item->low_mhz);
    xml_put_leaf(out, "target-output-power", "%.2f", item->settings.power_centi_dbm / 100.0);
    if (item->settings.operational_mode)
        xml_put_leaf(out, "operational-mode", "%u", item->settings.operational_mode);
    xml_put(out, "</config></optical-channel></component>");
}

/* It is switched off if there is no `label`. */
static void put_switch(const struct item *item, const char *label, struct bytes *out)
{
    xml_put(out, "<channel>");
    xml_put_leaf(out, "index", "%s", item->key);
    xml_put(out, "<config>");
    xml_put_leaf(out, "index", "%s", item->key);
    /* The label goes too, or whoever next switches the port on would seem to be us. */
    xml_put_leaf(out, "description", "%s", label ? label : "");
    xml_put_leaf(out, "admin-state", "%s", label ? "ENABLED" : "DISABLED");
    xml_put(out, "</config></channel>");
}

static void add(const struct driver_context *context, const struct items *items,
                struct edits *edits)
{
    struct bytes *out = &edits->steps[0], switches = {0};
    FOR_EACH_ITEM (item, items) {
        if (item->state == ITEM_ADDING) {
            put_tuning(item, out);
            put_switch(item, item_label(item->owner, context->signature).text, &switches);
        }
    }
    driver_wrap(out, COMPONENTS, "</components>");
    driver_wrap(&switches, OPENING, CLOSING);
    if (switches.size)
        bytes_put(out, switches.data, switches.size);
    free(switches.data);
}

static void remove_items(const struct items *items, struct edits *edits)
{
    FOR_EACH_ITEM (item, items) {
        if (item->state == ITEM_REMOVING)
            put_switch(item, NULL, &edits->steps[0]);
    }
    driver_wrap(&edits->steps[0], OPENING, CLOSING);
}

const struct driver openconfig_transponder = {
    .check_port = check_port,
    .select_configuration = select_configuration,
    .select_state = select_state,
    .read_configuration = read_configuration,
    .read_state = read_state,
    .make_key = make_key,
    .add = add,
    .remove = remove_items,
};

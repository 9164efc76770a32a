#include "wiring.h"

#include <math.h>

#include "driver.h"
#include "log.h"
#include "text.h"

struct wiring {
    struct inventory *inventory;
    const struct network *network;
    struct map by_name; /* the devices */
    struct error *error;
};

static bool place_device(struct wiring *wiring, struct device_settings *device)
{
    struct error *error = wiring->error;
    if (device->low_thz >= device->high_thz)
        return fail(error, ERROR_INVALID, "its lowest-thz is not below its highest-thz");
    for (const struct device_settings *other = wiring->inventory->devices; other < device;
         other++) {
        if (other->login.port == device->login.port && other->driver == device->driver &&
            text_same(other->login.host, device->login.host))
            return fail(error, ERROR_INVALID, "device %s has the same address", other->name);
    }
    map_add(&wiring->by_name, device->name, strlen(device->name))->pointer = device;
    if (!device->driver->is_roadm)
        return true;
    if (device->mode_count)
        return fail(error, ERROR_INVALID, "only a transponder has modes");
    const struct device_settings *other = inventory_roadm(wiring->inventory, device->node);
    if (other)
        return fail(error, ERROR_INVALID, "its node has the ROADM %s already", other->name);
    map_add(&wiring->inventory->roadms, device->node, strlen(device->node))->pointer = device;
    return true;
}

static bool connect_line(struct wiring *wiring, struct port *port)
{
    const struct network *network = wiring->network;
    struct inventory *inventory = wiring->inventory;
    if (port->transponder || port->transponder_port || port->regenerator || port->group)
        return fail(wiring->error, ERROR_INVALID,
                    "it faces a link, and so has no transponder, regenerator or group");
    uint32_t index = network_find_link(network, port->link, NULL);
    if (index != NO_INDEX) { /* otherwise it may be added later */
        const struct link *link = &network->links[index];
        uint32_t node = network_find_node(network, port->device->node, NULL);
        if (node != NO_INDEX && link->ends[0] != node && link->ends[1] != node)
            return fail(wiring->error, ERROR_INVALID, "link %s does not end at %s", link->name,
                        port->device->node);
        port->link = arena_printf(&inventory->memory, "%s", link->name);
    }
    const struct port *other = inventory_line_port(inventory, port->device, port->link, port->core);
    if (other)
        return fail(wiring->error, ERROR_INVALID, "port %s faces the same link and core",
                    other->name);
    union map_value *first = map_find(&inventory->line_ports, port->link, strlen(port->link));
    struct port *ring = first ? first->pointer : port;
    if (!first)
        map_add(&inventory->line_ports, port->link, strlen(port->link))->pointer = port;
    port->next_on_link = first ? ring->next_on_link : port;
    ring->next_on_link = port;
    return true;
}

static bool connect_transponder(struct wiring *wiring, struct port *port)
{
    struct error *error = wiring->error;
    if (!port->transponder || !port->transponder_port)
        return fail(error, ERROR_INVALID, "transponder and transponder-port go together");
    const union map_value *found =
        map_find(&wiring->by_name, port->transponder, strlen(port->transponder));
    struct device_settings *transponder = found ? found->pointer : NULL;
    if (!transponder || transponder->driver->is_roadm ||
        !text_same(transponder->node, port->device->node))
        return fail(error, ERROR_INVALID, "there is no transponder %s at %s", port->transponder,
                    port->device->node);
    FOR_EACH_PORT (peer, transponder) {
        if (!text_same(peer->name, port->transponder_port))
            continue;
        if (peer->peer)
            return fail(error, ERROR_INVALID, "port %s faces the same port of %s", peer->peer->name,
                        transponder->name);
        peer->peer = port;
        port->peer = peer;
        return true;
    }
    return fail(error, ERROR_INVALID, "transponder %s has no port %s", transponder->name,
                port->transponder_port);
}

static bool connect_port(struct wiring *wiring, struct port *port)
{
    if (!port->device->driver->check_port(port, wiring->error))
        return false;
    bool faces_transponder = port->transponder || port->transponder_port;
    if (!port->device->driver->is_roadm)
        return !(port->link || faces_transponder || port->regenerator || port->group) ||
               fail(wiring->error, ERROR_INVALID, "what it faces is said at the ROADM's port");
    if (port->link)
        return connect_line(wiring, port);
    if (port->core)
        return fail(wiring->error, ERROR_INVALID, "only a port that faces a link has a core");
    return !faces_transponder || connect_transponder(wiring, port);
}

static void add_transponder_limits(struct inventory *inventory,
                                   const struct device_settings *transponder,
                                   struct node_limits *limits, struct names *lists)
{
    limits->low_thz = fmax(limits->low_thz, transponder->low_thz);
    limits->high_thz = fmin(limits->high_thz, transponder->high_thz);
    if (!transponder->mode_count)
        return;
    char **names = arena_alloc(&inventory->memory, transponder->mode_count * sizeof *names);
    for (size_t i = 0; i < transponder->mode_count; i++)
        names[i] = (char *)transponder->modes[i].name;
    lists[limits->mode_list_count++] = (struct names){names, transponder->mode_count};
}

/* They hold whichever add/drop port a lightpath is given later. */
static struct node_limits find_limits(struct inventory *inventory,
                                      const struct device_settings *roadm)
{
    struct line_limits *lines = arena_alloc(&inventory->memory, roadm->port_count * sizeof *lines);
    struct names *lists = arena_alloc(&inventory->memory, roadm->port_count * sizeof *lists);
    struct node_limits limits = {roadm->node,    .shares_directions = roadm->driver->has_interfaces,
                                 roadm->low_thz, roadm->high_thz,
                                 lines,          .modes = lists};
    uint32_t regenerator_ports = 0;
    FOR_EACH_PORT (port, roadm) {
        if (port->link)
            lines[limits.line_count++] =
                (struct line_limits){port->link, (uint64_t)1 << port->core};
        else if (port->regenerator)
            regenerator_ports++;
        else
            limits.transceivers++;
        limits.once_per_frequency |= port->group != NULL;
        if (port->peer)
            add_transponder_limits(inventory, port->peer->device, &limits, lists);
    }
    limits.regenerators = regenerator_ports / 2;
    return limits;
}

static void work_out_limits(struct inventory *inventory)
{
    struct device_limits *limits = &inventory->limits;
    struct node_limits *nodes = arena_alloc(&inventory->memory, inventory->count * sizeof *nodes);
    FOR_EACH_DEVICE (device, inventory) {
        limits->least_width_ghz = fmax(limits->least_width_ghz, device->least_width_ghz);
        if (device->driver->is_roadm)
            nodes[limits->node_count++] = find_limits(inventory, device);
    }
    limits->nodes = nodes;
}

static bool connect_all(struct wiring *wiring)
{
    FOR_EACH_DEVICE (device, wiring->inventory) {
        if (!place_device(wiring, device))
            return fail_in(wiring->error, "device %s", device->name);
    }
    FOR_EACH_DEVICE (device, wiring->inventory) {
        FOR_EACH_PORT (port, device) {
            if (!connect_port(wiring, port))
                return fail_in(wiring->error, "device %s, port %s", device->name, port->name);
        }
    }
    work_out_limits(wiring->inventory);
    return true;
}

bool wiring_connect(struct inventory *inventory, const struct network *network, struct error *error)
{
    struct wiring wiring = {inventory, network, .error = error};
    bool ok = connect_all(&wiring);
    map_clear(&wiring.by_name);
    return ok;
}

struct gap {
    size_t count;
    char first[3 * NAME_MAX_BYTES];
};

static void note_gap(struct gap *gap, const char *name, const char *place)
{
    if (!gap->count++)
        text_append(gap->first, sizeof gap->first, "%s%s%s", name, place ? " at " : "",
                    place ? place : "");
}

static void report_gap(const struct gap *gap, const char *what)
{
    if (gap->count)
        log_warning("%s: %s (%zu in all)", what, gap->first, gap->count);
}

static void find_portless(const struct inventory *inventory, const struct network *network,
                          const struct profile *profile, const struct link *link, struct gap *gap)
{
    uint32_t cores = link->fibres[0].cores ? link->fibres[0].cores : profile->cores;
    for (int end = 0; end < 2; end++) {
        const struct device_settings *roadm =
            inventory_roadm(inventory, network->nodes[link->ends[end]].name);
        for (uint32_t core = 0; roadm && core < cores; core++) {
            if (!inventory_line_port(inventory, roadm, link->name, core))
                note_gap(gap, link->name, roadm->node);
        }
    }
}

static void report_strays(const struct inventory *inventory, const struct network *network,
                          const struct profile *profile)
{
    struct gap nodeless = {0}, modeless = {0}, bandless = {0};
    FOR_EACH_DEVICE (device, inventory) {
        struct slot_range band = profile_slots_within(profile, device->low_thz, device->high_thz);
        if (network_find_node(network, device->node, NULL) == NO_INDEX)
            note_gap(&nodeless, device->name, device->node);
        if (band.first >= band.end || band.first >= profile->slots)
            note_gap(&bandless, device->name, NULL);
        for (size_t i = 0; i < device->mode_count; i++) {
            if (!profile_find_format(profile, device->modes[i].name, &(uint32_t){0},
                                     &(struct error){0}))
                note_gap(&modeless, device->modes[i].name, device->name);
        }
    }
    report_gap(&nodeless, "a device stands at a node that the network does not have");
    report_gap(&bandless, "the frequencies of a device are outside those of the profile");
    report_gap(&modeless, "a transponder has a mode that the profile does not have");
}

void wiring_report_gaps(const struct inventory *inventory, const struct network *network,
                        const struct profile *profile)
{
    struct gap unmanaged = {0}, portless = {0}, linkless = {0}, unused = {0};
    for (const struct node *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        if (!node->removed && !inventory_roadm(inventory, node->name))
            note_gap(&unmanaged, node->name, NULL);
    }
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++) {
        if (!link->removed)
            find_portless(inventory, network, profile, link, &portless);
    }
    FOR_EACH_DEVICE (device, inventory) {
        FOR_EACH_PORT (port, device) {
            if (port->link && network_find_link(network, port->link, NULL) == NO_INDEX)
                note_gap(&linkless, port->link, device->node);
            if (!device->driver->is_roadm && !port->peer)
                note_gap(&unused, port->name, device->name);
        }
    }
    report_strays(inventory, network, profile);
    report_gap(&unmanaged, "nothing is configured at a node that has no ROADM");
    report_gap(&portless, "a core of a link that has no port gets no lightpaths");
    report_gap(&linkless, "a port faces a link that the network does not have");
    report_gap(&unused, "no ROADM faces a port of a transponder");
}

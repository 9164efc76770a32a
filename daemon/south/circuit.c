#include "circuit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "text.h"

enum {
    SLOT_MHZ = 12500
};

static struct port *find_line_port(const struct circuit_legend *legend, struct circuit *circuit,
                                   const struct device_settings *roadm,
                                   const struct channel *segment, uint32_t hop)
{
    const char *link = legend->network->links[lp_link_of(segment->fibres[hop])].name;
    struct port *port = inventory_line_port(legend->inventory, roadm, link, segment->core);
    if (!port && !circuit->gap)
        circuit->gap = xasprintf("device %s: it has no port for core %u of link %s", roadm->name,
                                 segment->core, link);
    return port;
}

/* `carrier` has the signal, and `cuts` says which ends of the segment are at a regenerator. */
static void add_carrier(const struct circuit_legend *legend, struct circuit *circuit,
                        const struct channel *segment, struct passage carrier, struct cuts cuts)
{
    const struct network *network = legend->network;
    for (uint32_t hop = 0; hop <= segment->hops; hop++) {
        const char *node = hop ? network_fibre_end(network, segment->fibres[hop - 1])
                               : network_fibre_start(network, segment->fibres[0]);
        struct passage passage = carrier;
        passage.roadm = inventory_roadm(legend->inventory, node);
        if (!passage.roadm)
            continue;
        if (hop > 0)
            passage.in = find_line_port(legend, circuit, passage.roadm, segment, hop - 1);
        if (hop < segment->hops)
            passage.out = find_line_port(legend, circuit, passage.roadm, segment, hop);
        passage.at_regenerator =
            (hop == 0 && cuts.at_start) || (hop == segment->hops && cuts.at_end);
        circuit->passages[circuit->passage_count++] = passage;
    }
}

static void add_segment(const struct circuit_legend *legend, struct circuit *circuit,
                        const struct channel *segment, struct cuts cuts)
{
    const struct profile *profile = legend->profile;
    uint32_t carriers = profile_carriers(profile, segment->format, segment->gbps);
    uint32_t low_mhz = (uint32_t)llround(profile->start_thz * 1e6) +
                       SLOT_MHZ * segment->first_slot + SLOT_MHZ / 2 * segment->shifted;
    uint32_t width_mhz = SLOT_MHZ * segment->slots / carriers / 2 * 2; /* so that it has a centre */
    for (uint32_t i = 0; i < carriers; i++) {
        struct passage carrier = {.low_mhz = low_mhz + i * width_mhz,
                                  .high_mhz = low_mhz + (i + 1) * width_mhz,
                                  .both_ways = segment->bidirectional};
        snprintf(carrier.format, sizeof carrier.format, "%s",
                 profile->formats[segment->format].name);
        add_carrier(legend, circuit, segment, carrier, cuts);
    }
}

struct circuit *circuit_create(const struct circuit_legend *legend, uint64_t owner,
                               struct path path)
{
    if (!path.first)
        return NULL;
    size_t most = 0;
    FOR_EACH_SEGMENT (segment, path)
        most += (size_t)(segment->hops + 1) *
                profile_carriers(legend->profile, segment->format, segment->gbps);
    struct circuit *circuit = xmalloc(sizeof *circuit);
    *circuit = (struct circuit){owner, .passages = xcalloc(most, sizeof *circuit->passages)};
    FOR_EACH_SEGMENT (segment, path)
        add_segment(legend, circuit, segment,
                    (struct cuts){segment != path.first, segment->next != NULL});
    return circuit;
}

void circuit_destroy(struct circuit *circuit)
{
    if (!circuit)
        return;
    FOR_EACH_PASSAGE (passage, circuit) {
        if (passage->add_drop)
            passage->add_drop->taken = false;
    }
    items_clear(&circuit->items);
    free(circuit->passages);
    free(circuit->gap);
    free(circuit->failure);
    free(circuit);
}

static bool passage_same(const struct passage *a, const struct passage *b)
{
    return a->roadm == b->roadm && a->in == b->in && a->out == b->out && a->low_mhz == b->low_mhz &&
           a->high_mhz == b->high_mhz && a->both_ways == b->both_ways &&
           a->at_regenerator == b->at_regenerator && text_same(a->format, b->format);
}

bool circuit_same(const struct circuit *a, const struct circuit *b)
{
    if (!a || !b || a->passage_count != b->passage_count)
        return !a && !b;
    for (size_t i = 0; i < a->passage_count; i++) {
        if (!passage_same(&a->passages[i], &b->passages[i]))
            return false;
    }
    return true;
}

bool circuit_passes(const struct circuit *circuit, const struct device_settings *roadm)
{
    FOR_EACH_PASSAGE (passage, circuit) {
        if (passage->roadm == roadm)
            return true;
    }
    return false;
}

static void add_item(struct circuit *circuit, const struct passage *passage, enum item_kind kind,
                     struct port *from, struct port *to)
{
    struct item item = {kind,
                        circuit->owner,
                        from,
                        to,
                        passage->low_mhz,
                        passage->high_mhz,
                        .settings.enabled = true};
    if (kind == ITEM_CONNECTION && passage->roadm->driver->has_interfaces)
        item.settings.power_centi_dbm = passage->roadm->power_centi_dbm;
    items_add(&circuit->items, &item);
}

static void add_roadm_items(struct circuit *circuit, const struct passage *passage)
{
    struct port *ports[] = {passage->in ? passage->in : passage->add_drop,
                            passage->out ? passage->out : passage->add_drop};
    for (int side = 0; side < 2 && passage->roadm->driver->has_interfaces; side++) {
        if (ports[side] != passage->add_drop)
            add_item(circuit, passage, ITEM_MEDIA_CHANNEL, ports[side], ports[side]);
        add_item(circuit, passage, ITEM_NETWORK_CHANNEL, ports[side], ports[side]);
    }
    add_item(circuit, passage, ITEM_CONNECTION, ports[0], ports[1]);
    if (passage->both_ways)
        add_item(circuit, passage, ITEM_CONNECTION, ports[1], ports[0]);
}

/* A coherent receiver is tuned too, so both ends get one even if the signal goes one way. */
static void add_tuning(struct circuit *circuit, const struct passage *passage, struct port *port)
{
    const struct device_settings *transponder = port->device;
    uint32_t centre_mhz = passage->low_mhz + (passage->high_mhz - passage->low_mhz) / 2;
    struct item item = {ITEM_TUNING,
                        circuit->owner,
                        port,
                        port,
                        centre_mhz,
                        centre_mhz,
                        .settings = {true, .power_centi_dbm = transponder->power_centi_dbm}};
    for (size_t i = 0; i < transponder->mode_count; i++) {
        if (text_same(transponder->modes[i].name, passage->format))
            item.settings.operational_mode = transponder->modes[i].number;
    }
    if (transponder->mode_count && !item.settings.operational_mode && !circuit->gap)
        circuit->gap =
            xasprintf("device %s: it has no mode %s", transponder->name, passage->format);
    items_add(&circuit->items, &item);
}

void circuit_make_items(struct circuit *circuit)
{
    circuit->has_ports = true;
    FOR_EACH_PASSAGE (passage, circuit) {
        add_roadm_items(circuit, passage);
        if (passage->add_drop && passage->add_drop->peer)
            add_tuning(circuit, passage, passage->add_drop->peer);
    }
}

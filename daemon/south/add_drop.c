#include "add_drop.h"

/* From the worst to the best. */
enum merit {
    UNFIT,
    OF_ANOTHER, /* whose items are still there, or which may come back to it */
    UNUSED,
    OWN,
};

static bool needs_port(const struct passage *passage)
{
    return !(passage->in && passage->out) && !passage->add_drop;
}

static bool can_serve(const struct port *port, const struct passage *passage)
{
    return port && !port->link && !port->taken && port->regenerator == passage->at_regenerator;
}

static void take(struct port *port, struct circuit *circuit, struct passage *passage)
{
    port->taken = true;
    port->last_owner = circuit->owner;
    passage->add_drop = port;
}

static void recover(struct circuit *circuit, struct passage *passage, const struct device *roadm)
{
    FOR_EACH_ITEM (item, &roadm->items) {
        if (item->kind != ITEM_CONNECTION || item->owner != circuit->owner ||
            item->low_mhz != passage->low_mhz || item->high_mhz != passage->high_mhz)
            continue;
        bool on_its_line = passage->in ? item->from == passage->in : item->to == passage->out;
        struct port *port = passage->in ? item->to : item->from;
        if (on_its_line && can_serve(port, passage)) {
            take(port, circuit, passage);
            return;
        }
    }
}

void add_drop_recover(struct circuit *circuit, const struct device *devices)
{
    FOR_EACH_PASSAGE (passage, circuit) {
        if (needs_port(passage))
            recover(circuit, passage, &devices[passage->roadm->index]);
    }
}

/* Lowers or raises `merit` by the items at one side of a port. */
static enum merit weigh_items(const struct port *port, const struct device *devices, uint64_t owner,
                              enum merit merit)
{
    FOR_EACH_ITEM (item, &devices[port->device->index].items) {
        if (merit != UNFIT && (item->from == port || item->to == port)) {
            if (!item->owner)
                return UNFIT;
            merit = item->owner == owner || merit == OWN ? OWN : OF_ANOTHER;
        }
    }
    return merit;
}

static enum merit weigh(const struct port *port, const struct device *devices,
                        const struct control *control, uint64_t owner)
{
    enum merit merit = UNUSED;
    if (port->last_owner == owner)
        merit = OWN;
    else if (port->last_owner &&
             control_find(control, (struct selector){.id = port->last_owner}, NULL))
        merit = OF_ANOTHER;
    merit = weigh_items(port, devices, owner, merit);
    return port->peer ? weigh_items(port->peer, devices, owner, merit) : merit;
}

/* A transponder that cannot be reached is the last choice, unless it is the lightpath's own. */
static int rank(const struct port *port, const struct device *devices, enum merit merit)
{
    bool is_reachable = !port->peer || !devices[port->peer->device->index].trouble.code;
    return merit == OWN || (merit != UNFIT && is_reachable) ? (int)merit + OWN : (int)merit;
}

static const struct device *choose(struct circuit *circuit, struct passage *passage,
                                   const struct device *devices, const struct control *control)
{
    const struct device *roadm = &devices[passage->roadm->index];
    if (!roadm->known)
        return roadm;
    struct port *best = NULL;
    int best_rank = UNFIT;
    FOR_EACH_PORT (port, passage->roadm) {
        if (!can_serve(port, passage))
            continue;
        const struct device *peer = port->peer ? &devices[port->peer->device->index] : NULL;
        if (peer && !peer->known && !peer->trouble.code)
            return peer;
        int own_rank = rank(port, devices, weigh(port, devices, control, circuit->owner));
        if (own_rank > best_rank) {
            best = port;
            best_rank = own_rank;
        }
    }
    if (!best)
        return roadm;
    take(best, circuit, passage);
    return NULL;
}

const struct device *add_drop_choose(struct circuit *circuit, const struct device *devices,
                                     const struct control *control)
{
    FOR_EACH_PASSAGE (passage, circuit) {
        const struct device *obstacle =
            needs_port(passage) ? choose(circuit, passage, devices, control) : NULL;
        if (obstacle)
            return obstacle;
    }
    return NULL;
}

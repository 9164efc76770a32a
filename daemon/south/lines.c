#include "lines.h"

#include <stdlib.h>

#include "clock.h"
#include "log.h"

static bool has_been(const struct inventory *inventory, const struct port *port, bool dark)
{
    return port->light_changed > 0 && port->report.dark == dark &&
           clock_seconds() - port->light_changed >= inventory->hold_off_s;
}

static bool is_lit_at_all_ports(const struct inventory *inventory, const struct port *first)
{
    const struct port *port = first;
    do {
        if (!has_been(inventory, port, false))
            return false;
        port = port->next_on_link;
    } while (port != first);
    return true;
}

static void follow_port(const struct inventory *inventory, const struct port *port,
                        struct control *control)
{
    struct error ignored;
    struct fault fault = {FAULT_DARK_LINK, port->link};
    if (!fault_resolve(&fault, control_system(control)->network, &ignored))
        return;
    bool is_down = faults_have(control_status(control).faults, &fault);
    if (!is_down && has_been(inventory, port, true)) {
        log_info("link %s is down: port %s of %s has no light", fault.name, port->name,
                 port->device->name);
        control_set_faults(control, &fault, 1, true, &ignored);
    } else if (is_down && is_lit_at_all_ports(inventory, port)) {
        log_info("link %s has light again", fault.name);
        control_set_faults(control, &fault, 1, false, &ignored);
    }
}

void lines_follow(const struct inventory *inventory, const struct device_settings *device,
                  struct control *control)
{
    FOR_EACH_PORT (port, device) {
        if (port->link)
            follow_port(inventory, port, control);
    }
}

void lines_forget(const struct inventory *inventory, struct control *control)
{
    for (size_t i = control_status(control).faults->count; i--;) {
        struct fault fault = control_status(control).faults->items[i];
        if (fault.kind != FAULT_DARK_LINK ||
            (inventory && inventory_port_on(inventory, fault.name)))
            continue;
        char *name = xstrdup(fault.name);
        log_warning("link %s was dark, but no device watches it now, so it counts as up", name);
        control_set_faults(control, &(struct fault){FAULT_DARK_LINK, name}, 1, false,
                           &(struct error){0});
        free(name);
    }
}

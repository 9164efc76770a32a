#include "inventory.h"

#include <stdlib.h>

void inventory_destroy(struct inventory *inventory)
{
    if (!inventory)
        return;
    FOR_EACH_DEVICE (device, inventory)
        ssh_key_free(device->login.key);
    map_clear(&inventory->roadms);
    map_clear(&inventory->line_ports);
    arena_free(&inventory->memory);
    free(inventory);
}

static void *find(const struct map *map, const char *name)
{
    const union map_value *found = map_find(map, name, strlen(name));
    return found ? found->pointer : NULL;
}

struct device_settings *inventory_roadm(const struct inventory *inventory, const char *node)
{
    return find(&inventory->roadms, node);
}

struct port *inventory_port_on(const struct inventory *inventory, const char *link)
{
    struct port *port = find(&inventory->line_ports, link);
    const char *dashes = port ? NULL : strstr(link, "--");
    if (dashes) { /* a reconfiguration may have turned A--B into B--A */
        char *swapped = xasprintf("%s--%.*s", dashes + 2, (int)(dashes - link), link);
        port = find(&inventory->line_ports, swapped);
        free(swapped);
    }
    return port;
}

struct port *inventory_line_port(const struct inventory *inventory,
                                 const struct device_settings *roadm, const char *link,
                                 uint32_t core)
{
    struct port *first = inventory_port_on(inventory, link);
    for (struct port *port = first; port;
         port = port->next_on_link == first ? NULL : port->next_on_link) {
        if (port->device == roadm && port->core == core)
            return port;
    }
    return NULL;
}

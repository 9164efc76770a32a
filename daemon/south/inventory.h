/* The devices that the daemon configures. */
#pragma once

#include "device_limits.h"
#include "device_settings.h"
#include "map.h"
#include "network.h"
#include "profile.h"
#include "secret.h"

struct inventory {
    double timeout_s, poll_s, audit_s, hold_off_s;
    bool read_only;
    struct device_settings *devices;
    size_t count;
    struct device_limits limits;
    struct secret_text digest; /* of all that it was made from, the credentials too */

    struct map roadms;     /* by node */
    struct map line_ports; /* by link: one port of its ring */
    struct arena memory;
};

/* Accepts NULL. */
void inventory_destroy(struct inventory *inventory);

/* These return NULL if there is none. */
struct device_settings *inventory_roadm(const struct inventory *inventory, const char *node);
struct port *inventory_port_on(const struct inventory *inventory, const char *link);
struct port *inventory_line_port(const struct inventory *inventory,
                                 const struct device_settings *roadm, const char *link,
                                 uint32_t core);

#define FOR_EACH_DEVICE(device, inventory)                                                         \
    for (struct device_settings * (device) = (inventory)->devices;                                 \
         (device) < (inventory)->devices + (inventory)->count; (device)++)

/* What a family of devices needs of its own: how items look in its models. */
#pragma once

#include "client.h"
#include "item.h"

/* What a driver reads and writes for. */
struct driver_context {
    struct device_settings *device;
    const char *signature; /* that ends the labels of our items */
};

struct driver {
    bool is_roadm;
    bool has_interfaces; /* a connection rests on them, and they serve both directions of a port */

    /* Checks that a port of the inventory says all that the driver needs. */
    bool (*check_port)(const struct port *port, struct error *error);

    /* Each appends the content of a subtree filter. */
    void (*select_configuration)(struct bytes *filter);
    void (*select_state)(const struct device_settings *device, struct bytes *filter);

    /* These take the reply to that, which need not be trusted. The first appends all items, ours
     * and others'. The second sets the `report` of the ports that it finds. */
    void (*read_configuration)(const struct driver_context *context, const xmlNode *data,
                               struct items *items);
    void (*read_state)(struct device_settings *device, const xmlNode *data);

    /* The key of a new item among `existing`, for the caller to free. */
    char *(*make_key)(const struct item *item, const struct items *existing);

    /* These write the edits for the items that are in the state ITEM_ADDING, or ITEM_REMOVING. */
    void (*add)(const struct driver_context *context, const struct items *items,
                struct edits *edits);
    void (*remove)(const struct items *items, struct edits *edits);
};

extern const struct driver openconfig_roadm, openconfig_transponder, openroadm_roadm;

/* Puts `opening` before and `closing` after what `part` has, unless it is empty. */
void driver_wrap(struct bytes *part, const char *opening, const char *closing);

/* A frequency, or 0 if it makes no sense. */
uint32_t driver_mhz(double mhz);

/* A power, or INT_MIN if it makes no sense. */
int driver_centi_dbm(double dbm);

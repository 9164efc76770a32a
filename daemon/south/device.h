/* One device as the daemon runs: it is kept connected, read now and then, and edited. */
#pragma once

#include "driver.h"
#include "inventory.h"

struct device;

/* The callbacks come from the event loop, and must not call the device but to look. */
struct device_owner {
    struct event_base *base;
    const struct inventory *inventory;
    char signature[9]; /* that ends the labels of our items */

    /* Its items have been read, or its trouble has changed. */
    void (*on_news)(void *context, struct device *device, bool has_connected);
    /* With a refusal, the items are still in the states ITEM_ADDING or ITEM_REMOVING. */
    void (*on_edited)(void *context, struct device *device, const struct error *refusal);
    void (*on_polled)(void *context, struct device *device);
    bool (*may_change)(void *context); /* as for a client */
    void *context;
};

struct device_counters {
    uint64_t connections, edits, refusals;
};

struct device {
    struct device_settings *settings;
    struct device_owner *owner;

    /* What it has, as last read and since edited. They outlast a session. */
    struct items items;
    bool known;           /* it has been read at all */
    bool connected;       /* and in this session */
    struct error trouble; /* why it is not connected; its code is 0 until an attempt has failed */
    struct device_counters counters;

    /* The rest is for device.c. */
    struct client *client;
    enum device_task {
        TASK_OPENING,
        TASK_NONE,
        TASK_READING,
        TASK_POLLING,
        TASK_EDITING,
    } task;
    bool read_due, poll_due, edit_due, cannot_poll;
    double back_off_s;
    struct event *reconnect, *poll, *audit;
};

/* It connects from the event loop. */
void device_start(struct device *device, struct device_settings *settings,
                  struct device_owner *owner);
void device_stop(struct device *device);

/* Whether its items are up to date, and no edit is under way. */
bool device_can_edit(const struct device *device);

/* While it can be edited, its owner may give items the state ITEM_REMOVING, or else list additions.
 * This then sends that edit. */
void device_send(struct device *device);

/* Has its configuration read again. */
void device_audit(struct device *device);

/* Enters `item` in a device's list in the state ITEM_ADDING, in place of what it replaces. */
void device_list_addition(const struct driver *driver, struct items *items,
                          const struct item *item);

/* Writes the edits for those of `items` that are being added, or else removed. */
void device_write_edits(const struct device *device, const struct items *items, bool removals,
                        struct edits *edits);

/* The southbound: makes the devices of an inventory agree with the database, and tells the control
 * what they report. It acts only on what has been committed, and no decision waits for it. */
#pragma once

#include "committer.h"
#include "inventory.h"

struct south;

/* All of it is borrowed. */
struct south_settings {
    struct event_base *base;
    struct control *control;
    struct committer *committer;
    void (*on_change)(void *context);  /* it has given the control a command */
    bool (*may_change)(void *context); /* the control or a device, at this very moment */
    void *context;
};

/* It begins without devices, and not active. */
struct south *south_create(const struct south_settings *settings);

/* The devices stay as they are. */
void south_destroy(struct south *south);

/* Takes `inventory`, which may be NULL, in place of the last. Unless they are the same, all devices
 * are connected anew. */
void south_use(struct south *south, struct inventory *inventory);

/* Only while it is active does it talk to the devices. It begins anew each time, by reading them.
 */
void south_activate(struct south *south, bool active);

/* For when a commit has failed, and with it what the control had been told. */
void south_recheck(struct south *south);

/* For looking. Both are NULL if there are no devices, and the fleet while it is not active. */
const struct inventory *south_inventory(const struct south *south);
const struct fleet *south_fleet(const struct south *south);

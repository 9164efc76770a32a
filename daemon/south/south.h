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
    void (*on_change)(void *context); /* it has given the control a command */
    void *context;
};

/* It begins without devices. */
struct south *south_create(const struct south_settings *settings);

/* The devices stay as they are. */
void south_destroy(struct south *south);

/* Takes `inventory`, which may be NULL, in place of the last. Unless they are the same, all devices
 * are connected anew. */
void south_use(struct south *south, struct inventory *inventory);

/* For when a commit has failed, and with it what the control had been told. */
void south_recheck(struct south *south);

/* For looking. NULL if there are no devices. */
const struct fleet *south_fleet(const struct south *south);

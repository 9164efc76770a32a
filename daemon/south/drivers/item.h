/* An item: one entry in a device's configuration, in words that all families share. */
#pragma once

#include "device_settings.h"

/* Each rests on those before it. */
enum item_kind {
    ITEM_MEDIA_CHANNEL,   /* an interface: spectrum on a line port */
    ITEM_NETWORK_CHANNEL, /* an interface: the signal in that, or on an add/drop port */
    ITEM_CONNECTION,      /* one direction through a ROADM */
    ITEM_TUNING,          /* a transponder's port that is switched on */
    ITEM_KINDS,
};

enum item_state {
    ITEM_PRESENT,
    ITEM_ADDING,
    ITEM_REMOVING,
    ITEM_IN_DOUBT, /* the edit of it has failed, and the device has not been read since */
};

/* What can be changed without taking an item away. */
struct item_settings {
    bool enabled;
    int power_centi_dbm;
    uint32_t operational_mode; /* 0 to leave it as it is */
};

struct item {
    enum item_kind kind;
    uint64_t owner; /* a lightpath, or 0 if we did not make it */

    /* They are the same but for a connection. One that the inventory lacks is NULL. */
    struct port *from, *to;
    uint32_t low_mhz, high_mhz; /* both are the centre for a tuning */
    struct item_settings settings;

    /* Only of one that a device has. */
    enum item_state state;
    bool is_new; /* it is being added, and not just set anew */
    char *key;   /* its name or index there */
};

/* A zeroed list is empty. It owns the keys. */
struct items {
    struct item *items;
    size_t count, capacity;
};

#define FOR_EACH_ITEM(each, list)                                                                  \
    for (struct item * (each) = (list)->items; (each) && (each) < (list)->items + (list)->count;   \
         (each)++)

/* Copies the key. */
struct item *items_add(struct items *list, const struct item *item);
void items_clear(struct items *list);

/* Whether they are one and the same, but perhaps for their settings. */
static inline bool item_same(const struct item *a, const struct item *b)
{
    return a->owner == b->owner && a->low_mhz == b->low_mhz && a->high_mhz == b->high_mhz &&
           a->kind == b->kind && a->from == b->from && a->to == b->to;
}

struct item *items_find(const struct items *list, const struct item *item);

/* Whether `present`, which is the same item, is set as `wanted` is. */
bool item_satisfies(const struct item *present, const struct item *wanted);

/* Whether two items of one device cannot both be there, unless they are parts of one signal. */
bool item_collides(const struct item *a, const struct item *b);

/* Like "connection DEG1 > DEG2 at 193.075 to 193.125 THz". */
void item_describe(const struct item *item, char *out, size_t size);

/* What marks an item as ours on the device, like "lightpath-12@5f0c91ab". */
struct item_label {
    char text[48];
};

struct item_label item_label(uint64_t owner, const char *signature);

/* The owner that a label names, or 0 if it is not one of ours. Accepts NULL. */
uint64_t item_owner(const char *label, const char *signature);

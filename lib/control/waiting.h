/* The lightpaths that have failed or lack their backup, what each of them waits for, and what has
 * happened since they were tried. restoration.c acts on it. A zeroed list is empty. */
#pragma once

#include "registry.h"

enum {
    WAITING_MOST_FREED = 64 /* channels that are told apart between two rounds */
};

/* Each is woken by all that wakes those after it. */
enum wait {
    WAIT_NO_MORE,   /* it is to be tried */
    WAIT_IN_DOUBT,  /* there may be room, but the last attempt found none or failed */
    WAIT_FOR_ROOM,  /* no route has room */
    WAIT_FOR_ROUTE, /* no free slot would help */
};

/* It repeats some of the lightpath, so that going through the list touches little memory. */
struct waiting_item {
    struct entry *entry; /* NULL in a hole */
    uint64_t id;
    uint64_t hints; /* a bit for each of `freed` that may help it */
    int32_t priority;
    uint32_t source, destination;
    uint32_t least_width; /* of a channel that could serve it */
    uint32_t work;        /* that the last attempt took */
    uint8_t wait;         /* an enum wait */
    bool quick;           /* its algorithm gave up sooner than a search for room would */
    bool failed, bidirectional;
};

struct waiting {
    /* The first `sorted` are in order of urgency: those that have failed before those that lack a
     * backup, then by priority, then by age. */
    struct waiting_item *items;
    size_t size, sorted, capacity;
    size_t count; /* without the holes */

    bool due;        /* some item may wait no more */
    enum wait woken; /* all waits up to this one have ended */

    /* Channels that have been released. The list owns them. */
    struct channel *freed[WAITING_MOST_FREED];
    uint32_t freed_count;
};

/* Makes `entry` due if its lightpath lacks something, and otherwise takes it off the list. */
void waiting_update(struct waiting *waiting, struct entry *entry);

/* Takes `entry` off the list, if it is on it. */
void waiting_remove(struct waiting *waiting, struct entry *entry);

/* Ends the waits up to `wait`, for all that are on the list at the next waiting_tidy. */
static inline void waiting_wake_all(struct waiting *waiting, enum wait wait)
{
    if (wait > waiting->woken)
        waiting->woken = wait;
}

/* Keeps a released channel. Returns false if the list has no use for it, or no room: then
 * everything that waits for room is woken. */
static inline bool waiting_keep_freed(struct waiting *waiting, struct channel *channel)
{
    if (!waiting->count)
        return false;
    if (waiting->freed_count == WAITING_MOST_FREED) {
        waiting_wake_all(waiting, WAIT_FOR_ROOM);
        return false;
    }
    waiting->freed[waiting->freed_count++] = channel;
    return true;
}

/* Sorts the whole list, and carries out waiting_wake_all. Places change only here. */
void waiting_tidy(struct waiting *waiting);

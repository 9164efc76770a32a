/* From one network to another: keeping the places of what stays, and saying what differs. */
#pragma once

#include "arena.h"
#include "network.h"

/* Returns a checked copy in which everything has the index that it has in `network`, without what
 * has been removed. It reads only the name, the description and the two arrays. */
struct network *network_copy(const struct network *network, struct error *error);

/* Returns a copy of `wanted` in which each node and link that `running` also has is at its index
 * there, and the rest at indexes that `running` does not use. A link is the same one if it has the
 * same name and ends. Listed the other way round, it keeps its old direction and name. */
struct network *network_align(const struct network *running, const struct network *wanted,
                              struct error *error);

struct difference {
    const char *part;   /* "network", "node", "link" or "profile" */
    const char *name;   /* of the part, or of the profile's setting */
    const char *change; /* "added", "removed" or "changed" */
    const char *detail; /* for people; may be empty */
};

/* Set `arena`, and zero the rest. The owner frees `items`. */
struct differences {
    struct arena *arena; /* for their text */
    struct difference *items;
    size_t count, capacity;
};

/* Copies the name and the detail. */
void differences_add(struct differences *differences, struct difference difference);

/* Adds all that differs between `running` and a network that has been aligned with it. */
void network_differences(const struct network *running, const struct network *aligned,
                         struct differences *differences);

/* The live lightpaths, by id and by name. It does not own them. A zeroed registry is empty. */
#pragma once

#include "lightpath.h"
#include "map.h"

enum roster_kind {
    ROSTER_WAITING,  /* those that have failed, or lack their backup */
    ROSTER_DISJOINT, /* those that must keep apart from another */
    ROSTER_KINDS,
};

struct roster {
    struct lightpath **members; /* in no order */
    size_t count, capacity;
};

struct registry {
    struct registry_entry *entries; /* by rising id, with holes where lightpaths were removed */
    size_t size, capacity;
    size_t count, failed;
    struct map names;
    struct roster rosters[ROSTER_KINDS];
};

/* Adds a lightpath whose name is free, and whose id is the highest yet or was removed since the
 * last registry_compact. */
void registry_add(struct registry *registry, struct lightpath *lightpath);
void registry_remove(struct registry *registry, const struct lightpath *lightpath);

/* Closes the holes, if there are enough to be worth it. */
void registry_compact(struct registry *registry);
void registry_free(struct registry *registry);

struct lightpath *registry_by_id(const struct registry *registry, uint64_t id);
struct lightpath *registry_by_name(const struct registry *registry, const char *name);

/* The lightpath with the lowest id above `id`, or NULL. */
struct lightpath *registry_after(const struct registry *registry, uint64_t id);

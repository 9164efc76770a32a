/* The live lightpaths, by id and by name. It owns their intents, but not their paths. A zeroed
 * registry is empty. */
#pragma once

#include "lightpath.h"
#include "map.h"

/* It stays at one address for as long as the lightpath lives. */
struct entry {
    struct lightpath lightpath; /* first, so that a lightpath leads to its entry */
    union {
        void *storage; /* what its intent points to */
        struct entry *next_spare;
    };
    uint32_t place, bond_place; /* in the registry's lists */
    uint32_t waiting_place;     /* for waiting.c; NO_INDEX if it does not wait */
    bool reported;              /* an event has told that it waits in vain */
};

static inline struct entry *entry_of(const struct lightpath *lightpath)
{
    return (struct entry *)lightpath;
}

/* A lightpath that must keep apart from another. */
struct bond {
    uint64_t partner;
    struct entry *entry;
};

struct registry {
    struct registry_slot *slots; /* by rising id, with holes where lightpaths were removed */
    size_t size, capacity;
    size_t count, failed, unprotected;
    size_t deployments[DEPLOYMENT_KINDS];
    size_t holes_kept; /* by the last registry_compact */
    struct map names;
    struct bond *bonds; /* in no order */
    size_t bond_count, bond_capacity;
    struct entry *spare;
};

/* These copy `lightpath`, whose id and name no other may have. */
struct entry *registry_add(struct registry *registry, const struct lightpath *lightpath);
void registry_revise(struct registry *registry, struct entry *entry,
                     const struct lightpath *lightpath);

/* `sequence` is the number of the change that removes it. */
void registry_remove(struct registry *registry, struct entry *entry, uint64_t sequence);

/* Closes the holes that changes up to `sequence` have left, if there are enough to be worth it. The
 * later ones stay, so that undoing those changes is quick. */
void registry_compact(struct registry *registry, uint64_t sequence);

/* The registry must be empty. */
void registry_free(struct registry *registry);

/* These return NULL if there is none. */
struct lightpath *registry_by_id(const struct registry *registry, uint64_t id);
struct lightpath *registry_by_name(const struct registry *registry, const char *name);

/* The lightpath with the lowest id above `id`. */
struct lightpath *registry_after(const struct registry *registry, uint64_t id);

/* The one after `lightpath`, without a search. */
struct lightpath *registry_next(const struct registry *registry, const struct lightpath *lightpath);

/* By rising id. The body may revise lightpaths, but not remove any. */
#define FOR_EACH_LIGHTPATH(each, registry)                                                         \
    for (const struct lightpath *(each) = registry_after(registry, 0); (each);                     \
         (each) = registry_next(registry, each))

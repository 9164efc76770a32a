#include "registry.h"

#include <stdlib.h>

struct registry_slot {
    uint64_t id;
    struct entry *entry; /* NULL in a hole */
    uint64_t removed_by; /* in a hole: the number of the change */
};

/* The place of the first slot whose id is `id` or higher. */
static size_t find_place(const struct registry *registry, uint64_t id)
{
    size_t low = 0, high = registry->size;
    if (!high || registry->slots[high - 1].id < id) /* as each new one is */
        return high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (registry->slots[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void put_slot(struct registry *registry, size_t place, struct registry_slot slot)
{
    registry->slots[place] = slot;
    if (slot.entry)
        slot.entry->place = (uint32_t)place;
}

static void take_place(struct registry *registry, uint64_t id, struct entry *entry)
{
    size_t place = find_place(registry, id);
    if (place == registry->size || registry->slots[place].id != id) {
        if (registry->size == registry->capacity)
            RESERVE(registry->slots, registry->capacity, registry->size + 1);
        for (size_t at = registry->size++; at > place; at--)
            put_slot(registry, at, registry->slots[at - 1]);
    }
    put_slot(registry, place, (struct registry_slot){id, .entry = entry});
}

/* Copies what its intent points to, and enters it in the lists that go by that. */
static void enrol_parts(struct registry *registry, struct entry *entry)
{
    struct intent *intent = &entry->lightpath.intent;
    entry->storage = fields_detach(&intent_table, intent);
    if (intent->name)
        map_add(&registry->names, intent->name, strlen(intent->name))->pointer = entry;
    if (intent_disjoint_from(intent)) {
        RESERVE(registry->bonds, registry->bond_capacity, registry->bond_count + 1);
        entry->bond_place = (uint32_t)registry->bond_count;
        registry->bonds[registry->bond_count++] =
            (struct bond){intent_disjoint_from(intent), entry};
    }
}

static void withdraw_parts(struct registry *registry, const struct entry *entry)
{
    const struct intent *intent = &entry->lightpath.intent;
    if (intent->name)
        map_remove(&registry->names, intent->name, strlen(intent->name));
    if (intent_disjoint_from(intent)) {
        struct bond last = registry->bonds[--registry->bond_count];
        last.entry->bond_place = entry->bond_place;
        registry->bonds[entry->bond_place] = last;
    }
}

static inline void enrol(struct registry *registry, struct entry *entry,
                         const struct lightpath *lightpath)
{
    entry->lightpath = *lightpath;
    entry->storage = NULL;
    if (intent_has_pointers(&lightpath->intent))
        enrol_parts(registry, entry);
    if (lightpath->deployment_error)
        entry->lightpath.deployment_error = xstrdup(lightpath->deployment_error);
    registry->deployments[lightpath->deployment]++;
    if (lightpath->state == LIGHTPATH_FAILED)
        registry->failed++;
    else if (lightpath_is_unprotected(lightpath))
        registry->unprotected++;
}

/* It leaves the storage to the caller. */
static inline void withdraw(struct registry *registry, const struct entry *entry)
{
    if (entry->storage)
        withdraw_parts(registry, entry);
    registry->deployments[entry->lightpath.deployment]--;
    if (entry->lightpath.state == LIGHTPATH_FAILED)
        registry->failed--;
    else if (lightpath_is_unprotected(&entry->lightpath))
        registry->unprotected--;
}

struct entry *registry_add(struct registry *registry, const struct lightpath *lightpath)
{
    struct entry *entry = registry->spare;
    if (entry)
        registry->spare = entry->next_spare;
    else
        entry = xmalloc(sizeof *entry);
    entry->waiting_place = NO_INDEX;
    entry->reported = false;
    take_place(registry, lightpath->id, entry);
    registry->count++;
    enrol(registry, entry, lightpath);
    return entry;
}

void registry_revise(struct registry *registry, struct entry *entry,
                     const struct lightpath *lightpath)
{
    void *old_storage = entry->storage; /* `lightpath` may point into it */
    char *old_error = (char *)entry->lightpath.deployment_error;
    withdraw(registry, entry);
    enrol(registry, entry, lightpath);
    free(old_error);
    free(old_storage);
}

void registry_remove(struct registry *registry, struct entry *entry, uint64_t sequence)
{
    withdraw(registry, entry);
    registry->slots[entry->place].entry = NULL;
    registry->slots[entry->place].removed_by = sequence;
    registry->count--;
    if (entry->storage)
        free(entry->storage);
    if (entry->lightpath.deployment_error)
        free((char *)entry->lightpath.deployment_error);
    entry->next_spare = registry->spare;
    registry->spare = entry;
}

void registry_compact(struct registry *registry, uint64_t sequence)
{
    enum {
        TOLERATED_HOLES = 2048
    };
    if (registry->size <= 2 * (registry->count + registry->holes_kept) + TOLERATED_HOLES)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < registry->size; i++) {
        if (registry->slots[i].entry || registry->slots[i].removed_by > sequence)
            put_slot(registry, kept++, registry->slots[i]);
    }
    registry->size = kept;
    registry->holes_kept = kept - registry->count;
}

void registry_free(struct registry *registry)
{
    while (registry->spare) {
        struct entry *entry = registry->spare;
        registry->spare = entry->next_spare;
        free(entry);
    }
    free(registry->slots);
    free(registry->bonds);
    map_clear(&registry->names);
}

struct lightpath *registry_by_id(const struct registry *registry, uint64_t id)
{
    size_t place = find_place(registry, id);
    if (place == registry->size || registry->slots[place].id != id)
        return NULL;
    return (struct lightpath *)registry->slots[place].entry;
}

struct lightpath *registry_by_name(const struct registry *registry, const char *name)
{
    const union map_value *found = map_find(&registry->names, name, strlen(name));
    return found ? found->pointer : NULL;
}

static struct lightpath *first_from(const struct registry *registry, size_t place)
{
    for (; place < registry->size; place++) {
        if (registry->slots[place].entry)
            return &registry->slots[place].entry->lightpath;
    }
    return NULL;
}

struct lightpath *registry_after(const struct registry *registry, uint64_t id)
{
    return id == UINT64_MAX ? NULL : first_from(registry, find_place(registry, id + 1));
}

struct lightpath *registry_next(const struct registry *registry, const struct lightpath *lightpath)
{
    return first_from(registry, (size_t)entry_of(lightpath)->place + 1);
}

#include "registry.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"

struct registry_entry {
    uint64_t id;
    struct lightpath *lightpath; /* NULL in a hole */
};

/* The position of the first entry whose id is `id` or higher. */
static size_t position(const struct registry *registry, uint64_t id)
{
    size_t low = 0, high = registry->size;
    if (high && registry->entries[high - 1].id < id)
        return high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (registry->entries[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool belongs(const struct lightpath *lightpath, enum roster_kind kind)
{
    return kind == ROSTER_WAITING ? lightpath->failed || (lightpath->protect && !lightpath->backup)
                                  : lightpath->disjoint_from != 0;
}

void registry_add(struct registry *registry, struct lightpath *lightpath)
{
    size_t at = position(registry, lightpath->id);
    if (at == registry->size)
        RESERVE(registry->entries, registry->capacity, ++registry->size);
    registry->entries[at] = (struct registry_entry){lightpath->id, lightpath};
    registry->count++;
    registry->failed += lightpath->failed;
    for (enum roster_kind kind = 0; kind < ROSTER_KINDS; kind++) {
        struct roster *roster = &registry->rosters[kind];
        if (belongs(lightpath, kind)) {
            RESERVE(roster->members, roster->capacity, roster->count + 1);
            lightpath->places[kind] = (uint32_t)roster->count;
            roster->members[roster->count++] = lightpath;
        }
    }
    if (lightpath->name)
        map_add(&registry->names, lightpath->name, strlen(lightpath->name))->pointer = lightpath;
}

void registry_remove(struct registry *registry, const struct lightpath *lightpath)
{
    registry->entries[position(registry, lightpath->id)].lightpath = NULL;
    registry->count--;
    registry->failed -= lightpath->failed;
    for (enum roster_kind kind = 0; kind < ROSTER_KINDS; kind++) {
        struct roster *roster = &registry->rosters[kind];
        if (belongs(lightpath, kind)) {
            struct lightpath *last = roster->members[--roster->count];
            roster->members[last->places[kind] = lightpath->places[kind]] = last;
        }
    }
    if (lightpath->name)
        map_remove(&registry->names, lightpath->name, strlen(lightpath->name));
}

void registry_compact(struct registry *registry)
{
    if (registry->size <= 2 * registry->count)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < registry->size; i++) {
        if (registry->entries[i].lightpath)
            registry->entries[kept++] = registry->entries[i];
    }
    registry->size = kept;
}

void registry_free(struct registry *registry)
{
    free(registry->entries);
    for (enum roster_kind kind = 0; kind < ROSTER_KINDS; kind++)
        free(registry->rosters[kind].members);
    map_clear(&registry->names);
}

struct lightpath *registry_by_id(const struct registry *registry, uint64_t id)
{
    size_t at = position(registry, id);
    bool present = at < registry->size && registry->entries[at].id == id;
    return present ? registry->entries[at].lightpath : NULL;
}

struct lightpath *registry_by_name(const struct registry *registry, const char *name)
{
    const union map_value *found = map_find(&registry->names, name, strlen(name));
    return found ? found->pointer : NULL;
}

struct lightpath *registry_after(const struct registry *registry, uint64_t id)
{
    for (size_t at = position(registry, id); at < registry->size; at++) {
        if (registry->entries[at].lightpath && registry->entries[at].id > id)
            return registry->entries[at].lightpath;
    }
    return NULL;
}

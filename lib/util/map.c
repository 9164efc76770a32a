/* Open addressing with linear probing, at most half full. */
#include "map.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "random.h"

struct map_entry {
    const void *key; /* NULL in an empty entry */
    uint32_t size, hash;
    union map_value value;
};

static uint32_t hash_bytes(const void *key, size_t size)
{
    const unsigned char *byte = key;
    /* The address of code differs from run to run, so colliding names cannot be prepared. */
    uint64_t hash = (uintptr_t)&map_find + size, word;
    for (; size >= sizeof word; size -= sizeof word, byte += sizeof word) {
        memcpy(&word, byte, sizeof word);
        hash = random_mix(hash ^ word);
    }
    for (word = 0; size; size--)
        word = word << 8 | *byte++;
    return (uint32_t)random_mix(hash ^ word);
}

/* Returns the entry that holds `key`, or the empty one where it belongs. */
static struct map_entry *probe(const struct map *map, const void *key, size_t size, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        struct map_entry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->key ||
            (entry->hash == hash && entry->size == size && memcmp(entry->key, key, size) == 0))
            return entry;
    }
}

static void grow(struct map *map)
{
    struct map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 16;
    map->entries = xcalloc(map->capacity, sizeof *map->entries);
    for (size_t i = 0; i < old.capacity; i++) {
        const struct map_entry *entry = &old.entries[i];
        if (entry->key)
            *probe(map, entry->key, entry->size, entry->hash) = *entry;
    }
    free(old.entries);
}

union map_value *map_find(const struct map *map, const void *key, size_t size)
{
    if (!map->count)
        return NULL;
    struct map_entry *entry = probe(map, key, size, hash_bytes(key, size));
    return entry->key ? &entry->value : NULL;
}

union map_value *map_add(struct map *map, const void *key, size_t size)
{
    if (2 * ++map->count > map->capacity)
        grow(map);
    uint32_t hash = hash_bytes(key, size);
    struct map_entry *entry = probe(map, key, size, hash);
    *entry = (struct map_entry){.key = key, .size = (uint32_t)size, .hash = hash};
    return &entry->value;
}

void map_remove(struct map *map, const void *key, size_t size)
{
    if (!map->count)
        return;
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(probe(map, key, size, hash_bytes(key, size)) - map->entries);
    if (!map->entries[hole].key)
        return;
    /* Move back each later entry that the hole would cut off from its home. */
    for (size_t at = (hole + 1) & mask; map->entries[at].key; at = (at + 1) & mask) {
        if (((at - map->entries[at].hash) & mask) >= ((at - hole) & mask)) {
            map->entries[hole] = map->entries[at];
            hole = at;
        }
    }
    map->entries[hole].key = NULL;
    map->count--;
}

void map_clear(struct map *map)
{
    free(map->entries);
    *map = (struct map){0};
}

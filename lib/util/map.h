/* A hash table from byte strings to a pointer or an index. It borrows its keys, which must stay
 * in place while they are in it. A zeroed map is empty. */
#pragma once

#include <stddef.h>
#include <stdint.h>

union map_value {
    void *pointer;
    uint32_t index;
};

struct map {
    struct map_entry *entries;
    size_t count, capacity;
};

/* Returns the value of `key`, valid until the map changes, or NULL. */
union map_value *map_find(const struct map *map, const void *key, size_t size);

/* Adds `key`, which must be absent, and returns its value for the caller to set. */
union map_value *map_add(struct map *map, const void *key, size_t size);

/* Removes `key` if it is present. */
void map_remove(struct map *map, const void *key, size_t size);

/* Empties the map and frees its memory. */
void map_clear(struct map *map);

/* A priority queue. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct heap_item {
    uint64_t priority, tie_break; /* lowest first */
    uint32_t index;
};

/* The owner provides `items`, with room for all that it pushes. */
struct heap {
    struct heap_item *items;
    size_t size;
};

static inline bool heap_before(const struct heap_item *a, const struct heap_item *b)
{
    return a->priority != b->priority ? a->priority < b->priority : a->tie_break < b->tie_break;
}

static inline void heap_push(struct heap *heap, struct heap_item added)
{
    size_t at = heap->size++;
    for (; at && heap_before(&added, &heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = added;
}

static inline struct heap_item heap_pop(struct heap *heap)
{
    struct heap_item *items = heap->items, first = items[0], last = items[--heap->size];
    size_t at = 0;
    for (size_t child = 1; child < heap->size; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->size && heap_before(&items[child + 1], &items[child]);
        if (!heap_before(&items[child], &last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

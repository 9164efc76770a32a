/* A heap of what waits to be looked at, least key first. It lives in the host's scratch memory. */
#pragma once

#include <string.h>

#include <lightpath/plugin.h>

struct waiting {
    double key;
    void *item;
};

struct frontier {
    struct waiting *heap;
    uint32_t count, capacity;
};

static inline void frontier_add(struct lp_host *host, struct frontier *frontier, double key,
                                void *item)
{
    if (frontier->count == frontier->capacity) {
        frontier->capacity = 4 * frontier->capacity + 32;
        struct waiting *larger = host->scratch(host, frontier->capacity, sizeof *larger);
        frontier->heap = frontier->count
                             ? memcpy(larger, frontier->heap, frontier->count * sizeof *larger)
                             : larger;
    }
    uint32_t at = frontier->count++;
    for (; at && key < frontier->heap[(at - 1) / 2].key; at = (at - 1) / 2)
        frontier->heap[at] = frontier->heap[(at - 1) / 2];
    frontier->heap[at] = (struct waiting){key, item};
}

/* The frontier must not be empty. */
static inline struct waiting frontier_take(struct frontier *frontier)
{
    struct waiting *heap = frontier->heap, first = heap[0], last = heap[--frontier->count];
    uint32_t at = 0;
    for (uint32_t child; (child = 2 * at + 1) < frontier->count; at = child) {
        child += child + 1 < frontier->count && heap[child + 1].key < heap[child].key;
        if (last.key <= heap[child].key)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

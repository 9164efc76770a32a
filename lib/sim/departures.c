#include "departures.h"

#include <stdlib.h>

#include "alloc.h"

static void sift_up(struct departure *heap, size_t at, struct departure moved)
{
    for (; at && moved.time < heap[(at - 1) / 2].time; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = moved;
}

void departures_add(struct departures *queue, struct departure departure)
{
    if (queue->count == queue->capacity)
        RESERVE(queue->heap, queue->capacity, queue->count + 1);
    sift_up(queue->heap, queue->count++, departure);
}

struct departure departures_take(struct departures *queue)
{
    /* The hole sinks to a leaf, where the last one most likely belongs. This needs no branch that
     * is hard to predict. */
    struct departure *heap = queue->heap, first = heap[0];
    size_t count = --queue->count, at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += heap[child + 1].time < heap[child].time;
        heap[at] = heap[child];
    }
    if (at < count)
        sift_up(heap, at, heap[count]);
    return first;
}

void departures_free(struct departures *queue)
{
    free(queue->heap);
}

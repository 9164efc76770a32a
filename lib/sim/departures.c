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

size_t departures_take_group(struct departures *queue, int (*compare)(const void *, const void *),
                             const struct departure **group)
{
    size_t end = queue->count;
    for (double time = queue->heap[0].time; queue->count && queue->heap[0].time == time;) {
        struct departure first = departures_take(queue);
        queue->heap[queue->count] = first; /* the place that the heap has just given up */
    }
    size_t count = end - queue->count;
    if (count > 1)
        qsort(queue->heap + queue->count, count, sizeof *queue->heap, compare);
    *group = queue->heap + queue->count;
    return count;
}

void departures_free(struct departures *queue)
{
    free(queue->heap);
}

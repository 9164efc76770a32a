/* The lightpaths of a simulation or replay, in the order in which they will leave. A zeroed queue
 * is empty. */
#pragma once

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct departure {
    double time;
    union { /* the caller's choice */
        void *pointer;
        uint64_t number;
    };
};

struct departures {
    struct departure *heap;
    size_t count, capacity;
};

void departures_add(struct departures *queue, struct departure departure);

/* Removes and returns the earliest, which must exist. */
struct departure departures_take(struct departures *queue);
/* Removes all that leave at the earliest time, and returns their number. `*group` holds them in the
 * order of `compare`, which is as for qsort, until the next one is added. */
size_t departures_take_group(struct departures *queue, int (*compare)(const void *, const void *),
                             const struct departure **group);

void departures_free(struct departures *queue);

/* Whether one leaves at or before `time`. It allows for rounding, so that a lightpath that comes
 * at 0.1 and holds for 0.2 has left by 0.3. */
static inline bool departures_due(const struct departures *queue, double time)
{
    return queue->count && queue->heap[0].time <= time + fabs(time) * 2 * DBL_EPSILON;
}

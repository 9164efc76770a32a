/* The share of work that one request may do, in steps of about one fibre looked at. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct work {
    uint64_t done, limit;
};

static inline bool work_exhausted(const struct work *work)
{
    return work->done > work->limit;
}

/* Returns whether the work may go on. */
static inline bool work_spend(struct work *work, uint64_t steps)
{
    if (__builtin_add_overflow(work->done, steps, &work->done))
        work->done = UINT64_MAX;
    return !work_exhausted(work);
}

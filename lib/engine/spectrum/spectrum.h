/* Which slots are free, as one mask for each core of each fibre. */
#pragma once

#include "channel.h"
#include "graph.h"

enum {
    SPECTRUM_MAX_BYTES = 1 << 30
};

struct spectrum {
    uint32_t cores, words;
    uint64_t *free;
    uint32_t *used_slots; /* by fibre, with those that are closed */
    uint32_t *closed_slots;
    uint64_t total_slots, total_used_slots; /* without those that are closed */

    /* Like `free`, for the slots of which only the lower or only the upper half is free. They are
     * NULL until a shifted channel is reserved. */
    uint64_t *free_half[2];
    size_t size; /* of each, in words */
};

/* Makes every slot of `graph` free. Fails if the masks would pass SPECTRUM_MAX_BYTES. */
bool spectrum_init(struct spectrum *spectrum, const struct graph *graph, struct error *error);
void spectrum_free(struct spectrum *spectrum);

/* Makes free slots of each core of a fibre unusable for good. */
void spectrum_close(struct spectrum *spectrum, uint32_t fibre, uint32_t cores,
                    struct slot_range range);

static inline uint64_t *spectrum_mask(const struct spectrum *spectrum, uint32_t fibre,
                                      uint32_t core)
{
    return &spectrum->free[((size_t)fibre * spectrum->cores + core) * spectrum->words];
}

/* Sets `mask` to the slots of `core` that are free along all of `route`. */
void spectrum_along(const struct spectrum *spectrum, const struct lp_route *route,
                    bool bidirectional, uint32_t core, uint64_t *mask);

/* The lowest slot of `core` from which `width` slots are free along all of `route`, or LP_NO_SLOT.
 * `width` is at most 64. This looks no higher than it must. */
uint32_t spectrum_first_fit(const struct spectrum *spectrum, const struct lp_route *route,
                            bool bidirectional, uint32_t core, uint32_t width);

/* Returns the first fibre on which a slot of `channel` or of its guard is not free, or NO_INDEX.
 * The channel must lie within the masks. */
uint32_t spectrum_find_conflict(const struct spectrum *spectrum, const struct channel *channel);

/* Takes the slots of a channel that has no conflict, or gives them back. */
void spectrum_reserve(struct spectrum *spectrum, const struct channel *channel);
void spectrum_release(struct spectrum *spectrum, const struct channel *channel);

/* One minus the share of a core's free slots that lie in the largest free block of their band; 0 if
 * it is full. */
double spectrum_fragmentation(const struct spectrum *spectrum, uint32_t fibre, uint32_t core,
                              const struct profile *profile);

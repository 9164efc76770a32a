/* Rows of slots. A row is the masks of all cores of a fibre, one after another, so one pass over it
 * serves them all. */
#pragma once

#include <lightpath/plugin.h>

/* Sets `row`, which may be `a` or `b`, to the slots that are in both. */
void row_intersect(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words);

/* Adds to `row` the slots that are in both `a` and `b`. Returns whether it grew. */
bool row_add_common(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words);

/* Sets the row `starts`, which may be `free`, to where `width` slots of the row `free` begin.
 * Returns whether any do. */
bool row_find_starts(const struct lp_network *network, const uint64_t *free, uint32_t width,
                     uint64_t *starts);

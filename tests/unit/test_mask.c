#include <string.h>

#include "fixtures.h"
#include "row.h"

enum {
    WORDS = 5,
    SLOTS = 64 * WORDS
};

static void fill_with_runs(struct random *random, bool *free_slots, uint64_t *mask)
{
    bool free_here = true;
    uint32_t mean_run = 1 + random_below(random, 150);
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        free_here ^= random_below(random, free_here ? mean_run : 3) == 0;
        free_slots[slot] = free_here;
        mask[slot / 64] |= (uint64_t)free_here << slot % 64;
    }
}

TEST(starts_agree_with_a_slot_by_slot_search)
{
    struct random random = {3};
    for (int trial = 0; trial < 2000; trial++) {
        bool free_slots[SLOTS];
        uint64_t mask[WORDS] = {0};
        fill_with_runs(&random, free_slots, mask);
        uint32_t width = 1 + random_below(&random, trial % 2 ? 8 : SLOTS + 2);
        lp_mask_keep_starts(mask, WORDS, width);
        uint32_t run = 0, next = LP_NO_SLOT;
        for (uint32_t slot = SLOTS; slot--;) {
            run = free_slots[slot] ? run + 1 : 0;
            next = run >= width ? slot : next;
            CHECK(lp_mask_has(mask, WORDS, slot) == (run >= width));
            CHECK(lp_mask_next(mask, WORDS, slot) == next);
        }
    }
}

TEST(nothing_lies_outside_the_band)
{
    uint64_t full[] = {UINT64_MAX};
    CHECK(!lp_mask_has(full, 1, 64) && !lp_mask_has(full, 1, UINT32_MAX));
    CHECK(lp_mask_next(full, 1, 64) == LP_NO_SLOT);
}

TEST(rows_have_the_starts_of_each_core)
{
    struct random random = {4};
    for (int trial = 0; trial < 4000; trial++) {
        struct lp_network network = {.cores = 1 + random_below(&random, 7),
                                     .mask_words = 1 + random_below(&random, WORDS)};
        network.slots = 64 * network.mask_words;
        uint32_t words = network.cores * network.mask_words, width = 1 + random_below(&random, 24);
        uint64_t row[7 * WORDS] = {0}, expected[7 * WORDS];
        bool free_slots[SLOTS];
        for (size_t word = 0; word < words; word += WORDS)
            fill_with_runs(&random, free_slots, &row[word]);
        memcpy(expected, row, sizeof row);
        for (size_t word = 0; word < words; word += network.mask_words)
            lp_mask_keep_starts(&expected[word], network.mask_words, width);
        CHECK(row_find_starts(&network, row, width, row) ==
              (lp_mask_next(expected, words, 0) != LP_NO_SLOT));
        CHECK(memcmp(row, expected, sizeof row) == 0);
    }
}

/* Sets of slots, 64 to a word: slot s is bit s % 64 of word s / 64. Part of <lightpath/plugin.h>.
 *
 * `words` is the length of each mask, and is lp_network.mask_words for the masks of a network. */
#ifndef LIGHTPATH_MASK_H
#define LIGHTPATH_MASK_H

#include <stdbool.h>
#include <stdint.h>

#define LP_MAX_SLOTS 8192
#define LP_MAX_MASK_WORDS (LP_MAX_SLOTS / 64)
#define LP_NO_SLOT UINT32_MAX

/* Whether `slot` is in the mask. A slot outside the band, such as 0 - 1, is not. */
static inline bool lp_mask_has(const uint64_t *mask, uint32_t words, uint32_t slot)
{
    return slot / 64 < words && (mask[slot / 64] >> slot % 64 & 1);
}

/* Returns the lowest slot in the mask that is `from` or higher, or LP_NO_SLOT. */
static inline uint32_t lp_mask_next(const uint64_t *mask, uint32_t words, uint32_t from)
{
    uint64_t wanted = UINT64_MAX << from % 64;
    for (uint32_t word = from / 64; word < words; word++, wanted = UINT64_MAX) {
        if (mask[word] & wanted)
            return word * 64 + (uint32_t)__builtin_ctzll(mask[word] & wanted);
    }
    return LP_NO_SLOT;
}

/* Returns the lowest slot that is `from` or higher and not in the mask: the end of a run. */
static inline uint32_t lp_mask_run_end(const uint64_t *mask, uint32_t words, uint32_t from)
{
    uint64_t wanted = UINT64_MAX << from % 64;
    for (uint32_t word = from / 64; word < words; word++, wanted = UINT64_MAX) {
        if (~mask[word] & wanted)
            return word * 64 + (uint32_t)__builtin_ctzll(~mask[word] & wanted);
    }
    return words * 64;
}

/* The slots in one word. The compiler's own function is slower, unless it may assume a processor
 * that has the instruction. */
static inline uint32_t lp_mask_count_word(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f0f0f0f0f;
    return (uint32_t)(bits * 0x0101010101010101 >> 56);
}

/* Sets `out`, which may be `a` or `b`, to the slots in both. Returns whether there are any. */
static inline bool lp_mask_and(uint64_t *out, const uint64_t *a, const uint64_t *b, uint32_t words)
{
    uint64_t any = 0;
    for (uint32_t word = 0; word < words; word++)
        any |= out[word] = a[word] & b[word];
    return any != 0;
}

/* Adds `more` to `mask`. Returns whether that changed it. */
static inline bool lp_mask_add(uint64_t *mask, const uint64_t *more, uint32_t words)
{
    uint64_t added = 0;
    for (uint32_t word = 0; word < words; word++) {
        added |= more[word] & ~mask[word];
        mask[word] |= more[word];
    }
    return added != 0;
}

/* Turns a mask of free slots into the mask of those at which `width` free slots in a row begin. */
static inline void lp_mask_keep_starts(uint64_t *mask, uint32_t words, uint32_t width)
{
    /* Each pass joins the runs found so far in pairs. */
    for (uint32_t run = 1, shift; run < width; run += shift) {
        shift = run < width - run ? run : width - run;
        shift = shift < 63 ? shift : 63;
        uint64_t above = 0;
        for (uint32_t word = words; word--;) {
            uint64_t here = mask[word];
            mask[word] = here & (here >> shift | above << (64 - shift));
            above = here;
        }
    }
}

#endif

/* Each function takes four words at a time, and then the rest one by one. */
#include "row.h"

#include "processor.h"

typedef uint64_t four __attribute__((vector_size(32), aligned(8), may_alias));

enum {
    PASSES = 4,
    NARROW = 1 << PASSES, /* the widest block that so many passes find */
};

FASTER_WITH("avx2")
static void intersect(uint64_t *row, const uint64_t *a, const uint64_t *b, size_t words)
{
    size_t word = 0;
    for (; word + 4 <= words; word += 4)
        *(four *)&row[word] = *(const four *)&a[word] & *(const four *)&b[word];
    for (; word < words; word++)
        row[word] = a[word] & b[word];
}

void row_intersect(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words)
{
    if (words < 4)
        lp_mask_and(row, a, b, words);
    else
        intersect(row, a, b, words);
}

FASTER_WITH("avx2")
static bool add_common(uint64_t *row, const uint64_t *a, const uint64_t *b, size_t words)
{
    four added = {0};
    size_t word = 0;
    for (; word + 4 <= words; word += 4) {
        four common = *(const four *)&a[word] & *(const four *)&b[word];
        added |= common & ~*(four *)&row[word];
        *(four *)&row[word] |= common;
    }
    uint64_t any = added[0] | added[1] | added[2] | added[3];
    for (; word < words; word++) {
        any |= a[word] & b[word] & ~row[word];
        row[word] |= a[word] & b[word];
    }
    return any != 0;
}

bool row_add_common(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words)
{
    return add_common(row, a, b, words);
}

/* As in lp_mask_keep_starts, each pass joins the runs found so far in pairs. There are always four,
 * of which the last may shift by nothing, so that no branch depends on the width. */
static inline uint64_t shift_of_pass(uint64_t width, uint32_t pass)
{
    uint64_t before = 1U << pass, after = 2U << pass;
    return (width < after ? width : after) - (width < before ? width : before);
}

/* A narrow block lies within a word, or within the word that is made of its upper half and the
 * lower half of the next. */
FASTER_WITH("avx2")
static bool find_narrow_starts(const struct lp_network *network, const uint64_t *free,
                               uint32_t width, uint64_t *starts)
{
    size_t mask_words = network->mask_words, words = network->cores * mask_words, word = 0;
    uint64_t shifts[PASSES];
#pragma GCC unroll 4
    for (uint32_t pass = 0; pass < PASSES; pass++)
        shifts[pass] = shift_of_pass(width, pass);
    four found = {0};
    size_t last = mask_words - 1; /* the next word that ends a core, and has nothing above it */
    for (; word + 4 <= words; word += 4) {
        four here = *(const four *)&free[word];
        four above = {here[1], here[2], here[3], word + 4 < words ? free[word + 4] : 0};
        for (; last < word + 4; last += mask_words)
            above &= (four)((four){0, 1, 2, 3} != last - word);
        four across = here >> 32 | above << 32;
#pragma GCC unroll 4
        for (uint32_t pass = 0; pass < PASSES; pass++) {
            here &= here >> shifts[pass];
            across &= across >> shifts[pass];
        }
        found |= *(four *)&starts[word] = here | across << 32;
    }
    uint64_t any = found[0] | found[1] | found[2] | found[3];
    for (; word < words; word++) {
        uint64_t here = free[word], across = word == last ? 0 : here >> 32 | free[word + 1] << 32;
        last += word == last ? mask_words : 0;
#pragma GCC unroll 4
        for (uint32_t pass = 0; pass < PASSES; pass++) {
            here &= here >> shifts[pass];
            across &= across >> shifts[pass];
        }
        any |= starts[word] = here | across << 32;
    }
    return any != 0;
}

bool row_find_starts(const struct lp_network *network, const uint64_t *free, uint32_t width,
                     uint64_t *starts)
{
    if (width <= NARROW)
        return find_narrow_starts(network, free, width, starts);
    uint32_t words = network->mask_words, row_words = network->cores * words;
    for (uint32_t word = 0; word < row_words; word++)
        starts[word] = width <= network->slots ? free[word] : 0;
    for (uint32_t word = 0; word < row_words && width <= network->slots; word += words)
        lp_mask_keep_starts(&starts[word], words, width);
    return lp_mask_next(starts, row_words, 0) != LP_NO_SLOT;
}

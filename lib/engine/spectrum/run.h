/* A run of slots, as the words of a mask that it touches. */
#pragma once

#include <stdint.h>

struct run {
    uint32_t first_word, last_word;
    uint64_t first_bits, last_bits;
};

static inline struct run make_run(uint32_t first_slot, uint32_t width)
{
    uint32_t last_slot = first_slot + width - 1;
    return (struct run){first_slot / 64, last_slot / 64, UINT64_MAX << first_slot % 64,
                        UINT64_MAX >> (63 - last_slot % 64)};
}

static inline uint64_t run_bits(const struct run *run, uint32_t word)
{
    return (word == run->first_word ? run->first_bits : UINT64_MAX) &
           (word == run->last_word ? run->last_bits : UINT64_MAX);
}

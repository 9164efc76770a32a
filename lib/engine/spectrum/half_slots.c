#include "half_slots.h"

#include <string.h>

#include "alloc.h"
#include "run.h"

enum half {
    LOWER,
    UPPER,
};

/* The slots of one word of a mask whose `half` is free. `at` counts from the start of `free`. */
static uint64_t halves_at(const struct spectrum *spectrum, size_t at, enum half half)
{
    return spectrum->free[at] | (spectrum->free_half[half] ? spectrum->free_half[half][at] : 0);
}

static uint64_t shifted_word(const struct spectrum *spectrum, uint32_t fibre, uint32_t core,
                             uint32_t word)
{
    size_t at = (size_t)(spectrum_mask(spectrum, fibre, core) - spectrum->free) + word;
    uint64_t above = word + 1 < spectrum->words ? halves_at(spectrum, at + 1, LOWER) : 0;
    return halves_at(spectrum, at, UPPER) & (halves_at(spectrum, at, LOWER) >> 1 | above << 63);
}

void half_slots_along(const struct spectrum *spectrum, const struct lp_route *route,
                      bool bidirectional, uint32_t core, uint64_t *mask)
{
    memset(mask, 0xff, spectrum->words * sizeof *mask);
    for (uint32_t back = 0; back <= bidirectional; back++) {
        for (uint32_t hop = 0; hop < route->hops; hop++) {
            for (uint32_t word = 0; word < spectrum->words; word++)
                mask[word] &= shifted_word(spectrum, route->fibres[hop] ^ back, core, word);
        }
    }
}

uint32_t half_slots_find_conflict(const struct spectrum *spectrum, const struct channel *channel)
{
    struct run run = make_run(channel->first_slot, channel->slots + channel->guard_slots);
    for (uint32_t back = 0; back <= channel->bidirectional; back++) {
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            uint32_t fibre = channel->fibres[hop] ^ back;
            for (uint32_t word = run.first_word; word <= run.last_word; word++) {
                if (run_bits(&run, word) & ~shifted_word(spectrum, fibre, channel->core, word))
                    return fibre;
            }
        }
    }
    return NO_INDEX;
}

/* Takes half a slot, or gives it back. A slot counts as used while either half is. */
static void change_half(struct spectrum *spectrum, uint32_t fibre, uint32_t core, uint32_t slot,
                        enum half half, int sign)
{
    size_t at = (size_t)(spectrum_mask(spectrum, fibre, core) - spectrum->free) + slot / 64;
    uint64_t bit = (uint64_t)1 << slot % 64;
    if (!(halves_at(spectrum, at, !half) & bit)) {
        spectrum->free_half[half][at] ^= bit;
        return;
    }
    spectrum->free_half[!half][at] ^= bit;
    spectrum->free[at] ^= bit;
    spectrum->used_slots[fibre] += (uint32_t)sign;
    spectrum->total_used_slots += (uint64_t)(int64_t)sign;
}

void half_slots_change(struct spectrum *spectrum, const struct channel *channel, int sign)
{
    for (enum half half = LOWER; half <= UPPER; half++) {
        if (!spectrum->free_half[half])
            spectrum->free_half[half] = xcalloc(spectrum->size, sizeof(uint64_t));
    }
    for (uint32_t back = 0; back <= channel->bidirectional; back++) {
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            uint32_t fibre = channel->fibres[hop] ^ back;
            change_half(spectrum, fibre, channel->core, channel->first_slot, UPPER, sign);
            change_half(spectrum, fibre, channel->core, channel_end_slot(channel) - 1, LOWER, sign);
        }
    }
}

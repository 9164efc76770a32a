#include "spectrum.h"

#include <stdlib.h>

#include "alloc.h"
#include "half_slots.h"
#include "run.h"

static void flip(uint64_t *mask, const struct run *run)
{
    for (uint32_t word = run->first_word; word <= run->last_word; word++)
        mask[word] ^= run_bits(run, word);
}

bool spectrum_init(struct spectrum *spectrum, const struct graph *graph, struct error *error)
{
    *spectrum = (struct spectrum){
        .cores = graph->cores,
        .words = (graph->slots + 63) / 64,
    };
    size_t words = (size_t)graph->fibre_count * spectrum->cores * spectrum->words;
    if (words * sizeof(uint64_t) > SPECTRUM_MAX_BYTES)
        return fail(error, ERROR_LIMIT,
                    "%u fibres of %u cores and %u slots are more than the limit of 2^33 slots",
                    graph->fibre_count, graph->cores, graph->slots);
    spectrum->size = words;
    spectrum->free = xcalloc(words, sizeof *spectrum->free);
    spectrum->used_slots = xcalloc(graph->fibre_count, sizeof *spectrum->used_slots);
    spectrum->closed_slots = xcalloc(graph->fibre_count, sizeof *spectrum->closed_slots);
    for (uint32_t i = 0; i < graph->fibre_count; i++) {
        const struct lp_fibre *fibre = &graph->fibres[i];
        struct run band = make_run(0, fibre->slots);
        for (uint32_t core = 0; core < fibre->cores; core++)
            flip(spectrum_mask(spectrum, i, core), &band);
        spectrum->total_slots += fibre->cores * fibre->slots;
    }
    return true;
}

void spectrum_free(struct spectrum *spectrum)
{
    free(spectrum->free);
    free(spectrum->free_half[0]);
    free(spectrum->free_half[1]);
    free(spectrum->used_slots);
    free(spectrum->closed_slots);
}

void spectrum_close(struct spectrum *spectrum, uint32_t fibre, uint32_t cores,
                    struct slot_range range)
{
    if (range.first >= range.end)
        return;
    struct run run = make_run(range.first, range.end - range.first);
    for (uint32_t core = 0; core < cores; core++)
        flip(spectrum_mask(spectrum, fibre, core), &run);
    spectrum->used_slots[fibre] += cores * (range.end - range.first);
    spectrum->closed_slots[fibre] += cores * (range.end - range.first);
    spectrum->total_slots -= cores * (range.end - range.first);
}

void spectrum_along(const struct spectrum *spectrum, const struct lp_route *route,
                    bool bidirectional, uint32_t core, uint64_t *mask)
{
    uint32_t words = spectrum->words;
    const uint64_t *so_far = spectrum_mask(spectrum, route->fibres[0], core);
    for (uint32_t hop = 0; hop < route->hops; hop++, so_far = mask) {
        uint32_t fibre = route->fibres[hop];
        lp_mask_and(mask, so_far, spectrum_mask(spectrum, fibre, core), words);
        if (bidirectional)
            lp_mask_and(mask, mask, spectrum_mask(spectrum, lp_reverse_of(fibre), core), words);
    }
}

/* One word of the slots that are free along a route. `words` is that word of fibre 0. */
static inline uint64_t word_along(const uint64_t *words, size_t stride,
                                  const struct lp_route *route, bool bidirectional)
{
    uint64_t bits = UINT64_MAX;
    for (uint32_t hop = 0; hop < route->hops; hop++)
        bits &= words[route->fibres[hop] * stride];
    for (uint32_t hop = 0; bidirectional && hop < route->hops; hop++)
        bits &= words[lp_reverse_of(route->fibres[hop]) * stride];
    return bits;
}

/* The bits of `word` at which `width` set bits in a row begin, within the word. */
static inline uint64_t starts_within(uint64_t word, uint32_t width)
{
    uint32_t run = 1;
    for (; 2 * run <= width; run *= 2)
        word &= word >> run;
    return word & word >> (width - run);
}

uint32_t spectrum_first_fit(const struct spectrum *spectrum, const struct lp_route *route,
                            bool bidirectional, uint32_t core, uint32_t width)
{
    const uint64_t *masks = spectrum_mask(spectrum, 0, core);
    size_t stride = (size_t)spectrum->cores * spectrum->words;
    uint32_t carried = 0; /* the free slots at the top of the word before; fewer than `width` */
    for (uint32_t word = 0; word < spectrum->words; word++) {
        uint64_t bits = word_along(masks + word, stride, route, bidirectional);
        if (bits == UINT64_MAX || carried + (uint32_t)__builtin_ctzll(~bits) >= width)
            return 64 * word - carried;
        uint64_t starts = starts_within(bits, width);
        if (starts)
            return 64 * word + (uint32_t)__builtin_ctzll(starts);
        carried = (uint32_t)__builtin_clzll(~bits);
    }
    return LP_NO_SLOT;
}

/* The loops below take the words of a run in the outer loop, since there is mostly one. */

uint32_t spectrum_find_conflict(const struct spectrum *spectrum, const struct channel *channel)
{
    if (channel->shifted)
        return half_slots_find_conflict(spectrum, channel);
    struct run run = make_run(channel->first_slot, channel->slots + channel->guard_slots);
    const uint64_t *masks = spectrum_mask(spectrum, 0, channel->core);
    size_t stride = (size_t)spectrum->cores * spectrum->words;
    for (uint32_t word = run.first_word; word <= run.last_word; word++) {
        uint64_t bits = run_bits(&run, word);
        for (uint32_t back = 0; back <= channel->bidirectional; back++) {
            for (uint32_t hop = 0; hop < channel->hops; hop++) {
                if (bits & ~masks[(channel->fibres[hop] ^ back) * stride + word])
                    return channel->fibres[hop] ^ back;
            }
        }
    }
    return NO_INDEX;
}

/* `sign` is 1 to reserve and -1 to release. */
static inline void change(struct spectrum *spectrum, const struct channel *channel, int sign)
{
    uint32_t first_slot = channel->first_slot, hops = channel->hops;
    uint32_t width = channel->slots + channel->guard_slots;
    if (channel->shifted) {
        half_slots_change(spectrum, channel, sign);
        first_slot++;
        if (!--width)
            return;
    }
    uint32_t growth = width * (uint32_t)sign, *used_slots = spectrum->used_slots;
    struct run run = make_run(first_slot, width);
    uint64_t *masks = spectrum_mask(spectrum, 0, channel->core);
    size_t stride = (size_t)spectrum->cores * spectrum->words;
    for (uint32_t word = run.first_word; word <= run.last_word; word++, growth = 0) {
        uint64_t bits = run_bits(&run, word);
        for (uint32_t back = 0; back <= channel->bidirectional; back++) {
            for (uint32_t hop = 0; hop < hops; hop++) {
                uint32_t fibre = channel->fibres[hop] ^ back;
                masks[fibre * stride + word] ^= bits;
                used_slots[fibre] += growth;
            }
        }
    }
    spectrum->total_used_slots +=
        (uint64_t)((int64_t)sign * width * (hops << channel->bidirectional));
}

void spectrum_reserve(struct spectrum *spectrum, const struct channel *channel)
{
    change(spectrum, channel, 1);
}

void spectrum_release(struct spectrum *spectrum, const struct channel *channel)
{
    change(spectrum, channel, -1);
}

double spectrum_fragmentation(const struct spectrum *spectrum, uint32_t fibre, uint32_t core,
                              const struct profile *profile)
{
    const uint64_t *mask = spectrum_mask(spectrum, fibre, core);
    uint32_t total = 0, in_lower_bands = 0, largest = 0, start = 0, band = 0;
    uint64_t below = 0; /* the last slot of the word before */
    for (uint32_t word = 0; word <= spectrum->words; word++) {
        uint64_t bits = word < spectrum->words ? mask[word] : 0;
        for (uint64_t edges = bits ^ (bits << 1 | below); edges; edges &= edges - 1) {
            uint32_t bit = (uint32_t)__builtin_ctzll(edges), slot = 64 * word + bit;
            uint32_t block = bits >> bit & 1 ? 0 : slot - start;
            for (; band < profile->band_count && slot > profile->bands[band].slots.end; band++) {
                in_lower_bands += largest;
                largest = 0;
            }
            total += block;
            largest = block > largest ? block : largest;
            start = slot;
        }
        below = bits >> 63;
    }
    return total ? 1 - (double)(in_lower_bands + largest) / total : 0;
}

/* Seeded random numbers that are the same on every machine: the SplitMix64 generator of Steele,
 * Lea and Flood (2014). */
#pragma once

#include <stdint.h>

struct random {
    uint64_t state;
};

/* Scrambles `x`, one to one. */
static inline uint64_t random_mix(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

static inline uint64_t random_next(struct random *random)
{
    return random_mix(random->state += 0x9e3779b97f4a7c15U);
}

/* Returns the generator numbered `stream` among those of `seed`. Its state can seed more. */
static inline struct random random_stream(uint64_t seed, uint64_t stream)
{
    struct random parent = {seed};
    parent.state = random_next(&parent) + stream;
    return (struct random){random_next(&parent)};
}

/* Uniform between 0 and 1, and never either. */
static inline double random_unit(struct random *random)
{
    return ((double)(int64_t)(random_next(random) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform from 0 to `count` - 1. */
static inline uint32_t random_below(struct random *random, uint32_t count)
{
    return (uint32_t)(random_unit(random) * count);
}

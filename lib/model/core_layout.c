#include "core_layout.h"

static void join(uint64_t *adjacent, uint32_t a, uint32_t b)
{
    adjacent[a] |= (uint64_t)1 << b;
    adjacent[b] |= (uint64_t)1 << a;
}

static void join_ring(uint64_t *adjacent, uint32_t first, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        join(adjacent, first + i, first + (i + 1) % count);
}

/* Rings from the outside in, and the centre last, since it meets the most crosstalk and first fit
 * takes the lowest core. */
static void join_hexagon(uint64_t *adjacent, uint32_t cores)
{
    uint32_t outer = cores - 7;
    join_ring(adjacent, 0, outer);
    join_ring(adjacent, outer, 6);
    for (uint32_t i = 0; i < 6; i++) {
        join(adjacent, outer + i, cores - 1);
        for (uint32_t side = 0; outer && side < 3; side++)
            join(adjacent, outer + i, (2 * i + 11 + side) % 12);
    }
}

bool core_layout(const struct profile *profile, uint32_t cores, uint64_t *adjacent,
                 struct error *error)
{
    for (uint32_t core = 0; core < cores; core++)
        adjacent[core] = profile->adjacent[core] & UINT64_MAX >> (64 - cores);
    if (profile->has_adjacency || cores < 2)
        return true;
    if (cores == 7 || cores == 19)
        join_hexagon(adjacent, cores);
    else if (cores <= 4 || cores == 12)
        join_ring(adjacent, 0, cores);
    else
        return fail(error, ERROR_INVALID,
                    "crosstalk knows no layout of %u cores, only of 2, 3, 4, 7, 12 and 19; list "
                    "the adjacent cores in the profile",
                    cores);
    return true;
}

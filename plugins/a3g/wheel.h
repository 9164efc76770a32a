/* A roulette wheel that is spun in constant time, by the guide table of Chen and Asau (1974). */
#pragma once

#include <string.h>

#include <lightpath/plugin.h>

struct wheel {
    uint32_t count;
    double *ends;    /* of each sector, from the start of the first */
    uint32_t *guide; /* the first sector that reaches into each of `count` equal parts */
};

static inline struct wheel wheel_create(struct lp_host *host, uint32_t count)
{
    return (struct wheel){count, host->scratch(host, count, sizeof(double)),
                          host->scratch(host, count + 2, sizeof(uint32_t))};
}

/* Sizes the sectors in proportion to `weights`. */
static inline void wheel_set(struct wheel *wheel, const double *weights)
{
    double total = 0;
    for (uint32_t i = 0; i < wheel->count; i++)
        wheel->ends[i] = total += weights[i];
    /* Each part's guide is the number of sectors that end before it. */
    memset(wheel->guide, 0, (wheel->count + 2) * sizeof *wheel->guide);
    double parts_per_unit = wheel->count / total * (1 + 1e-12);
    for (uint32_t i = 0; i + 1 < wheel->count; i++)
        wheel->guide[(uint32_t)(wheel->ends[i] * parts_per_unit) + 1]++;
    for (uint32_t part = 1; part < wheel->count; part++)
        wheel->guide[part] += wheel->guide[part - 1];
}

/* The sector at `turn`, which is between 0 and 1. */
static inline uint32_t wheel_spin(const struct wheel *wheel, double turn)
{
    double point = turn * wheel->ends[wheel->count - 1];
    uint32_t sector = wheel->guide[(uint32_t)(turn * wheel->count)];
    sector += wheel->ends[sector] < point; /* the usual steps need no branch */
    sector += wheel->ends[sector] < point;
    while (wheel->ends[sector] < point)
        sector++;
    return sector;
}

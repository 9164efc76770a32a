/* What the benchmark's programs share. Each prints one JSON object. */
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

static inline void need(bool condition, const char *otherwise)
{
    if (!condition) {
        fprintf(stderr, "%s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static inline int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Prints the rate of `operations` since `start` and the spread of `seconds`, which it frees. */
static inline void report(double operations, double start, double *seconds, size_t count)
{
    double rate = operations / (clock_seconds() - start);
    qsort(seconds, count, sizeof *seconds, compare_times);
    printf("{\"per_second\": %.0f, \"median_us\": %.2f, \"p99_us\": %.2f, \"most_us\": %.2f}\n",
           rate, 1e6 * seconds[count / 2], 1e6 * seconds[count * 99 / 100],
           1e6 * seconds[count - 1]);
    free(seconds);
}

/* Durations, counted in buckets that are at most one sixteenth wide. A zeroed one is empty. */
#pragma once

#include <stdint.h>

enum {
    HISTOGRAM_STEPS = 16,     /* to each doubling */
    HISTOGRAM_DOUBLINGS = 40, /* from one nanosecond to 18 minutes */
};

struct histogram {
    uint64_t count;
    double seconds; /* their sum */
    uint64_t buckets[HISTOGRAM_STEPS * HISTOGRAM_DOUBLINGS];
};

void histogram_add(struct histogram *histogram, double seconds);
void histogram_merge(struct histogram *histogram, const struct histogram *more);

/* The seconds that a `share` of the durations do not exceed, or NaN if there are none. */
double histogram_quantile(const struct histogram *histogram, double share);

/* How many are in the buckets that end at or below `seconds`. */
uint64_t histogram_count_below(const struct histogram *histogram, double seconds);

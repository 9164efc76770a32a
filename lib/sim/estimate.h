/* A ratio, estimated from independent samples, with its confidence interval. */
#pragma once

#include <stdint.h>

/* A zeroed one has no samples. */
struct estimate {
    double numerator, denominator; /* summed over the samples */
    uint32_t samples;
    double mean, squares; /* of the samples' own ratios, and of their deviations from that mean */
};

/* A sample whose denominator is 0 says nothing, and is left out. */
void estimate_add(struct estimate *estimate, double numerator, double denominator);

/* The ratio of the sums, or NaN. */
double estimate_value(const struct estimate *estimate);

/* Half the width of Student's interval at `confidence`, like 0.95. NaN for under two samples. */
double estimate_half_width(const struct estimate *estimate, double confidence);

struct interval {
    double low, high;
};

/* The interval of a share of `requests`, such as those that were blocked. It is Student's if there
 * were many of them, but also holds for few or none. NaN for under two samples. */
struct interval estimate_share(const struct estimate *estimate, double requests, double confidence);

/* The distance from `value` to the farther end. */
double interval_reach(struct interval interval, double value);

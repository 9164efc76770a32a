#include "histogram.h"

#include <math.h>

#include "alloc.h"

static double bucket_end(size_t bucket)
{
    return ldexp(1 + (double)(bucket % HISTOGRAM_STEPS + 1) / HISTOGRAM_STEPS,
                 (int)(bucket / HISTOGRAM_STEPS)) /
           1e9;
}

void histogram_add(struct histogram *histogram, double seconds)
{
    int exponent;
    double fraction = frexp(seconds > 1e-9 ? seconds * 1e9 : 1, &exponent);
    size_t bucket = (size_t)((exponent - 2 + 2 * fraction) * HISTOGRAM_STEPS);
    size_t last = COUNT_OF(histogram->buckets) - 1;
    histogram->buckets[bucket < last ? bucket : last]++;
    histogram->count++;
    histogram->seconds += seconds;
}

void histogram_merge(struct histogram *histogram, const struct histogram *more)
{
    histogram->count += more->count;
    histogram->seconds += more->seconds;
    for (size_t i = 0; i < COUNT_OF(histogram->buckets); i++)
        histogram->buckets[i] += more->buckets[i];
}

double histogram_quantile(const struct histogram *histogram, double share)
{
    uint64_t seen = 0;
    for (size_t i = 0; i < COUNT_OF(histogram->buckets); i++) {
        seen += histogram->buckets[i];
        if (seen && (double)seen >= share * (double)histogram->count)
            return bucket_end(i);
    }
    return NAN;
}

uint64_t histogram_count_below(const struct histogram *histogram, double seconds)
{
    uint64_t count = 0;
    for (size_t i = 0; i < COUNT_OF(histogram->buckets) && bucket_end(i) <= seconds; i++)
        count += histogram->buckets[i];
    return count;
}

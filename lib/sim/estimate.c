#include "estimate.h"

#include <math.h>

void estimate_add(struct estimate *estimate, double numerator, double denominator)
{
    if (denominator == 0)
        return;
    estimate->numerator += numerator;
    estimate->denominator += denominator;
    double ratio = numerator / denominator, deviation = ratio - estimate->mean;
    estimate->mean += deviation / ++estimate->samples;
    estimate->squares += deviation * (ratio - estimate->mean);
}

double estimate_value(const struct estimate *estimate)
{
    return estimate->samples ? estimate->numerator / estimate->denominator : (double)NAN;
}

/* The chance that Student's t is within sqrt(freedom) tan(angle) of 0. For whole degrees of freedom
 * this is a finite series in the cosine. */
static double student_within(double angle, uint32_t freedom)
{
    double cosine = cos(angle), term = freedom % 2 ? cosine : 1, sum = 0;
    for (uint32_t power = freedom % 2; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine * cosine * (power + 1) / (power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double estimate_half_width(const struct estimate *estimate, double confidence)
{
    if (estimate->samples < 2)
        return NAN;
    uint32_t freedom = estimate->samples - 1;
    double low = 0, high = M_PI_2;
    for (int halving = 0; halving < 48; halving++) {
        double middle = (low + high) / 2;
        *(student_within(middle, freedom) < confidence ? &low : &high) = middle;
    }
    return tan(low) * sqrt(estimate->squares / estimate->samples);
}

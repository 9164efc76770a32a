#include "estimate.h"

#include <math.h>

/* Requests in a burst that a run without blocking may have missed. */
#define UNSEEN_BURST 2.0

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

static double student_quantile(uint32_t freedom, double confidence)
{
    double low = 0, high = M_PI_2;
    for (int halving = 0; halving < 48; halving++) {
        double middle = (low + high) / 2;
        if (student_within(middle, freedom) < confidence)
            low = middle;
        else
            high = middle;
    }
    return tan(low) * sqrt(freedom);
}

static double variance_of_mean(const struct estimate *estimate)
{
    return estimate->squares / (estimate->samples - 1) / estimate->samples;
}

double estimate_half_width(const struct estimate *estimate, double confidence)
{
    if (estimate->samples < 2)
        return NAN;
    return student_quantile(estimate->samples - 1, confidence) * sqrt(variance_of_mean(estimate));
}

/* Wilson and Hilferty's approximation of the gamma distribution, at `deviations` from its middle.
 */
static double gamma_quantile(double shape, double deviations)
{
    return shape > 0 ? shape * pow(fmax(0, 1 - 1 / (9 * shape) + deviations / (3 * sqrt(shape))), 3)
                     : 0;
}

/* Blocked requests come in bursts. So the share is taken for a Poisson count of bursts, whose size
 * follows from the spread of the samples, and gets the interval of such a count. A few bursts say
 * little about their size, so the upper end allows for larger ones than were seen. */
static struct interval rare_interval(double share, double variance, double requests, double t)
{
    double burst = fmax(share > 0 ? variance / share : 0, (1 - share) / requests);
    double bursts = share / burst;
    double larger = burst + UNSEEN_BURST / requests / (1 + bursts / 2);
    return (struct interval){burst * gamma_quantile(bursts, -t),
                             fmin(1, larger * gamma_quantile(share / larger + 1, t))};
}

struct interval estimate_share(const struct estimate *estimate, double requests, double confidence)
{
    if (estimate->samples < 2)
        return (struct interval){NAN, NAN};
    double share = estimate_value(estimate), variance = variance_of_mean(estimate);
    double t = student_quantile(estimate->samples - 1, confidence);
    if (share <= 0.5)
        return rare_interval(share, variance, requests, t);
    struct interval rest = rare_interval(fmax(0, 1 - share), variance, requests, t);
    return (struct interval){1 - rest.high, 1 - rest.low};
}

double interval_reach(struct interval interval, double value)
{
    return fmax(interval.high - value, value - interval.low);
}

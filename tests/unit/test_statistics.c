#include "estimate.h"
#include "histogram.h"
#include "unit.h"

TEST(intervals_match_the_tables_of_students_t)
{
    static const struct {
        uint32_t freedom;
        double confidence, t;
    } table[] = {{1, 0.95, 12.706}, {2, 0.95, 4.303},  {9, 0.95, 2.262},
                 {9, 0.99, 3.250},  {14, 0.95, 2.145}, {1000, 0.95, 1.962}};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        /* One sample of n and the rest 0 have a mean of 1, with a standard error of 1. */
        struct estimate estimate = {0};
        for (uint32_t sample = 0; sample <= table[i].freedom; sample++)
            estimate_add(&estimate, sample ? 0 : table[i].freedom + 1, 1);
        CHECK_EQUAL(estimate_value(&estimate), 1);
        CHECK_NEAR(estimate_half_width(&estimate, table[i].confidence), table[i].t, 0.0005);
    }
}

TEST(quantiles_are_within_a_sixteenth)
{
    static struct histogram histogram;
    for (int us = 1; us <= 1000; us++)
        histogram_add(&histogram, us * 1e-6);
    CHECK_NEAR(histogram_quantile(&histogram, 0.5), 515e-6, 16e-6);
    CHECK_NEAR(histogram_quantile(&histogram, 0.99), 1020e-6, 31e-6);
    CHECK_EQUAL(histogram_count_below(&histogram, 0x1p18 / 1e9), 262);
}

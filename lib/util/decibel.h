/* Between ratios and decibels. */
#pragma once

#include <math.h>

static inline double from_db(double db)
{
    return pow(10, db / 10);
}

static inline double to_db(double ratio)
{
    return 10 * log10(ratio);
}

/* The power attenuation, for each metre, of a loss in dB/km. */
static inline double attenuation_of(double loss_db_km)
{
    return loss_db_km * 1e-3 * M_LN10 / 10;
}

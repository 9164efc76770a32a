#include "nonlinear.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "decibel.h"

/* The fibre, as one channel finds it. */
struct medium {
    double attenuation, effective_m, beta2;
};

static struct medium medium_at(const struct glass *glass, double frequency)
{
    double attenuation = attenuation_of(glass_loss_db_km(glass, frequency));
    return (struct medium){attenuation, -expm1(-attenuation * glass->length_m) / attenuation,
                           glass_beta2(glass, frequency)};
}

/* What a channel in `source` does to one that lies `distance` from it and finds `beta2`. */
static double coupling(const struct medium *source, double beta2, double distance, double baud)
{
    beta2 = fmax(fabs(beta2 + source->beta2) / 2, 1e-33);
    double walk_off = M_PI * M_PI * beta2 * baud / source->attenuation;
    double overlap =
        asinh(walk_off * (distance + baud / 2)) - asinh(walk_off * (distance - baud / 2));
    return (distance == 0 ? 1 : 2) * 16.0 / 27 * overlap * source->effective_m *
           source->effective_m * source->attenuation / (4 * M_PI * beta2);
}

/* In even glass only the distance counts, so one row of couplings serves every channel. */
static void sum_in_even_glass(const double *densities, size_t count, const struct comb *comb,
                              const struct glass *glass, double *sums)
{
    struct medium medium = medium_at(glass, glass->reference_frequency);
    for (size_t apart = 0; apart < count; apart++) {
        double weight = coupling(&medium, medium.beta2, (double)apart * comb->spacing, comb->baud);
        for (size_t i = apart; i < count; i++)
            sums[i] += weight * densities[i - apart];
        for (size_t i = apart; apart && i < count; i++)
            sums[i - apart] += weight * densities[i];
    }
}

static void sum_in_any_glass(const double *densities, const struct carrier *carriers, size_t count,
                             double baud, const struct glass *glass, double *sums)
{
    struct medium *media = xcalloc(count, sizeof *media);
    for (size_t i = 0; i < count; i++)
        media[i] = medium_at(glass, carriers[i].frequency);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++)
            sums[i] +=
                densities[j] * coupling(&media[j], media[i].beta2,
                                        fabs(carriers[j].frequency - carriers[i].frequency), baud);
    }
    free(media);
}

void nonlinear_add(struct carrier *carriers, size_t count, const struct comb *comb,
                   const struct glass *glass)
{
    double *densities = xcalloc(count, sizeof *densities); /* squared */
    double *sums = xcalloc(count, sizeof *sums);
    for (size_t i = 0; i < count; i++)
        densities[i] = pow(carriers[i].signal / comb->baud, 2);
    if (glass_is_even(glass))
        sum_in_even_glass(densities, count, comb, glass, sums);
    else
        sum_in_any_glass(densities, carriers, count, comb->baud, glass, sums);
    for (size_t i = 0; i < count; i++) {
        double gamma = glass_gamma(glass, carriers[i].frequency);
        carriers[i].nli += gamma * gamma * sums[i] * carriers[i].signal;
    }
    free(densities);
    free(sums);
}

/* One amplified span that carries several bands, whose channels exchange power by stimulated Raman
 * scattering: the closed form of Semrau, Killey and Bayvel, Journal of Lightwave Technology 37(9),
 * 2019. The amplifier gives each channel its launch power back. Units are SI.
 *
 * Noise is a share of the signal's power, so the noise of spans simply adds. */
#pragma once

#include <stddef.h>

#include "span_params.h"

struct raman_span {
    double length_m;
    double dispersion, dispersion_slope, gamma; /* at 1550 nm */
    double raman_slope;                         /* of the gain, for each Hz between two channels */
};

/* The two slopes are in ps/nm^2/km and 1/W/km/THz. */
struct raman_span raman_span(double length_m, const struct span_params *params,
                             double dispersion_slope, double raman_slope);

struct raman_channel {
    double frequency, rate, power;
    double attenuation; /* of power, for each m */
    double noise_factor;
};

/* The nonlinear noise that a channel makes is linear in T, the square of two plus the rate at which
 * Raman scattering feeds it, against its attenuation. It is for each W^2 of that channel. */
struct raman_coupling {
    double constant, per_t;
};

/* What `source` does to `victim`, which may be the same, at a gamma of one. */
struct raman_coupling raman_coupling(const struct raman_span *span,
                                     const struct raman_channel *victim,
                                     const struct raman_channel *source);

/* The exponent of the tilt for each Hz, when `power` is launched in all. */
double raman_tilt(const struct raman_span *span, double power, double attenuation);

/* Amplifier noise, for a channel that Raman scattering has multiplied by `gain`. */
double raman_ase(const struct raman_span *span, const struct raman_channel *channel, double gain);

struct raman_noise {
    double gain, ase, nonlinear;
};

/* Sets `noise`, by channel. */
void raman_span_noise(const struct raman_span *span, const struct raman_channel *channels,
                      size_t count, struct raman_noise *noise);

/* The noise of one amplified span, by the closed-form Gaussian-noise model: equations 120 and 123
 * of Poggiolini, arXiv:1209.0394, as GNPy 2.12 reads them. Units are SI.
 *
 * Noise is given as a share of the signal's power, so the noise of spans simply adds. */
#pragma once

#include <stddef.h>

#include "decibel.h"
#include "span_params.h"

struct gn_span {
    double ase;        /* the amplifier's noise density, for each Hz of optical frequency */
    double efficiency; /* of nonlinear interference */
    double walk_off;   /* how fast interference falls with distance in frequency */
    double gamma;      /* at 1550 nm */
};

struct gn_span gn_span(double length_m, const struct span_params *params);

/* Amplifier noise, for a signal of `density` W/Hz. */
static inline double gn_ase(const struct gn_span *span, double frequency, double density)
{
    return span->ase * frequency / density;
}

/* How gamma changes with the frequency of the signal under test. */
struct gn_colour {
    double scale, shift;
};

struct gn_colour gn_colour(double frequency);

/* The nonlinear noise of a signal is this, times the sum over all signals of their density squared
 * times their overlap with it. */
static inline double gn_nonlinearity(const struct gn_span *span, struct gn_colour colour)
{
    double gamma = colour.scale * (span->gamma + colour.shift);
    return span->efficiency * gamma * gamma;
}

/* The integral from the centre of a signal out to an edge. `product` is the signal's symbol rate
 * times the distance to that edge. */
static inline double gn_edge(const struct gn_span *span, double product)
{
    return asinh(span->walk_off * product);
}

/* The overlap of a signal with itself. */
static inline double gn_own_overlap(const struct gn_span *span, double rate)
{
    return 2 * gn_edge(span, rate * rate / 2);
}

/* Its overlap with another, from the gn_edge of that one's two edges. */
static inline double gn_cross_overlap(double near_edge, double far_edge)
{
    return 2 * (far_edge - near_edge);
}

struct gn_signal {
    double frequency, rate, power;
};

struct gn_noise {
    double ase, nonlinear;
};

/* The noise that one span adds to the signal at `index`. */
struct gn_noise gn_span_noise(const struct gn_span *span, const struct gn_signal *signals,
                              size_t count, size_t index);

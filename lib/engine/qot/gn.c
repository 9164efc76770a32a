#include "gn.h"

#include "physics.h"

struct gn_span gn_span(double length_m, const struct span_params *params)
{
    const double *values = params->values;
    double attenuation = attenuation_of(values[SPAN_LOSS_DB_KM]);
    double effective_m = -expm1(-attenuation * length_m) / attenuation;
    double gain = exp(attenuation * length_m) * from_db(values[SPAN_EXTRA_LOSS_DB]);
    double beta2 = values[SPAN_DISPERSION] * 1e-6 * REFERENCE_WAVELENGTH * REFERENCE_WAVELENGTH /
                   (2 * M_PI * LIGHT_SPEED);
    return (struct gn_span){
        .ase = PLANCK * from_db(values[SPAN_NOISE_FIGURE_DB]) * gain,
        .efficiency = 16.0 / 27 * effective_m * effective_m * attenuation / (4 * M_PI * beta2),
        .walk_off = M_PI * M_PI * beta2 / attenuation,
        .gamma = values[SPAN_GAMMA] * 1e-3,
    };
}

struct gn_colour gn_colour(double frequency)
{
    double scale = frequency * REFERENCE_WAVELENGTH / LIGHT_SPEED;
    return (struct gn_colour){scale, 2 * NONLINEAR_INDEX /
                                         (REFERENCE_WAVELENGTH * CORE_RADIUS * CORE_RADIUS) *
                                         log(scale)};
}

struct gn_noise gn_span_noise(const struct gn_span *span, const struct gn_signal *signals,
                              size_t count, size_t index)
{
    const struct gn_signal *own = &signals[index];
    double sum = 0;
    for (const struct gn_signal *other = signals; other < signals + count; other++) {
        double distance = fabs(other->frequency - own->frequency);
        double density = other->power / other->rate;
        sum += density * density *
               (other == own
                    ? gn_own_overlap(span, own->rate)
                    : gn_cross_overlap(gn_edge(span, own->rate * (distance - other->rate / 2)),
                                       gn_edge(span, own->rate * (distance + other->rate / 2))));
    }
    return (struct gn_noise){gn_ase(span, own->frequency, own->power / own->rate),
                             gn_nonlinearity(span, gn_colour(own->frequency)) * sum};
}

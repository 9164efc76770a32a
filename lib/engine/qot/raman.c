#include "raman.h"

#include <math.h>

#include "physics.h"

struct raman_span raman_span(double length_m, const struct span_params *params,
                             double dispersion_slope, double raman_slope)
{
    return (struct raman_span){length_m, params->values[SPAN_DISPERSION] * 1e-6,
                               dispersion_slope * 1e3, params->values[SPAN_GAMMA] * 1e-3,
                               raman_slope * 1e-15};
}

static double beta2_at(const struct raman_span *span, double frequency)
{
    double wavelength = REFERENCE_WAVELENGTH, turn = 2 * M_PI * LIGHT_SPEED;
    double beta2 = -span->dispersion * wavelength * wavelength / turn;
    double beta3 =
        wavelength * wavelength / (turn * turn) *
        (wavelength * wavelength * span->dispersion_slope + 2 * wavelength * span->dispersion);
    return fmax(fabs(beta2 + 2 * M_PI * beta3 * (frequency - LIGHT_SPEED / wavelength)), 1e-33);
}

/* The paper's sum: (T - 1) / 3 of the first term, and (4 - T) / 6 of the second. */
static struct raman_coupling combine(double scale, double first, double second)
{
    return (struct raman_coupling){scale * (2 * second - first) / 3,
                                   scale * (2 * first - second) / 6};
}

struct raman_coupling raman_coupling(const struct raman_span *span,
                                     const struct raman_channel *victim,
                                     const struct raman_channel *source)
{
    double attenuation = source->attenuation, rate = victim->rate;
    double beta2 = beta2_at(span, (victim->frequency + source->frequency) / 2);
    double scale = 1 / (attenuation * attenuation);
    if (victim == source) {
        double y = 1.5 * M_PI * beta2 * rate * rate / attenuation;
        return combine(4.0 / 9 * scale / y, asinh(y), asinh(y / 2));
    }
    double distance = fabs(source->frequency - victim->frequency);
    double z = 2 * M_PI * M_PI * distance * beta2 * rate / attenuation;
    return combine(32.0 / 27 * scale * rate / source->rate / z, atan(z), atan(z / 2));
}

double raman_tilt(const struct raman_span *span, double power, double attenuation)
{
    return power * span->raman_slope * -expm1(-attenuation * span->length_m) / attenuation;
}

double raman_ase(const struct raman_span *span, const struct raman_channel *channel, double gain)
{
    return PLANCK * channel->frequency * channel->rate * channel->noise_factor *
           exp(channel->attenuation * span->length_m) / (gain * channel->power);
}

/* All channels together. The means are weighted by power. */
struct load {
    double power, frequency, attenuation;
};

static struct load sum_load(const struct raman_channel *channels, size_t count)
{
    struct load load = {0};
    for (const struct raman_channel *each = channels; each < channels + count; each++) {
        load.power += each->power;
        load.frequency += each->power * each->frequency;
        load.attenuation += each->power * each->attenuation;
    }
    return (struct load){load.power, load.frequency / load.power, load.attenuation / load.power};
}

static double nonlinear_noise(const struct raman_span *span, const struct raman_channel *channels,
                              size_t count, const struct raman_channel *victim, struct load load)
{
    double sum = 0;
    for (const struct raman_channel *source = channels; source < channels + count; source++) {
        double feed = load.power * span->raman_slope * (load.frequency - source->frequency);
        double root = 2 + feed / source->attenuation;
        struct raman_coupling coupling = raman_coupling(span, victim, source);
        sum += (coupling.constant + coupling.per_t * root * root) * source->power * source->power;
    }
    return span->gamma * span->gamma * sum;
}

void raman_span_noise(const struct raman_span *span, const struct raman_channel *channels,
                      size_t count, struct raman_noise *noise)
{
    struct load load = sum_load(channels, count);
    double tilt = raman_tilt(span, load.power, load.attenuation), tilted = 0;
    for (size_t i = 0; i < count; i++) {
        noise[i].gain = exp(-tilt * (channels[i].frequency - load.frequency));
        tilted += channels[i].power * noise[i].gain;
    }
    for (size_t i = 0; i < count; i++) {
        noise[i].gain *= load.power / tilted;
        noise[i].ase = raman_ase(span, &channels[i], noise[i].gain);
        noise[i].nonlinear = nonlinear_noise(span, channels, count, &channels[i], load);
    }
}

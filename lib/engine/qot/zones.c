#include "zones.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "arena.h"
#include "line.h"
#include "raman.h"

enum {
    /* Nonlinear noise grows with a signal's width, but by this one it has levelled off. */
    PROBE_SLOTS = 16,
    PROBES_IN_ZONE = 3,
    MOST_PROBES = PROBES_IN_ZONE * (MOST_ZONES + 2 * PROFILE_MAX_BANDS),
};

/* For the signals and the places that lie between those of the probes: 0.02 dB. */
static const double ALLOWANCE = 1.0046;

#define SLOT_HZ (SLOT_GHZ * 1e9)

/* A band as one section of a fibre has it. */
struct lit_band {
    struct slot_range slots;
    double attenuation, noise_factor;
    double density; /* against the section's launch power */
};

/* All that the nonlinear noise of a span depends on, but for gamma and the launch power. */
struct loading {
    double dispersion;
    uint64_t band_count;
    struct lit_band bands[PROFILE_MAX_BANDS];
};

/* The nonlinear noise of a signal in a zone: a polynomial in the launch density, times its square.
 */
struct probe {
    uint32_t zone;
    double terms[3];
};

struct probes {
    struct loading loading;
    uint32_t count;
    struct probe items[MOST_PROBES];
};

struct builder {
    const struct profile *profile;
    struct map known; /* probes by loading */
    struct arena memory;
};

static double slot_edge(const struct profile *profile, double slot)
{
    return profile->start_thz * 1e12 + slot * SLOT_HZ;
}

/* A band's value takes the place of the profile's, and a link differs from both by as much. */
static double in_band(double of_band, const struct span_params *params,
                      const struct profile *profile, enum span_value value)
{
    double offset = isnan(of_band) ? 0 : of_band - profile->params.values[value];
    return fmax(params->values[value] + offset, span_fields[value].minimum);
}

static void load_section(const struct profile *profile, const struct link *link, uint32_t slots,
                         const struct span_params *params, struct loading *loading)
{
    memset(loading, 0, sizeof *loading); /* it is compared as bytes */
    loading->dispersion = params->values[SPAN_DISPERSION] * 1e-6;
    for (const struct band *band = profile->bands; band < profile->bands + profile->band_count;
         band++) {
        if (!link_has_band(link, band->name) || band->slots.first >= slots)
            continue;
        double noise_figure = in_band(band->noise_figure_db, params, profile, SPAN_NOISE_FIGURE_DB);
        loading->bands[loading->band_count++] = (struct lit_band){
            {band->slots.first, band->slots.end < slots ? band->slots.end : slots},
            attenuation_of(in_band(band->loss_db_km, params, profile, SPAN_LOSS_DB_KM)),
            from_db(noise_figure + params->values[SPAN_EXTRA_LOSS_DB]),
            from_db(band->launch_offset_db),
        };
    }
}

/* A channel in `band`, at a launch density of one. */
static struct raman_channel channel_at(const struct profile *profile, const struct lit_band *band,
                                       uint32_t first_slot, uint32_t slots)
{
    return (struct raman_channel){slot_edge(profile, first_slot + slots / 2.0), slots * SLOT_HZ,
                                  slots * SLOT_HZ * band->density, band->attenuation,
                                  band->noise_factor};
}

/* The most that Raman scattering can feed a channel: when just those above it are lit. */
static double most_feed(const struct profile *profile, const struct loading *loading,
                        const struct raman_span *span, const struct raman_channel *channel)
{
    double moment = 0;
    for (const struct lit_band *band = loading->bands; band < loading->bands + loading->band_count;
         band++) {
        double near = fmax(slot_edge(profile, band->slots.first) - channel->frequency, 0);
        double far = fmax(slot_edge(profile, band->slots.end) - channel->frequency, 0);
        moment += band->density * (far * far - near * near) / 2;
    }
    return span->raman_slope * moment / channel->attenuation;
}

static void add_source(struct probe *probe, struct raman_coupling coupling, double power,
                       double feed)
{
    double weight = power * power;
    probe->terms[0] += weight * (coupling.constant + 4 * coupling.per_t);
    probe->terms[1] += weight * 4 * coupling.per_t * feed;
    probe->terms[2] += weight * coupling.per_t * feed * feed;
}

/* Each other slot holds a signal of its own, since narrow neighbours do the most harm. */
static struct probe make_probe(const struct profile *profile, const struct loading *loading,
                               const struct raman_span *span, const struct lit_band *own,
                               struct slot_range slots)
{
    struct probe probe = {0};
    struct raman_channel victim = channel_at(profile, own, slots.first, slots.end - slots.first);
    add_source(&probe, raman_coupling(span, &victim, &victim), victim.power,
               most_feed(profile, loading, span, &victim));
    for (const struct lit_band *band = loading->bands; band < loading->bands + loading->band_count;
         band++) {
        for (uint32_t slot = band->slots.first; slot < band->slots.end; slot++) {
            if (slot >= slots.first && slot < slots.end)
                continue;
            struct raman_channel source = channel_at(profile, band, slot, 1);
            add_source(&probe, raman_coupling(span, &victim, &source), source.power,
                       most_feed(profile, loading, span, &source));
        }
    }
    return probe;
}

/* The slots of a probe that is centred as near to `centre` as its band allows. */
static struct slot_range probe_slots(const struct lit_band *band, uint32_t centre)
{
    struct slot_range slots = band->slots;
    if (slots.end - slots.first <= PROBE_SLOTS)
        return slots;
    if (centre > slots.first + PROBE_SLOTS / 2)
        slots.first = centre + PROBE_SLOTS / 2 < slots.end ? centre - PROBE_SLOTS / 2
                                                           : slots.end - PROBE_SLOTS;
    return (struct slot_range){slots.first, slots.first + PROBE_SLOTS};
}

static const struct probes *find_probes(struct builder *builder, const struct loading *loading,
                                        const struct raman_span *span)
{
    const union map_value *known = map_find(&builder->known, loading, sizeof *loading);
    if (known)
        return known->pointer;
    struct probes *probes = arena_alloc(&builder->memory, sizeof *probes);
    memcpy(&probes->loading, loading, sizeof *loading);
    probes->count = 0;
    for (const struct lit_band *band = loading->bands; band < loading->bands + loading->band_count;
         band++) {
        for (uint32_t zone = band->slots.first / ZONE_SLOTS; zone * ZONE_SLOTS < band->slots.end;
             zone++) {
            for (uint32_t i = 0; i < PROBES_IN_ZONE; i++) {
                uint32_t centre = zone * ZONE_SLOTS + i * ZONE_SLOTS / (PROBES_IN_ZONE - 1);
                struct probe *probe = &probes->items[probes->count++];
                *probe =
                    make_probe(builder->profile, loading, span, band, probe_slots(band, centre));
                probe->zone = zone;
            }
        }
    }
    map_add(&builder->known, &probes->loading, sizeof *loading)->pointer = probes;
    return probes;
}

/* The Raman gain at `frequency` when all slots below `end` are lit. */
static double gain_under(const struct profile *profile, const struct loading *loading,
                         const struct raman_span *span, double density, double frequency,
                         uint32_t end)
{
    const struct lit_band *last = loading->bands + loading->band_count, *band;
    double power = 0, attenuation = HUGE_VAL, tilted = 0;
    for (band = loading->bands; band < last && band->slots.first < end; band++) {
        power +=
            density * band->density * SLOT_HZ * (fmin(band->slots.end, end) - band->slots.first);
        attenuation = fmin(attenuation, band->attenuation);
    }
    double tilt = raman_tilt(span, power, attenuation);
    if (tilt == 0)
        return 1;
    for (band = loading->bands; band < last && band->slots.first < end; band++) {
        double low = slot_edge(profile, band->slots.first);
        double width = slot_edge(profile, fmin(band->slots.end, end)) - low;
        tilted +=
            density * band->density * exp(tilt * (frequency - low)) * -expm1(-tilt * width) / tilt;
    }
    return power / tilted;
}

/* Of a signal at the upper edge of `slot`. The channels just above it drain it a little too, since
 * they feed those below. */
static double worst_ase(const struct profile *profile, const struct loading *loading,
                        const struct raman_span *span, double density, const struct lit_band *band,
                        uint32_t slot)
{
    struct raman_channel channel = channel_at(profile, band, slot, 1);
    channel.frequency = slot_edge(profile, slot + 1);
    channel.power *= density;
    double least = 1;
    for (uint32_t end = slot + 1; end < profile->slots + ZONE_SLOTS; end += ZONE_SLOTS) {
        double gain = gain_under(profile, loading, span, density, channel.frequency, end);
        if (gain > least)
            break;
        least = gain;
    }
    return raman_ase(span, &channel, least);
}

static double launch_density(const struct profile *profile, const struct loading *loading,
                             double span_m, const struct span_params *params)
{
    struct lit_range lit = {
        .top = slot_edge(profile, loading->bands[loading->band_count - 1].slots.end)};
    for (uint32_t i = 0; i < loading->band_count; i++)
        lit.width += (loading->bands[i].slots.end - loading->bands[i].slots.first) * SLOT_HZ;
    struct gn_span span = gn_span(span_m, params);
    return line_launch_density(&span, params, lit);
}

static void add_section(struct builder *builder, const struct link *link, uint32_t slots,
                        const struct section *section, struct gn_noise *parts)
{
    const struct profile *profile = builder->profile;
    struct span_params params = span_params_over(&section->params, &profile->params);
    struct loading loading;
    load_section(profile, link, slots, &params, &loading);
    if (!loading.band_count)
        return;
    double spans = span_count(section->length_m, &params);
    const struct raman_span span = raman_span(section->length_m / spans, &params,
                                              profile->dispersion_slope, profile->raman_slope);
    double density = launch_density(profile, &loading, span.length_m, &params);

    struct gn_noise worst[MOST_ZONES] = {0};
    const struct probes *probes = find_probes(builder, &loading, &span);
    for (const struct probe *probe = probes->items; probe < probes->items + probes->count;
         probe++) {
        const double *terms = probe->terms;
        double sum = terms[0] + density * (terms[1] + density * terms[2]);
        worst[probe->zone].nonlinear =
            fmax(worst[probe->zone].nonlinear, pow(span.gamma * density, 2) * sum);
    }
    for (const struct lit_band *band = loading.bands; band < loading.bands + loading.band_count;
         band++) {
        for (uint32_t zone = band->slots.first / ZONE_SLOTS; zone * ZONE_SLOTS < band->slots.end;
             zone++) {
            uint32_t top = (uint32_t)fmin((zone + 1) * ZONE_SLOTS, band->slots.end) - 1;
            worst[zone].ase =
                fmax(worst[zone].ase, worst_ase(profile, &loading, &span, density, band, top));
        }
    }
    for (uint32_t zone = 0; zone * ZONE_SLOTS < slots; zone++) {
        parts[zone].ase += spans * ALLOWANCE * worst[zone].ase;
        parts[zone].nonlinear += spans * ALLOWANCE * worst[zone].nonlinear;
    }
}

struct zones *zones_create(const struct network *network, const struct graph *graph,
                           const struct profile *profile)
{
    struct zones *zones = xmalloc(sizeof *zones);
    zones->count = (profile->slots + ZONE_SLOTS - 1) / ZONE_SLOTS;
    size_t size = (size_t)graph->fibre_count * zones->count;
    zones->noise = xcalloc(size, sizeof *zones->noise);
    zones->parts = xcalloc(size, sizeof *zones->parts);
    struct builder builder = {.profile = profile};
    for (uint32_t index = 0; index < graph->fibre_count; index++) {
        const struct fibre *fibre = network_fibre(network, index);
        for (uint32_t i = 0; i < fibre_section_count(fibre); i++) {
            struct section section = fibre_section(fibre, i);
            add_section(&builder, &network->links[lp_link_of(index)], graph->fibres[index].slots,
                        &section, &zones->parts[(size_t)index * zones->count]);
        }
    }
    double roadm_noise = from_db(-profile->roadm_snr_db);
    for (size_t i = 0; i < size; i++) {
        double noise = zones->parts[i].ase + zones->parts[i].nonlinear;
        zones->noise[i] = noise > 0 ? noise + roadm_noise : HUGE_VAL;
    }
    map_clear(&builder.known);
    arena_free(&builder.memory);
    return zones;
}

void zones_destroy(struct zones *zones)
{
    if (!zones)
        return;
    free(zones->noise);
    free(zones->parts);
    free(zones);
}

#include "light.h"

#include <stdlib.h>

#include "alloc.h"
#include "decibel.h"
#include "nonlinear.h"

void light_begin(struct light *light, const struct comb *comb, double low, double high, double dbm)
{
    size_t size = comb_size(comb);
    *light = (struct light){*comb, .carriers = xcalloc(size, sizeof *light->carriers)};
    double power = from_db(dbm - 30);
    for (size_t k = 1; k <= size; k++) {
        double frequency = comb->f_min + (double)k * comb->spacing;
        if (frequency - comb->spacing / 2 >= low && frequency + comb->spacing / 2 <= high)
            light->carriers[light->count++] = (struct carrier){frequency, .signal = power};
    }
}

void light_free(struct light *light)
{
    free(light->carriers);
}

static void scale(struct carrier *carrier, double factor)
{
    carrier->signal *= factor;
    carrier->ase *= factor;
    carrier->nli *= factor;
}

static void scale_all(struct light *light, double db)
{
    double factor = from_db(db);
    for (size_t i = 0; i < light->count; i++)
        scale(&light->carriers[i], factor);
}

static void pass_fibre(struct light *light, const struct glass *glass)
{
    scale_all(light, -glass->att_in - glass->con_in);
    nonlinear_add(light->carriers, light->count, &light->comb, glass);
    double through = 0, dispersion = 0;
    for (size_t i = 0; i < light->count; i++) {
        struct carrier *carrier = &light->carriers[i];
        if (i == 0 || !glass_is_even(glass)) {
            through =
                from_db(-glass_loss_db_km(glass, carrier->frequency) * glass->length_m / 1000);
            dispersion = glass_dispersion_ps_nm(glass, carrier->frequency);
        }
        scale(carrier, through);
        carrier->cd_ps_nm += dispersion;
    }
    scale_all(light, -glass->lumped_db - glass->con_out);
    light->pmd_squared += pow(glass->pmd_coefficient * 1e12, 2) * glass->length_m;
}

/* What the gain of one channel is made of, in dB. */
struct gain_part {
    double tilt_curve, deviation;
};

/* By least squares, for each Hz. */
static double slope_of_curve(const struct light *light, const struct gain_part *parts)
{
    double middle = (double)(light->count - 1) / 2, moment = 0, spread = 0;
    for (size_t i = 0; i < light->count; i++) {
        moment += ((double)i - middle) * parts[i].tilt_curve;
        spread += ((double)i - middle) * ((double)i - middle);
    }
    return spread > 0 ? moment / spread / light->comb.spacing : 0;
}

/* Sets each deviation to the ripple and the tilt, so that their mean power gain is one. Returns how
 * far they lie apart. */
static double shape_gain(const struct light *light, const struct amplifier *amplifier,
                         struct gain_part *parts)
{
    const struct amplifier_type *type = &amplifier->type;
    for (size_t i = 0; i < light->count; i++)
        parts[i].tilt_curve =
            amplifier_table_at(type, type->dynamic_gain_tilt, light->carriers[i].frequency);
    double slope = slope_of_curve(light, parts) * (type->f_max - type->f_min);
    double tilt = fabs(slope) > 1e-9 ? -amplifier->tilt / slope : 0;

    double sum = 0, least = HUGE_VAL, most = -HUGE_VAL;
    for (size_t i = 0; i < light->count; i++) {
        parts[i].deviation =
            tilt * parts[i].tilt_curve +
            amplifier_table_at(type, type->gain_ripple, light->carriers[i].frequency);
        sum += from_db(parts[i].deviation);
        least = fmin(least, parts[i].deviation);
        most = fmax(most, parts[i].deviation);
    }
    double mean = to_db(sum / (double)light->count);
    for (size_t i = 0; i < light->count; i++)
        parts[i].deviation -= mean;
    return most - least;
}

/* The amplifier holds the gain of all channels together, by moving along its tilt curve. This finds
 * how far by Newton's method. */
static void hold_total_gain(const struct light *light, struct gain_part *parts)
{
    for (int round = 0; round < 4; round++) {
        double before = 0, after = 0, moment = 0;
        for (size_t i = 0; i < light->count; i++) {
            double power = carrier_power(&light->carriers[i]), gain = from_db(parts[i].deviation);
            before += power;
            after += power * gain;
            moment += power * gain * parts[i].tilt_curve;
        }
        double step = fabs(moment) > 1e-9 * after ? -to_db(after / before) * after / moment : 0;
        for (size_t i = 0; i < light->count; i++)
            parts[i].deviation += step * parts[i].tilt_curve;
    }
}

/* By channel, for the caller to free; NULL if the gain is flat. */
static struct gain_part *find_gain_parts(const struct light *light,
                                         const struct amplifier *amplifier)
{
    if (amplifier->tilt == 0 && amplifier->type.gain_ripple.count < 2)
        return NULL;
    struct gain_part *parts = xcalloc(light->count, sizeof *parts);
    if (shape_gain(light, amplifier, parts) > 0.05)
        hold_total_gain(light, parts);
    return parts;
}

static struct operating_point pass_amplifier(struct light *light, const struct amplifier *amplifier)
{
    const struct amplifier_type *type = &amplifier->type;
    double total = 0;
    for (size_t i = 0; i < light->count; i++)
        total += carrier_power(&light->carriers[i]);
    struct operating_point point = {.input_dbm = to_db(total) + 30};
    point.gain = fmin(amplifier->gain, type->p_max - point.input_dbm); /* saturation */
    point.noise_figure = amplifier_noise_figure(
        type, point.gain,
        point.input_dbm + to_db(50e9 / (light->comb.spacing * (double)light->count)));

    struct gain_part *parts = find_gain_parts(light, amplifier);
    double noise = PLANCK * light->comb.baud * from_db(point.noise_figure);
    for (size_t i = 0; i < light->count; i++) {
        struct carrier *carrier = &light->carriers[i];
        double ripple = amplifier_table_at(type, type->nf_ripple, carrier->frequency);
        carrier->ase += noise * carrier->frequency * (ripple == 0 ? 1 : from_db(ripple));
        if (parts)
            scale(carrier, from_db(parts[i].deviation));
    }
    free(parts);
    scale_all(light, point.gain - amplifier->out_voa);
    light->pmd_squared += pow(type->pmd_s * 1e12, 2);
    light->pdl_squared += pow(type->pdl_db, 2);
    return point;
}

struct operating_point light_pass(struct light *light, const struct element *element)
{
    if (element->kind == ELEMENT_AMPLIFIER && light->count)
        return pass_amplifier(light, &element->amplifier);
    if (element->kind == ELEMENT_FIBRE)
        pass_fibre(light, &element->glass);
    if (element->kind == ELEMENT_FUSED)
        scale_all(light, -element->loss_db);
    return (struct operating_point){NAN, NAN, NAN};
}

void light_cross(struct light *light, const struct crossing *crossing,
                 const struct power_target *target)
{
    const struct comb *comb = &light->comb;
    double most = HUGE_VAL, pmd_s = 0, pdl_db = 0, through = 1, noise = 0;
    if (target)
        most = from_db(power_target_dbm(*target, comb->baud, comb->spacing) + comb->offset_db - 30);
    const struct crossing_range *range = NULL;
    for (struct carrier *each = light->carriers; each < light->carriers + light->count; each++) {
        const struct crossing_range *last = range;
        range = crossing_at(crossing, each->frequency);
        if (!range) {
            each->roadm_noise = HUGE_VAL;
            continue;
        }
        if (range != last) {
            through = from_db(-range->loss_db);
            noise = osnr_to_noise(range->osnr_db, comb->baud / 1e9);
            pmd_s = fmax(pmd_s, range->pmd_s);
            pdl_db = fmax(pdl_db, range->pdl_db);
        }
        scale(each, fmin(through, most / carrier_power(each)));
        each->roadm_noise += noise;
    }
    light->pmd_squared += pow(pmd_s * 1e12, 2);
    light->pdl_squared += pow(pdl_db, 2);
}

double light_noise(const struct light *light)
{
    double worst = light->count ? 0 : HUGE_VAL;
    for (size_t i = 0; i < light->count; i++) {
        double noise = carrier_noise(&light->carriers[i]);
        worst = isnan(noise) ? HUGE_VAL : fmax(worst, noise); /* NaN once no signal is left */
    }
    return worst;
}

struct distortion light_distortion(const struct light *light)
{
    struct distortion distortion = {{0, 0}, light->pmd_squared, light->pdl_squared};
    for (size_t i = 0; i < light->count; i++) {
        double cd = light->carriers[i].cd_ps_nm;
        distortion.cd_ps_nm[0] = i ? fmin(distortion.cd_ps_nm[0], cd) : cd;
        distortion.cd_ps_nm[1] = i ? fmax(distortion.cd_ps_nm[1], cd) : cd;
    }
    return distortion;
}

static void show(const struct journey *journey, const struct light *light,
                 const struct roadm *roadm, const struct element *element,
                 struct operating_point point)
{
    if (journey->observe)
        journey->observe(journey->context, light, roadm, element, point);
}

/* From the chain `in` to the chain `out`. NULL stands for a transceiver. */
static void cross_node(struct light *light, const struct journey *journey, uint32_t node,
                       const struct chain *in, const struct chain *out)
{
    const struct roadm *roadm = &journey->plant->roadms[node];
    light_cross(light, plant_crossing(roadm, in, out), out ? &out->target : NULL);
    show(journey, light, roadm, NULL, (struct operating_point){NAN, NAN, NAN});
}

void light_send(struct light *light, const struct comb *comb, const struct journey *journey)
{
    const struct plant *plant = journey->plant;
    double low = 0, high = HUGE_VAL;
    for (uint32_t step = 0; step < journey->route.hops; step++)
        chain_narrow_band(&plant->chains[route_fibre_at(&journey->route, step, journey->back)],
                          &low, &high);
    light_begin(light, comb, low, high, plant->equipment->tx_power_dbm);

    const struct chain *before = NULL;
    uint32_t end = 0;
    for (uint32_t step = 0; step < journey->route.hops; step++) {
        uint32_t fibre = route_fibre_at(&journey->route, step, journey->back);
        const uint32_t *ends = journey->network->links[lp_link_of(fibre)].ends;
        const struct chain *chain = &plant->chains[fibre];
        cross_node(light, journey, ends[fibre % 2], before, chain);
        for (size_t i = 0; i < chain->count; i++)
            show(journey, light, NULL, &chain->elements[i], light_pass(light, &chain->elements[i]));
        before = chain;
        end = ends[1 - fibre % 2];
    }
    cross_node(light, journey, end, before, NULL);
}

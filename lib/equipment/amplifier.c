#include "amplifier.h"

#include "alloc.h"
#include "decibel.h"
#include "text.h"

static const char *const model_names[] = {
    [AMPLIFIER_VARIABLE_GAIN] = "variable_gain",
    [AMPLIFIER_FIXED_GAIN] = "fixed_gain",
    [AMPLIFIER_ADVANCED] = "advanced_model",
    [AMPLIFIER_OPENROADM] = "openroadm",
    [AMPLIFIER_OPENROADM_PREAMP] = "openroadm_preamp",
    [AMPLIFIER_OPENROADM_BOOSTER] = "openroadm_booster",
    [AMPLIFIER_DUAL_STAGE] = "dual_stage",
    [AMPLIFIER_MULTI_BAND] = "multi_band",
    NULL,
};

/* How the gain of erbium tilts when it changes: the curve that GNPy assumes, at 49 points. */
static const double usual_gain_tilt[] = {
    1.000, 1.035, 1.070, 1.107, 1.146, 1.185, 1.224, 1.254, 1.273, 1.291, 1.314, 1.341, 1.373,
    1.413, 1.442, 1.458, 1.472, 1.486, 1.500, 1.515, 1.532, 1.552, 1.576, 1.610, 1.659, 1.698,
    1.717, 1.733, 1.749, 1.766, 1.783, 1.799, 1.817, 1.839, 1.868, 1.909, 1.955, 2.007, 2.061,
    2.127, 2.226, 2.329, 2.420, 2.503, 2.572, 2.632, 2.669, 2.695, 2.715};

/* The least loss between the two coils of a variable-gain amplifier. */
static const double INTERSTAGE_DB = 5;

const char *amplifier_configuration_file(const json_t *entry, const char **key)
{
    const char *model = key_text_or(entry, "type_def", "variable_gain");
    *key = text_same(model, "advanced_model") ? "advanced_config_from_json"
                                              : "default_config_from_json";
    if (!text_is_among(model, "advanced_model variable_gain fixed_gain"))
        return NULL;
    return key_text_or(entry, *key, NULL);
}

static bool read_band(const json_t *object, struct amplifier_type *type, struct error *error)
{
    const struct number_key keys[] = {
        {"f_min", 150e12, 250e12, .value = &type->f_min},
        {"f_max", 150e12, 250e12, .value = &type->f_max},
        {0},
    };
    return key_read_numbers(object, keys, error) &&
           (type->f_min < type->f_max ||
            fail(error, ERROR_INVALID, "\"f_min\" must be below \"f_max\""));
}

static bool read_limits(const json_t *object, bool required, struct amplifier_type *type,
                        struct error *error)
{
    const struct number_key keys[] = {
        {"gain_min", -20, 100, &type->gain_min, required},
        {"gain_flatmax", -20, 100, &type->gain_flatmax, required},
        {"p_max", -20, 60, &type->p_max, required},
        {"pmd", 0, 1e-9, .value = &type->pmd_s},
        {"pdl", 0, 30, .value = &type->pdl_db},
        {0},
    };
    return key_read_numbers(object, keys, error) && read_band(object, type, error) &&
           key_read_flag(object, "out_voa_auto", &type->out_voa_auto, error);
}

bool amplifier_read_limits(const json_t *params, struct amplifier_type *type, struct error *error)
{
    return read_limits(params, false, type, error);
}

/* The YANG form lists objects, which say their place. */
static bool read_polynomial(const json_t *object, const char *key, struct arena *arena,
                            struct amplifier_type *type, struct error *error)
{
    if (!key_read_list(object, &(struct number_key){key, -1e6, 1e6, .required = true}, key, arena,
                       &type->polynomial, error))
        return false;
    for (size_t i = 0; i < type->polynomial.count; i++) {
        const json_t *order = key_value(json_array_get(key_value(object, key), i), "coef_order");
        if (json_is_number(order) && json_number_value(order) != (double)i)
            return fail(error, ERROR_INVALID, "\"%s\" must be listed by \"coef_order\"", key);
    }
    return true;
}

static bool read_tables(const json_t *file, struct arena *arena, struct amplifier_type *type,
                        struct error *error)
{
    return read_band(file, type, error) &&
           key_read_list(file, &(struct number_key){"nf_ripple", -20, .most = 20}, NULL, arena,
                         &type->nf_ripple, error) &&
           key_read_list(file, &(struct number_key){"gain_ripple", -20, .most = 20}, NULL, arena,
                         &type->gain_ripple, error) &&
           key_read_list(file, &(struct number_key){"dgt", -100, .most = 100}, NULL, arena,
                         &type->dynamic_gain_tilt, error) &&
           (type->model != AMPLIFIER_ADVANCED ||
            read_polynomial(file, "nf_fit_coeff", arena, type, error));
}

static bool read_configuration(const json_t *entry, struct arena *arena,
                               struct amplifier_type *type, struct error *error)
{
    const char *key, *name = amplifier_configuration_file(entry, &key);
    const json_t *file = key_value(entry, AMPLIFIER_CONFIGURATION);
    if (!name)
        return type->model != AMPLIFIER_ADVANCED || key_is_missing(key, error);
    if (!file) {
        type->missing_file = name;
        return true;
    }
    return read_tables(file, arena, type, error) || fail_in(error, "%.200s", name);
}

/* Two coils with an attenuator between them, whose noise figure is nf_min at the highest gain and
 * nf_max at the lowest. */
static bool fit_coils(const json_t *entry, struct amplifier_type *type, struct error *error)
{
    double nf_min = 0, nf_max = 0;
    const struct number_key keys[] = {
        {"nf_min", -10, 40, &nf_min, true},
        {"nf_max", -10, 40, &nf_max, true},
        {0},
    };
    if (!key_read_numbers(entry, keys, error))
        return false;
    if (type->gain_min >= type->gain_flatmax)
        return fail(error, ERROR_INVALID, "\"gain_min\" must be below \"gain_flatmax\"");
    double at_most_gain = from_db(INTERSTAGE_DB - type->gain_flatmax);
    double at_least_gain = from_db(INTERSTAGE_DB + type->gain_flatmax - 2 * type->gain_min);
    type->coil_noise[1] = (from_db(nf_max) - from_db(nf_min)) / (at_least_gain - at_most_gain);
    type->coil_noise[0] = from_db(nf_min) - type->coil_noise[1] * at_most_gain;
    return (type->coil_noise[0] > 0 && type->coil_noise[1] >= 0) ||
           fail(error, ERROR_INVALID,
                "no amplifier has an \"nf_min\" of %g and an \"nf_max\" of %g dB over these gains",
                nf_min, nf_max);
}

static bool read_noise(const json_t *entry, struct arena *arena, struct amplifier_type *type,
                       struct error *error)
{
    switch (type->model) {
    case AMPLIFIER_VARIABLE_GAIN:
        return fit_coils(entry, type, error);
    case AMPLIFIER_FIXED_GAIN:
        return key_read_numbers(
            entry, (struct number_key[]){{"nf0", -20, 40, &type->nf0, true}, {0}}, error);
    case AMPLIFIER_OPENROADM:
        return read_polynomial(entry, "nf_coef", arena, type, error);
    case AMPLIFIER_DUAL_STAGE:
        return key_value(entry, "gain_min") || key_is_missing("gain_min", error);
    case AMPLIFIER_MULTI_BAND:
        return key_read_array(entry, "amplifiers", &type->members, error);
    default:
        return true;
    }
}

bool amplifier_read_type(const json_t *entry, struct arena *arena, struct amplifier_type *type,
                         struct error *error)
{
    *type = (struct amplifier_type){
        .f_min = 191.275e12,
        .f_max = 196.125e12,
        .dynamic_gain_tilt = {usual_gain_tilt, COUNT_OF(usual_gain_tilt)},
    };
    const char *model_name = "variable_gain";
    unsigned model;
    if (!key_read_text(entry, "type_variety", &type->name, error) ||
        !(type->name || key_is_missing("type_variety", error)) ||
        !key_read_text(entry, "type_def", &model_name, error) ||
        !text_choose(model_name, "\"type_def\"", model_names, &model, error))
        return false;
    type->model = model;
    return read_configuration(entry, arena, type, error) &&
           read_limits(entry, model < AMPLIFIER_DUAL_STAGE, type, error) &&
           key_read_flag(entry, "raman", &type->raman, error) &&
           key_read_flag(entry, "allowed_for_design", &type->allowed_for_design, error) &&
           read_noise(entry, arena, type, error);
}

bool amplifier_join_stages(struct amplifier_type *type, const struct amplifier_type *first,
                           const struct amplifier_type *second, struct error *error)
{
    if (first->model >= AMPLIFIER_DUAL_STAGE || second->model >= AMPLIFIER_DUAL_STAGE)
        return fail(error, ERROR_INVALID,
                    "\"preamp_variety\" and \"booster_variety\" must each have a single stage");
    type->stages[0] = first;
    type->stages[1] = second;
    type->p_max = second->p_max;
    type->gain_flatmax = first->gain_flatmax + second->gain_flatmax;
    type->missing_file = first->missing_file ? first->missing_file : second->missing_file;
    return true;
}

static double polynomial_at(struct numbers coefficients, double x)
{
    double sum = 0;
    for (size_t i = 0; i < coefficients.count; i++)
        sum = sum * x + coefficients.items[i];
    return sum;
}

/* OpenROADM gives the OSNR after the amplifier. 58 dB is that of 0 dBm against one photon's noise
 * in 0.1 nm. */
static double noise_figure_from_osnr(double osnr_db, double input_dbm)
{
    return input_dbm + 58 - osnr_db;
}

static double unpadded_noise_figure(const struct amplifier_type *type, double gain,
                                    double input_dbm)
{
    double below_most = fmax(type->gain_flatmax - gain, 0);
    switch (type->model) {
    case AMPLIFIER_VARIABLE_GAIN:
        return to_db(type->coil_noise[0] +
                     type->coil_noise[1] / from_db(gain - below_most - INTERSTAGE_DB));
    case AMPLIFIER_FIXED_GAIN:
        return type->nf0;
    case AMPLIFIER_ADVANCED:
        return polynomial_at(type->polynomial, -below_most);
    case AMPLIFIER_OPENROADM:
        return noise_figure_from_osnr(polynomial_at(type->polynomial, input_dbm), input_dbm);
    case AMPLIFIER_OPENROADM_PREAMP:
        return noise_figure_from_osnr(fmin((4 * input_dbm + 275) / 7, 33), input_dbm);
    default:
        return -HUGE_VAL; /* OpenROADM counts its booster's noise in the preamplifier's */
    }
}

/* Below its least gain, an amplifier has an attenuator before it. */
static double stage_noise_figure(const struct amplifier_type *type, double gain, double input_dbm)
{
    double pad = fmax(type->gain_min - gain, 0);
    return unpadded_noise_figure(type, gain + pad, input_dbm) + pad;
}

double amplifier_noise_figure(const struct amplifier_type *type, double gain, double input_dbm)
{
    if (type->model != AMPLIFIER_DUAL_STAGE)
        return stage_noise_figure(type, gain, input_dbm);
    double first_gain = type->stages[0]->gain_flatmax;
    double first = stage_noise_figure(type->stages[0], first_gain, input_dbm);
    double second = stage_noise_figure(type->stages[1], gain - first_gain, input_dbm);
    return to_db(from_db(first) + from_db(second - first_gain));
}

double amplifier_table_at(const struct amplifier_type *type, struct numbers table, double frequency)
{
    if (table.count < 2)
        return table.count ? table.items[0] : 0;
    double share = (frequency - type->f_min) / (type->f_max - type->f_min);
    double place = fmin(fmax(share, 0), 1) * (double)(table.count - 1);
    size_t below = (size_t)fmin(place, (double)(table.count - 2));
    return table.items[below] +
           (table.items[below + 1] - table.items[below]) * (place - (double)below);
}

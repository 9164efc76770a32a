#include "glass.h"

#include <math.h>

#include "text.h"

static double value_at(const struct by_frequency *table, double frequency)
{
    const double *at = table->frequencies.items, *values = table->values.items;
    size_t count = table->values.count, above = 1;
    if (count == 1 || frequency <= at[0])
        return values[0];
    while (above < count && at[above] < frequency)
        above++;
    if (above == count)
        return values[count - 1];
    double share = (frequency - at[above - 1]) / (at[above] - at[above - 1]);
    return values[above - 1] + share * (values[above] - values[above - 1]);
}

static bool sort_table(struct by_frequency *table, struct error *error)
{
    double *at = (double *)table->frequencies.items, *values = (double *)table->values.items;
    size_t count = table->values.count;
    if (count != table->frequencies.count)
        return fail(error, ERROR_INVALID, "it has %zu values for %zu frequencies", count,
                    table->frequencies.count);
    for (size_t i = 1; i < count; i++) {
        double frequency = at[i], value = values[i];
        size_t place = i;
        for (; place && at[place - 1] > frequency; place--) {
            at[place] = at[place - 1];
            values[place] = values[place - 1];
        }
        if (place && at[place - 1] == frequency)
            return fail(error, ERROR_INVALID, "it has the frequency %g twice", frequency);
        at[place] = frequency;
        values[place] = value;
    }
    return true;
}

/* Reads {"value": [...], "frequency": [...]}, or in the YANG form a list of objects that have their
 * value at `member`. */
static bool read_table(const json_t *params, struct number_key key, const char *member,
                       struct arena *arena, struct by_frequency *table, struct error *error)
{
    const char *name = key.name;
    const json_t *value = key_value(params, name);
    if (!value)
        return true;
    struct number_key frequencies = {name, 100e12, 500e12, .required = true};
    key.required = true;
    if (json_is_object(value)) {
        params = value;
        key.name = "value";
        frequencies.name = "frequency";
    }
    return (key_read_list(params, &key, member, arena, &table->values, error) &&
            key_read_list(params, &frequencies, "frequency", arena, &table->frequencies, error) &&
            sort_table(table, error)) ||
           fail_in(error, "\"%s\"", name);
}

/* Reads one number, or else a table. */
static bool read_property(const json_t *params, struct number_key key, const char *member,
                          struct arena *arena, struct by_frequency *table, struct error *error)
{
    const json_t *value = key_value(params, key.name);
    if (json_is_object(value) || json_is_array(value))
        return read_table(params, key, member, arena, table, error);
    char table_name[64] = "";
    text_append(table_name, sizeof table_name, "%s_per_frequency", key.name);
    if (!key_read_list(params, &key, NULL, arena, &table->values, error))
        return false;
    key.name = table_name;
    return read_table(params, key, member, arena, table, error);
}

void glass_set_gamma(struct glass *glass, double gamma)
{
    glass->effective_area =
        2 * M_PI * NONLINEAR_INDEX * glass->reference_frequency / (LIGHT_SPEED * gamma);
}

/* As in GNPy, gamma counts only where there is no effective area. */
static bool read_material(const json_t *object, struct arena *arena, struct glass *glass,
                          double *gamma, struct error *error)
{
    const struct number_key keys[] = {
        {"effective_area", 1e-12, 1e-6, .value = &glass->effective_area},
        {"gamma", 1e-8, 0.1, .value = gamma},
        {"pmd_coef", 0, 1e-11, .value = &glass->pmd_coefficient},
        {0},
    };
    return key_read_numbers(object, keys, error) &&
           read_property(object, (struct number_key){"dispersion", -1e-3, .most = 1e-3},
                         "dispersion_value", arena, &glass->dispersion, error);
}

bool glass_read_type(const json_t *type, struct arena *arena, struct glass *glass,
                     struct error *error)
{
    *glass = (struct glass){
        .dispersion_slope = NAN,
        .effective_area = NAN,
        .reference_frequency = LIGHT_SPEED / REFERENCE_WAVELENGTH,
        .con_in = NAN,
        .con_out = NAN,
    };
    double gamma = NAN;
    if (!read_material(type, arena, glass, &gamma, error))
        return false;
    glass->has_area = !isnan(glass->effective_area);
    if (!glass->has_area && isnan(gamma))
        glass->effective_area = 83e-12;
    else if (!glass->has_area)
        glass_set_gamma(glass, gamma);
    return glass->dispersion.values.count || key_is_missing("dispersion", error);
}

static bool read_length(const json_t *params, struct glass *glass, struct error *error)
{
    const char *unit = key_text_or(params, "length_units", "");
    double scale = text_same(unit, "m") ? 1 : 1000;
    if (!text_is_among(unit, "km m"))
        return fail(error, ERROR_INVALID, "\"length_units\" must be km or m");
    const struct number_key keys[] = {{"length", 0, 1e8 / scale, &glass->length_m, true}, {0}};
    bool read = key_read_numbers(params, keys, error);
    glass->length_m *= scale;
    return read;
}

bool glass_read_params(const json_t *params, struct arena *arena, struct glass *glass,
                       struct error *error)
{
    double wavelength = NAN, gamma = NAN;
    struct numbers lumps = {0};
    const struct number_key keys[] = {
        {"att_in", -100, 100, .value = &glass->att_in},
        {"con_in", -100, 100, .value = &glass->con_in},
        {"con_out", -100, 100, .value = &glass->con_out},
        {"dispersion_slope", -1e4, 1e4, .value = &glass->dispersion_slope},
        {"ref_frequency", 150e12, 250e12, .value = &glass->reference_frequency},
        {"ref_wavelength", 1.2e-6, 2e-6, .value = &wavelength},
        {0},
    };
    if (!read_length(params, glass, error) || !key_read_numbers(params, keys, error) ||
        !read_material(params, arena, glass, &gamma, error) ||
        !read_property(params, (struct number_key){"loss_coef", 1e-3, .most = 100},
                       "loss_coef_value", arena, &glass->loss_db_km, error) ||
        !key_read_list(params, &(struct number_key){"lumped_losses", -100, .most = 100}, "loss",
                       arena, &lumps, error))
        return false;
    if (!isnan(wavelength))
        glass->reference_frequency = LIGHT_SPEED / wavelength;
    if (!isnan(gamma) && !glass->has_area && !key_value(params, "effective_area"))
        glass_set_gamma(glass, gamma);
    for (size_t i = 0; i < lumps.count; i++)
        glass->lumped_db += lumps.items[i];
    return glass->loss_db_km.values.count || key_is_missing("loss_coef", error);
}

static bool has_constant_beta2(const struct glass *glass)
{
    return glass->dispersion.values.count == 1 && isnan(glass->dispersion_slope);
}

bool glass_is_even(const struct glass *glass)
{
    return glass->loss_db_km.values.count == 1 && has_constant_beta2(glass);
}

double glass_loss_db_km(const struct glass *glass, double frequency)
{
    return value_at(&glass->loss_db_km, frequency);
}

double glass_beta2(const struct glass *glass, double frequency)
{
    double reference = LIGHT_SPEED / glass->reference_frequency;
    double wavelength = has_constant_beta2(glass) ? reference : LIGHT_SPEED / frequency;
    double dispersion = value_at(&glass->dispersion, frequency);
    if (glass->dispersion.values.count == 1 && !isnan(glass->dispersion_slope))
        dispersion += glass->dispersion_slope * (wavelength - reference);
    return -wavelength * wavelength * dispersion / (2 * M_PI * LIGHT_SPEED);
}

/* The mode of a step-index fibre narrows as the frequency rises. */
double glass_gamma(const struct glass *glass, double frequency)
{
    double core = M_PI * CORE_RADIUS * CORE_RADIUS;
    double per_area =
        1 / glass->effective_area + log(frequency / glass->reference_frequency) / core;
    return 2 * M_PI * NONLINEAR_INDEX * frequency * per_area / LIGHT_SPEED;
}

static double beta3(const struct glass *glass, double frequency)
{
    static const double step = 1e12;
    double reference = glass->reference_frequency, c = LIGHT_SPEED;
    if (has_constant_beta2(glass))
        return 0;
    if (glass->dispersion.values.count > 1)
        return (glass_beta2(glass, reference + step) - glass_beta2(glass, reference - step)) /
               (4 * M_PI * step);
    double from_beta2 = 4 * M_PI * pow(frequency, 3) / (c * c) * glass_beta2(glass, frequency);
    return (glass->dispersion_slope - from_beta2) / pow(2 * M_PI * frequency * frequency / c, 2);
}

double glass_dispersion_ps_nm(const struct glass *glass, double frequency)
{
    double reference = glass->reference_frequency;
    double beta = glass_beta2(glass, frequency) +
                  2 * M_PI * beta3(glass, frequency) * (frequency - reference);
    return -beta * 2 * M_PI * reference * reference / LIGHT_SPEED * glass->length_m * 1e3;
}

double glass_loss_db(const struct glass *glass)
{
    return glass_loss_db_km(glass, glass->reference_frequency) * glass->length_m / 1000 +
           glass->con_in + glass->con_out + glass->att_in + glass->lumped_db;
}

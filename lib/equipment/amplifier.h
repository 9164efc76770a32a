/* The types of amplifier in an equipment file, and their noise. Powers are in dBm, gains in dB and
 * frequencies in Hz. */
#pragma once

#include "keys.h"

/* The key under which a type holds the contents of the configuration file that it names. */
#define AMPLIFIER_CONFIGURATION "#configuration"

enum amplifier_model {
    AMPLIFIER_VARIABLE_GAIN,
    AMPLIFIER_FIXED_GAIN,
    AMPLIFIER_ADVANCED,
    AMPLIFIER_OPENROADM,
    AMPLIFIER_OPENROADM_PREAMP,
    AMPLIFIER_OPENROADM_BOOSTER,
    AMPLIFIER_DUAL_STAGE,
    AMPLIFIER_MULTI_BAND, /* only a list of others */
};

struct amplifier_type {
    const char *name;
    enum amplifier_model model;
    bool raman, allowed_for_design, out_voa_auto;
    bool replaced; /* by a later entry of the same name */
    double gain_min, gain_flatmax, p_max;
    double f_min, f_max;
    double pmd_s, pdl_db;

    /* Each of these is for some of the models. */
    double nf0;
    double coil_noise[2];
    struct numbers polynomial; /* the highest power first */
    const struct amplifier_type *stages[2];
    const json_t *members;

    /* Spread evenly from f_min to f_max. The ripples may be empty. */
    struct numbers nf_ripple, gain_ripple, dynamic_gain_tilt;

    const char *missing_file; /* if set, the type cannot be used, for lack of this */
};

/* The name of the configuration file that an entry of "Edfa" needs, or NULL. Sets `*key`. */
const char *amplifier_configuration_file(const json_t *entry, const char **key);

/* Reads an entry of "Edfa", and borrows from it. The stages of a dual one are left to
 * amplifier_join_stages. */
bool amplifier_read_type(const json_t *entry, struct arena *arena, struct amplifier_type *type,
                         struct error *error);
bool amplifier_join_stages(struct amplifier_type *type, const struct amplifier_type *first,
                           const struct amplifier_type *second, struct error *error);

/* Reads the limits that the `params` of one element may set for itself. */
bool amplifier_read_limits(const json_t *params, struct amplifier_type *type, struct error *error);

/* Without ripple. `input_dbm` is the power that comes in for each 50 GHz. */
double amplifier_noise_figure(const struct amplifier_type *type, double gain, double input_dbm);

/* The value at `frequency` of one of the type's three tables; 0 if that is empty. */
double amplifier_table_at(const struct amplifier_type *type, struct numbers table,
                          double frequency);

static inline bool amplifier_covers(const struct amplifier_type *type, double low, double high)
{
    return type->model != AMPLIFIER_MULTI_BAND && type->f_min <= low && type->f_max >= high;
}

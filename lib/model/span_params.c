#include "span_params.h"

#include <math.h>

const struct span_field span_fields[SPAN_VALUES] = {
    [SPAN_KM] = {"span-km", 1, 500},
    [SPAN_LOSS_DB_KM] = {"loss-db-km", 0.01, 2},
    [SPAN_EXTRA_LOSS_DB] = {"extra-loss-db", 0, 60},
    [SPAN_DISPERSION] = {"dispersion-ps-nm-km", 0.1, 200},
    [SPAN_GAMMA] = {"gamma-per-w-km", 0.0001, 50},
    [SPAN_NOISE_FIGURE_DB] = {"noise-figure-db", -10, 30},
    [SPAN_LAUNCH_DBM] = {"launch-dbm-per-slot", -40, 20},
    [SPAN_COUPLING_DB_KM] = {"coupling-db-km", -150, -10},
};

struct span_params span_params_unset(void)
{
    struct span_params params;
    for (int i = 0; i < SPAN_VALUES; i++)
        params.values[i] = NAN;
    return params;
}

bool span_params_is_unset(const struct span_params *params)
{
    struct span_params unset = span_params_unset();
    return span_params_same(params, &unset);
}

struct span_params span_params_over(const struct span_params *params,
                                    const struct span_params *fallback)
{
    struct span_params merged;
    for (int i = 0; i < SPAN_VALUES; i++)
        merged.values[i] = isnan(params->values[i]) ? fallback->values[i] : params->values[i];
    return merged;
}

bool span_params_settle(struct span_params *params, struct error *error)
{
    for (int i = 0; i < SPAN_VALUES; i++) {
        const struct span_field *field = &span_fields[i];
        if (params->values[i] < field->minimum || params->values[i] > field->maximum)
            return fail(error, ERROR_INVALID, "%s must be from %g to %g, not %.9g", field->name,
                        field->minimum, field->maximum, params->values[i]);
        params->values[i] = round(params->values[i] * 1e6) / 1e6;
    }
    return true;
}

bool span_params_same(const struct span_params *a, const struct span_params *b)
{
    for (int i = 0; i < SPAN_VALUES; i++) {
        if (a->values[i] != b->values[i] && !(isnan(a->values[i]) && isnan(b->values[i])))
            return false;
    }
    return true;
}

uint32_t span_count(uint32_t length_m, const struct span_params *params)
{
    return (uint32_t)ceil(length_m / (params->values[SPAN_KM] * 1000) * (1 - 1e-12));
}

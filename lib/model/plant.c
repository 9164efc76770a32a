#include "plant.h"

#include <math.h>

const struct plant_field plant_fields[PLANT_VALUES] = {
    [PLANT_SPAN_KM] = {"span-km", 1, 500},
    [PLANT_LOSS_DB_KM] = {"loss-db-km", 0.01, 2},
    [PLANT_EXTRA_LOSS_DB] = {"extra-loss-db", 0, 60},
    [PLANT_DISPERSION] = {"dispersion-ps-nm-km", 0.1, 200},
    [PLANT_GAMMA] = {"gamma-per-w-km", 0.0001, 50},
    [PLANT_NOISE_FIGURE_DB] = {"noise-figure-db", -10, 30},
    [PLANT_LAUNCH_DBM] = {"launch-dbm-per-slot", -40, 20},
    [PLANT_COUPLING_DB_KM] = {"coupling-db-km", -150, -10},
};

struct plant plant_unset(void)
{
    struct plant plant;
    for (int i = 0; i < PLANT_VALUES; i++)
        plant.values[i] = NAN;
    return plant;
}

bool plant_is_unset(const struct plant *plant)
{
    struct plant unset = plant_unset();
    return plant_same(plant, &unset);
}

struct plant plant_over(const struct plant *plant, const struct plant *fallback)
{
    struct plant merged;
    for (int i = 0; i < PLANT_VALUES; i++)
        merged.values[i] = isnan(plant->values[i]) ? fallback->values[i] : plant->values[i];
    return merged;
}

bool plant_settle(struct plant *plant, struct error *error)
{
    for (int i = 0; i < PLANT_VALUES; i++) {
        const struct plant_field *field = &plant_fields[i];
        if (plant->values[i] < field->minimum || plant->values[i] > field->maximum)
            return fail(error, ERROR_INVALID, "%s must be from %g to %g, not %.9g", field->name,
                        field->minimum, field->maximum, plant->values[i]);
        plant->values[i] = round(plant->values[i] * 1e6) / 1e6;
    }
    return true;
}

bool plant_same(const struct plant *a, const struct plant *b)
{
    for (int i = 0; i < PLANT_VALUES; i++) {
        if (a->values[i] != b->values[i] && !(isnan(a->values[i]) && isnan(b->values[i])))
            return false;
    }
    return true;
}

/* Choosing the type of an amplifier, as GNPy's auto-design does. */
#pragma once

#include "equipment.h"

struct amplifier_need {
    double gain, output_dbm; /* the latter of all channels together */
    double f_min, f_max;
    const json_t *candidates; /* names; NULL for all that are allowed for design */
    bool allows_raman;
};

/* Of the types that suit the gain and the power, or else come nearest, returns that with the least
 * noise. Sets `shortfall` to the dB that it cannot give. */
const struct amplifier_type *selection_choose(const struct equipment *equipment,
                                              const struct amplifier_need *need, double *shortfall,
                                              struct error *error);

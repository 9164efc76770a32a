#include "selection.h"

#include "decibel.h"

enum {
    DESIGN_CHANNELS = 88 /* that share 0 dBm, when noise figures are compared */
};

/* A list may name a type for several bands, which stands for its members. */
static bool is_listed(const struct equipment *equipment, const json_t *list, const char *name)
{
    for (size_t i = 0; i < equipment->amplifier_count; i++) {
        const struct amplifier_type *group = &equipment->amplifiers[i];
        if (!group->replaced && key_list_has(group->members, name) &&
            key_list_has(list, group->name))
            return true;
    }
    return key_list_has(list, name);
}

static bool is_candidate(const struct equipment *equipment, const struct amplifier_type *type,
                         const struct amplifier_need *need)
{
    if (type->replaced || !amplifier_covers(type, need->f_min, need->f_max))
        return false;
    if (type->raman && !(need->allows_raman && type->allowed_for_design))
        return false;
    return need->candidates ? is_listed(equipment, need->candidates, type->name)
                            : type->allowed_for_design;
}

/* An erbium amplifier may run up to 3 dB below its least gain. */
static bool suits_gain(const struct amplifier_type *type, double gain)
{
    return gain + (type->raman ? 0 : 3) > type->gain_min;
}

/* The dB that it could give beyond the need. */
static double headroom(const struct equipment *equipment, const struct amplifier_type *type,
                       const struct amplifier_need *need)
{
    double input_dbm = need->output_dbm - need->gain;
    return fmin(input_dbm + type->gain_flatmax + equipment->rules.extended_gain, type->p_max) -
           need->output_dbm;
}

struct shortlist {
    const struct equipment *equipment;
    const struct amplifier_need *need;
    bool any_suits_gain;
};

static bool is_shortlisted(const struct shortlist *list, const struct amplifier_type *type)
{
    return is_candidate(list->equipment, type, list->need) &&
           (list->any_suits_gain ? suits_gain(type, list->need->gain) : !type->raman);
}

const struct amplifier_type *selection_choose(const struct equipment *equipment,
                                              const struct amplifier_need *need, double *shortfall,
                                              struct error *error)
{
    const struct amplifier_type *types = equipment->amplifiers, *best = NULL;
    const struct amplifier_type *end = types + equipment->amplifier_count;
    struct shortlist list = {equipment, need, false};
    for (const struct amplifier_type *type = types; type < end; type++)
        list.any_suits_gain |= is_candidate(equipment, type, need) && suits_gain(type, need->gain);

    double most_headroom = -HUGE_VAL;
    for (const struct amplifier_type *type = types; type < end; type++) {
        if (is_shortlisted(&list, type))
            most_headroom = fmax(most_headroom, headroom(equipment, type, need));
    }
    double enough = most_headroom > 0 ? 0 : most_headroom - 0.3, least_noise = HUGE_VAL;
    for (const struct amplifier_type *type = types; type < end; type++) {
        if (!is_shortlisted(&list, type) || headroom(equipment, type, need) <= enough)
            continue;

        /* One whose file is missing might be the best, so the caller gets it to refuse. */
        double noise = type->missing_file
                           ? -HUGE_VAL
                           : amplifier_noise_figure(type, need->gain, -to_db(DESIGN_CHANNELS));
        if (!best || noise < least_noise) {
            best = type;
            least_noise = noise;
        }
    }
    if (best)
        *shortfall = fmax(-headroom(equipment, best, need), 0);
    else
        error_set(error, ERROR_INVALID, "no Edfa that %s gives %.1f dB from %.15g to %.15g THz",
                  need->candidates ? "its list of varieties names" : "is \"allowed_for_design\"",
                  need->gain, need->f_min / 1e12, need->f_max / 1e12);
    return best;
}

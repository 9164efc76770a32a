/* GNPy's equipment file: the types of amplifier, fibre, ROADM and transceiver, and the rules of
 * auto-design. Powers are in dBm, gains and losses in dB, and all else is in SI units. */
#pragma once

#include "amplifier.h"

/* A band filled with copies of one signal. The first lies one spacing above f_min. */
struct comb {
    double f_min, f_max, baud, spacing;
    double offset_db; /* added to the target of each ROADM */
};

enum {
    COMB_MAX_CHANNELS = 2048
};

static inline size_t comb_size(const struct comb *comb)
{
    return (size_t)((comb->f_max - comb->f_min) / comb->spacing);
}

/* The entry of "Span". */
struct design_rules {
    bool power_mode; /* powers rule, and given gains are passed over */
    double least_offset, most_offset, offset_step; /* of a span's power from the reference */
    double raman_loss_db_km, extended_gain;
    double max_length_m, padding, ageing, con_in, con_out;
};

struct equipment {
    json_t *json;
    struct arena arena;
    struct amplifier_type *amplifiers;
    size_t amplifier_count;
    struct design_rules rules;

    /* The entry of "SI". */
    struct comb reference;
    double power_dbm, tx_power_dbm, tx_osnr_db, margin_db;
};

/* Reads and checks all of the file but its transceivers. Errors name the entry and the key. */
struct equipment *equipment_parse(const char *text, struct error *error);
void equipment_destroy(struct equipment *equipment);

/* Returns the type that `key` names as `name`, or NULL. */
const struct amplifier_type *equipment_amplifier(const struct equipment *equipment, const char *key,
                                                 const char *name, struct error *error);

/* Checks that each name in `list`, which is at `key`, is that of an amplifier. */
bool equipment_check_amplifiers(const struct equipment *equipment, const char *key,
                                const json_t *list, struct error *error);

/* The list called `section`, like "Fiber", or NULL. */
static inline const json_t *equipment_section(const struct equipment *equipment,
                                              const char *section)
{
    return json_object_get(equipment->json, section);
}

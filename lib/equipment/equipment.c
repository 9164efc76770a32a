#include "equipment.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "glass.h"
#include "roadm.h"
#include "text.h"

enum {
    MOST_TYPES = 10000 /* in one section */
};

typedef bool entry_reader(struct equipment *equipment, const json_t *entry, size_t index,
                          struct error *error);

const struct amplifier_type *equipment_amplifier(const struct equipment *equipment, const char *key,
                                                 const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    for (size_t i = equipment->amplifier_count; i--;) {
        if (text_same(equipment->amplifiers[i].name, name))
            return &equipment->amplifiers[i];
    }
    for (size_t i = 0; i < equipment->amplifier_count; i++)
        suggestion_offer(&suggestion, equipment->amplifiers[i].name);
    error_set(error, ERROR_INVALID,
              "\"%s\" is \"%.100s\", which is no Edfa of the equipment file%s", key, name,
              suggestion_phrase(&suggestion));
    return NULL;
}

bool equipment_check_amplifiers(const struct equipment *equipment, const char *key,
                                const json_t *list, struct error *error)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = json_string_value(json_array_get(list, i));
        if (!name)
            return fail(error, ERROR_INVALID, "\"%s\" must list names", key);
        if (!equipment_amplifier(equipment, key, name, error))
            return false;
    }
    return true;
}

static bool read_amplifier(struct equipment *equipment, const json_t *entry, size_t index,
                           struct error *error)
{
    return amplifier_read_type(entry, &equipment->arena, &equipment->amplifiers[index], error);
}

/* Once all types are known. */
static bool link_amplifier(struct equipment *equipment, const json_t *entry, size_t index,
                           struct error *error)
{
    static const char *const keys[] = {"preamp_variety", "booster_variety"};
    struct amplifier_type *type = &equipment->amplifiers[index];
    type->replaced = equipment_amplifier(equipment, "type_variety", type->name, error) != type;
    if (type->replaced)
        return true;
    if (type->model != AMPLIFIER_DUAL_STAGE)
        return equipment_check_amplifiers(equipment, "amplifiers", type->members, error);
    const struct amplifier_type *stages[2];
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        const char *name = key_text_or(entry, keys[i], NULL);
        if (!name)
            return key_is_missing(keys[i], error);
        stages[i] = equipment_amplifier(equipment, keys[i], name, error);
        if (!stages[i])
            return false;
    }
    return amplifier_join_stages(type, stages[0], stages[1], error);
}

static bool check_fibre(struct equipment *equipment, const json_t *entry, size_t index,
                        struct error *error)
{
    (void)index;
    return glass_read_type(entry, &equipment->arena, &(struct glass){0}, error);
}

static bool check_roadm(struct equipment *equipment, const json_t *entry, size_t index,
                        struct error *error)
{
    (void)index;
    struct roadm roadm;
    return roadm_read(entry, NULL, &equipment->arena, &roadm, error) &&
           equipment_check_amplifiers(equipment, "booster_variety_list", roadm.boosters, error) &&
           equipment_check_amplifiers(equipment, "preamp_variety_list", roadm.preamps, error);
}

static bool read_offsets(struct equipment *equipment, const json_t *entry, struct error *error)
{
    struct design_rules *rules = &equipment->rules;
    const json_t *named = key_value(entry, "delta_power_range_dict_db"); /* the YANG form */
    const struct number_key keys[] = {
        {"min_value", -100, 100, &rules->least_offset, true},
        {"max_value", -100, 100, &rules->most_offset, true},
        {"step", -100, 100, &rules->offset_step, true},
        {0},
    };
    if (named)
        return key_read_numbers(named, keys, error);
    struct numbers range;
    if (!key_read_list(entry,
                       &(struct number_key){"delta_power_range_db", -100, 100, .required = true},
                       NULL, &equipment->arena, &range, error))
        return false;
    if (range.count != 3)
        return fail(error, ERROR_INVALID, "\"delta_power_range_db\" must be [least, most, step]");
    for (size_t i = 0; i < range.count; i++)
        *keys[i].value = range.items[i];
    return true;
}

/* Of several, the one without a name counts, or else the first. */
static bool is_the_default(const struct equipment *equipment, const char *section,
                           const json_t *entry, size_t index)
{
    const json_t *unnamed = key_find_type(equipment_section(equipment, section), "default");
    return unnamed ? unnamed == entry : index == 0;
}

static bool read_rules(struct equipment *equipment, const json_t *entry, size_t index,
                       struct error *error)
{
    if (!is_the_default(equipment, "Span", entry, index))
        return true;
    struct design_rules *rules = &equipment->rules;
    const char *unit = key_text_or(entry, "length_units", "km");
    double scale = text_same(unit, "m") ? 1 : 1000, longest = 150;
    if (!text_is_among(unit, "km m"))
        return fail(error, ERROR_INVALID, "\"length_units\" must be km or m");
    *rules =
        (struct design_rules){true, .raman_loss_db_km = 0.25, .extended_gain = 2.5, .padding = 10};
    const struct number_key keys[] = {
        {"max_fiber_lineic_loss_for_raman", 0, 100, .value = &rules->raman_loss_db_km},
        {"target_extended_gain", -100, 100, .value = &rules->extended_gain},
        {"max_length", 1000 / scale, 1e9 / scale, &longest, scale == 1},
        {"padding", 0, 100, .value = &rules->padding},
        {"EOL", 0, 100, .value = &rules->ageing},
        {"con_in", 0, 100, .value = &rules->con_in},
        {"con_out", 0, 100, .value = &rules->con_out},
        {0},
    };
    bool ok = key_read_numbers(entry, keys, error) && read_offsets(equipment, entry, error) &&
              key_read_flag(entry, "power_mode", &rules->power_mode, error);
    rules->max_length_m = floor(longest * scale);
    return ok;
}

static bool read_reference(struct equipment *equipment, const json_t *entry, size_t index,
                           struct error *error)
{
    if (!is_the_default(equipment, "SI", entry, index))
        return true;
    struct comb *comb = &equipment->reference;
    *comb = (struct comb){191.35e12, 196.1e12, 32e9, .spacing = 50e9};
    equipment->tx_power_dbm = NAN;
    equipment->tx_osnr_db = 45;
    const struct number_key keys[] = {
        {"f_min", 150e12, 250e12, .value = &comb->f_min},
        {"f_max", 150e12, 250e12, .value = &comb->f_max},
        {"baud_rate", 1e9, 1e12, .value = &comb->baud},
        {"spacing", 6.25e9, 1e12, .value = &comb->spacing},
        {"power_dbm", -60, 40, .value = &equipment->power_dbm},
        {"tx_power_dbm", -60, 40, .value = &equipment->tx_power_dbm},
        {"tx_osnr", 0, 1000, .value = &equipment->tx_osnr_db},
        {"sys_margins", -30, 30, .value = &equipment->margin_db},
        {0},
    };
    if (!key_read_numbers(entry, keys, error))
        return false;
    if (isnan(equipment->tx_power_dbm))
        equipment->tx_power_dbm = equipment->power_dbm;
    if (comb->baud > comb->spacing)
        return fail(error, ERROR_INVALID, "\"baud_rate\" must be at most \"spacing\"");
    return (comb->f_max >= comb->f_min + comb->spacing && comb_size(comb) <= COMB_MAX_CHANNELS) ||
           fail(error, ERROR_INVALID, "\"f_min\" to \"f_max\" must hold 1 to %d channels",
                COMB_MAX_CHANNELS);
}

static bool read_section(struct equipment *equipment, const char *section, entry_reader *read_entry,
                         struct error *error)
{
    const json_t *list = equipment_section(equipment, section);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        if (json_is_object(entry) ? read_entry(equipment, entry, i, error)
                                  : fail(error, ERROR_INVALID, "it must be an object"))
            continue;
        const char *name = key_text_or(entry, "type_variety", NULL);
        if (name)
            return fail_in(error, "%s \"%.100s\"", section, name);
        return fail_in(error, "%s, entry %zu", section, i + 1);
    }
    return true;
}

static bool check_sections(const struct equipment *equipment, struct error *error)
{
    static const struct {
        const char *name;
        bool required;
    } sections[] = {{"Edfa", true},   {"Fiber", true},       {"Span", true},        {"SI", true},
                    {"Roadm", false}, {"RamanFiber", false}, {"Transceiver", false}};
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        const json_t *list = NULL;
        if (!key_read_array(equipment->json, sections[i].name, &list, error))
            return false;
        if (sections[i].required && !json_array_size(list))
            return fail(error, ERROR_INVALID, "an equipment file needs a list \"%s\" with an entry",
                        sections[i].name);
        if (json_array_size(list) > MOST_TYPES)
            return fail(error, ERROR_LIMIT, "\"%s\" has more than the limit of %d entries",
                        sections[i].name, MOST_TYPES);
    }
    return true;
}

static bool read_sections(struct equipment *equipment, struct error *error)
{
    if (!check_sections(equipment, error))
        return false;
    size_t count = json_array_size(equipment_section(equipment, "Edfa"));
    equipment->amplifiers = arena_alloc(&equipment->arena, count * sizeof *equipment->amplifiers);
    equipment->amplifier_count = count;
    return read_section(equipment, "Edfa", read_amplifier, error) &&
           read_section(equipment, "Edfa", link_amplifier, error) &&
           read_section(equipment, "Fiber", check_fibre, error) &&
           read_section(equipment, "RamanFiber", check_fibre, error) &&
           read_section(equipment, "Roadm", check_roadm, error) &&
           read_section(equipment, "Span", read_rules, error) &&
           read_section(equipment, "SI", read_reference, error);
}

struct equipment *equipment_parse(const char *text, struct error *error)
{
    struct equipment *equipment = xcalloc(1, sizeof *equipment);
    equipment->json = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL);
    if (!json_is_object(equipment->json))
        error_set(error, ERROR_INVALID, "an equipment file must be a JSON object");
    else if (read_sections(equipment, error))
        return equipment;
    equipment_destroy(equipment);
    return NULL;
}

void equipment_destroy(struct equipment *equipment)
{
    if (!equipment)
        return;
    json_decref(equipment->json);
    arena_free(&equipment->arena);
    free(equipment);
}

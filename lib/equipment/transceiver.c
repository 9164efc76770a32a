#include "transceiver.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"

static bool read_penalty(const json_t *entry, struct mode *mode, struct error *error)
{
    bool any = false;
    for (enum penalty_kind kind = 0; kind < PENALTY_KINDS; kind++) {
        double at = NAN, db = 0;
        const struct number_key keys[] = {
            {penalty_names[kind].gnpy_key, -1e9, 1e9, .value = &at},
            {"penalty_value", -100, 100, &db, true},
            {0},
        };
        if (!key_read_numbers(entry, keys, error))
            return false;
        if (!isnan(at) && !penalty_add_point(&mode->penalties[kind], at, db))
            return fail(error, ERROR_LIMIT, "more than the limit of %d points for \"%s\"",
                        PENALTY_MAX_POINTS, keys[0].name);
        any |= !isnan(at);
    }
    return any || fail(error, ERROR_INVALID,
                       "it has none of \"chromatic_dispersion\", \"pmd\" and \"pdl\"");
}

static bool read_mode(const json_t *entry, struct mode *mode, struct error *error)
{
    *mode = (struct mode){0};
    const struct number_key keys[] = {
        {"bit_rate", 1e6, 1e15, &mode->gbps, true},
        {"baud_rate", 1e9, 1e12, &mode->gbd, true},
        {"min_spacing", 6.25e9, 1e12, &mode->spacing_ghz, true},
        {"OSNR", -20, 100, &mode->osnr_db, true},
        {"tx_osnr", 0, 1000, &mode->tx_osnr_db, true},
        {"equalization_offset_db", -30, 30, .value = &mode->power_offset_db},
        {0},
    };
    const json_t *penalties = NULL;
    if (!key_read_numbers(entry, keys, error) ||
        !key_read_array(entry, "penalties", &penalties, error))
        return false;
    mode->gbps /= 1e9;
    mode->gbd /= 1e9;
    mode->spacing_ghz /= 1e9;
    if (mode->gbd > mode->spacing_ghz)
        return fail(error, ERROR_INVALID, "\"baud_rate\" must be at most \"min_spacing\"");
    for (size_t i = 0; i < json_array_size(penalties); i++) {
        if (!read_penalty(json_array_get(penalties, i), mode, error))
            return fail_in(error, "entry %zu of \"penalties\"", i + 1);
    }
    return true;
}

static bool add_mode(const json_t *entry, struct transceiver *transceiver, struct error *error)
{
    uint32_t index = transceiver->mode_count;
    const char *name = NULL;
    if (!key_read_text(entry, "format", &name, error) ||
        !(name ? text_check_name(name, "mode", error) : key_is_missing("format", error)))
        return fail_in(error, "mode %u", index + 1);
    for (uint32_t i = 0; i < index; i++) {
        if (text_same(transceiver->mode_names[i], name))
            return fail(error, ERROR_INVALID, "two modes have the \"format\" \"%s\"", name);
    }
    transceiver->mode_names[transceiver->mode_count++] = name;
    return read_mode(entry, &transceiver->modes[index], error) ||
           fail_in(error, "mode \"%s\"", name);
}

static bool read_range(const json_t *entry, struct transceiver *transceiver, struct error *error)
{
    double low = 0, high = 0;
    const struct number_key keys[] = {
        {"min", 150e12, 250e12, &low, true},
        {"max", 150e12, 250e12, &high, true},
        {0},
    };
    if (!key_value(entry, "frequency"))
        return key_is_missing("frequency", error);
    if (!key_read_numbers(key_value(entry, "frequency"), keys, error))
        return fail_in(error, "\"frequency\"");
    transceiver->low_thz = low / 1e12;
    transceiver->high_thz = high / 1e12;
    return low < high || fail(error, ERROR_INVALID, "\"frequency\": \"min\" must be below \"max\"");
}

static bool read_entry(const json_t *entry, struct transceiver *transceiver, struct error *error)
{
    const json_t *modes = NULL;
    transceiver->name = key_text_or(entry, "type_variety", "default");
    transceiver->mode_count = 0;
    bool ok = read_range(entry, transceiver, error) && key_read_array(entry, "mode", &modes, error);
    if (ok && !json_array_size(modes))
        ok = key_is_missing("mode", error);
    if (ok && json_array_size(modes) > PROFILE_MAX_FORMATS)
        ok = fail(error, ERROR_LIMIT, "\"mode\" has more than the limit of %d entries",
                  PROFILE_MAX_FORMATS);
    for (size_t i = 0; ok && i < json_array_size(modes); i++)
        ok = add_mode(json_array_get(modes, i), transceiver, error);
    return ok || fail_in(error, "Transceiver \"%.100s\"", transceiver->name);
}

static const json_t *find_entry(const json_t *types, const char *name)
{
    const json_t *found = name ? key_find_type(types, name) : json_array_get(types, 0);
    for (size_t i = 0; !found && i < json_array_size(types); i++) {
        if (key_list_has(key_value(json_array_get(types, i), "other_name"), name))
            found = json_array_get(types, i);
    }
    return found;
}

bool transceiver_read(const struct equipment *equipment, const char *name,
                      struct transceiver *transceiver, struct error *error)
{
    const json_t *types = equipment_section(equipment, "Transceiver");
    const json_t *entry = find_entry(types, name);
    if (entry)
        return read_entry(entry, transceiver, error);
    if (!json_array_size(types))
        return fail(error, ERROR_INVALID,
                    "the equipment file has no \"Transceiver\"; add one, or choose a profile that "
                    "has modes, like openroadm");
    char known[512] = "";
    for (size_t i = 0; i < json_array_size(types); i++)
        text_append_item(known, sizeof known,
                         key_text_or(json_array_get(types, i), "type_variety", "default"));
    return fail(error, ERROR_INVALID, "the equipment file has no Transceiver \"%.100s\"; it has %s",
                name, known);
}

bool transceiver_check_all(const struct equipment *equipment, struct error *error)
{
    const json_t *types = equipment_section(equipment, "Transceiver");
    struct transceiver *transceiver = xmalloc(sizeof *transceiver);
    bool ok = true;
    for (size_t i = 0; ok && i < json_array_size(types); i++)
        ok = read_entry(json_array_get(types, i), transceiver, error);
    free(transceiver);
    return ok;
}

/* In whole Hz, so that a range holds the channels that it does on paper. */
struct comb transceiver_comb(const struct mode *mode, double spacing_ghz, double low_thz,
                             double high_thz)
{
    return (struct comb){round(low_thz * 1e6) * 1e6, round(high_thz * 1e6) * 1e6,
                         round(mode->gbd * 1e9), round(spacing_ghz * 1e9), mode->power_offset_db};
}

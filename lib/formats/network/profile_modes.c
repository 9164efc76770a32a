#include "profile_modes.h"

#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"
#include "decibel.h"
#include "json_text.h"
#include "log.h"
#include "notice.h"
#include "transceiver.h"

/* Crosstalk of a tenth of the noise that a mode bears costs it about 0.4 dB. */
static const double CROSSTALK_BELOW_NOISE_DB = 10;

static uint32_t slots_of_spacing(double spacing_ghz)
{
    return (uint32_t)ceil(spacing_ghz / SLOT_GHZ - 1e-9);
}

static bool fits_grid(const struct profile *profile, const struct mode *mode)
{
    return profile->grid_slots == 1 || slots_of_spacing(mode->spacing_ghz) <= profile->grid_slots;
}

static struct mode read_mode(const struct lyd_node *entry)
{
    struct mode mode = {
        .gbps = document_number(entry, "gbps", 0),
        .gbd = document_number(entry, "gbd", 0),
        .spacing_ghz = document_number(entry, "spacing-ghz", 0),
        .osnr_db = document_number(entry, "osnr-db", 0),
        .tx_osnr_db = document_number(entry, "tx-osnr-db", HUGE_VAL),
        .power_offset_db = document_number(entry, "power-offset-db", 0),
    };
    if (document_text(entry, "modulation"))
        snprintf(mode.modulation, sizeof mode.modulation, "%s", document_text(entry, "modulation"));
    for (enum penalty_kind kind = 0; kind < PENALTY_KINDS; kind++) {
        for (const struct lyd_node *point = document_child(entry, penalty_names[kind].leaf); point;
             point = document_next(point))
            penalty_add_point(&mode.penalties[kind], document_number(point, "at", 0),
                              document_number(point, "db", 0));
    }
    return mode;
}

static bool read_format(const struct lyd_node *entry, const struct profile *profile,
                        struct format *format, struct error *error)
{
    if (!text_check_name(document_text(entry, "name"), "mode", error))
        return false;
    snprintf(format->name, sizeof format->name, "%s", document_text(entry, "name"));
    format->mode = read_mode(entry);
    const struct mode *mode = &format->mode;
    if (!fits_grid(profile, mode))
        return fail(error, ERROR_INVALID, "mode \"%s\" needs %.15g GHz, and the grid has %.15g",
                    format->name, mode->spacing_ghz, profile->grid_slots * SLOT_GHZ);
    format->carrier_slots =
        profile->grid_slots > 1 ? profile->grid_slots : slots_of_spacing(mode->spacing_ghz);
    format->gbps_per_slot = mode->gbps / format->carrier_slots;
    format->reach_km = document_number(entry, "reach-km", 0);
    format->snr_db = -to_db(osnr_to_noise(mode->osnr_db, mode->gbd));
    format->crosstalk_db =
        document_number(entry, "crosstalk-db", -format->snr_db - CROSSTALK_BELOW_NOISE_DB);
    return true;
}

bool profile_modes_read(const struct lyd_node *tree, struct profile *profile, struct error *error)
{
    for (const struct lyd_node *entry = document_child(tree, "mode"); entry;
         entry = document_next(entry)) {
        profile->has_modes = true;
        if (!read_format(entry, profile, &profile->formats[profile->format_count++], error))
            return false;
    }
    profile->pmd_ps_sqrt_km = document_number(tree, "pmd-ps-sqrt-km", 0);
    profile->roadm_pmd_ps = document_number(tree, "roadm-pmd-ps", 0);
    profile->roadm_pdl_db = document_number(tree, "roadm-pdl-db", 0);
    profile->tuning_thz[0] = document_number(tree, "lowest-thz", 0);
    profile->tuning_thz[1] = document_number(tree, "highest-thz", 0);
    profile->modes_from_equipment = document_text(tree, "transceiver") != NULL;
    return true;
}

static json_t *decimal(double value, int digits)
{
    return json_sprintf("%.*f", digits, value);
}

/* Two points at one place make a step, which a list with keys can only have a hair apart. */
static json_t *penalty_json(const struct penalty *penalty)
{
    json_t *points = json_array();
    double at = -HUGE_VAL;
    for (uint32_t i = 0; i < penalty->count; i++) {
        at = fmax(penalty->points[i].at, at + 2e-6);
        json_array_append_new(points, json_pack("{so so}", "at", decimal(at, 6), "db",
                                                decimal(penalty->points[i].db, 6)));
    }
    return points;
}

static json_t *mode_json(const char *name, const struct mode *mode)
{
    json_t *json =
        json_pack("{ss so so so so so so}", "name", name, "gbps", decimal(mode->gbps, 6), "gbd",
                  decimal(mode->gbd, 9), "spacing-ghz", decimal(mode->spacing_ghz, 9), "osnr-db",
                  decimal(mode->osnr_db, 6), "tx-osnr-db", decimal(mode->tx_osnr_db, 6),
                  "power-offset-db", decimal(mode->power_offset_db, 6));
    for (enum penalty_kind kind = 0; kind < PENALTY_KINDS; kind++) {
        if (mode->penalties[kind].count)
            json_object_set_new(json, penalty_names[kind].leaf,
                                penalty_json(&mode->penalties[kind]));
    }
    return json;
}

static bool put_modes(json_t *settings, const struct profile *profile,
                      const struct transceiver *transceiver, struct error *error)
{
    struct notice too_wide = {0};
    json_t *modes = json_array();
    json_object_set_new(settings, "mode", modes);
    for (uint32_t i = 0; i < transceiver->mode_count; i++) {
        if (fits_grid(profile, &transceiver->modes[i]))
            json_array_append_new(modes,
                                  mode_json(transceiver->mode_names[i], &transceiver->modes[i]));
        else
            notice_add(&too_wide, "%s", transceiver->mode_names[i]);
    }
    if (!json_array_size(modes))
        return fail(error, ERROR_INVALID,
                    "no mode of the transceiver %s fits the grid of %.15g GHz", transceiver->name,
                    profile->grid_slots * SLOT_GHZ);
    notice_log(&too_wide, transceiver->name, "these modes are too wide for the fixed grid");
    return true;
}

/* The slots of a profile for the C band are of no use to a transceiver for the L band. */
static void move_slots_into_range(json_t *settings, const struct profile *profile,
                                  const struct transceiver *transceiver)
{
    struct slot_range tunable =
        profile_slots_within(profile, transceiver->low_thz, transceiver->high_thz);
    if (profile->band_count || (tunable.end && tunable.first < profile->slots))
        return;
    double step = profile->grid_slots * SLOT_GHZ / 1000;
    double start =
        profile->start_thz + ceil((transceiver->low_thz - profile->start_thz) / step - 1e-6) * step;
    json_object_set_new(settings, "start-thz", decimal(start, 5));
    log_info("%s cannot be tuned to any slot of profile %s, so slot 0 begins at %.5f THz",
             transceiver->name, profile->name, start);
}

static bool adopt(json_t *settings, const struct profile *profile,
                  const struct transceiver *transceiver, struct error *error)
{
    if (!profile->has_modes) /* the spacing of a mode includes its guard */
        json_object_set_new(settings, "guard-slots", json_integer(0));
    json_object_del(settings, "format");
    json_object_set_new(settings, "transceiver", json_string(transceiver->name));
    json_object_set_new(settings, "lowest-thz", decimal(transceiver->low_thz, 6));
    json_object_set_new(settings, "highest-thz", decimal(transceiver->high_thz, 6));
    move_slots_into_range(settings, profile, transceiver);
    return put_modes(settings, profile, transceiver, error);
}

char *profile_modes_adopt(const char *document, const struct profile *profile,
                          const char *equipment_text, const char *name, struct error *error)
{
    json_t *json = must(json_loads(document, 0, NULL));
    json_t *settings = json_object_get(json, "lightpath-profile:profile");
    if (!name)
        name = json_string_value(json_object_get(settings, "transceiver"));
    bool is_named = name != NULL;
    struct equipment *equipment = equipment_parse(equipment_text, error);
    struct transceiver *transceiver = xmalloc(sizeof *transceiver);
    char *adopted = NULL;
    if (equipment && transceiver_read(equipment, name, transceiver, error) &&
        adopt(settings, profile, transceiver, error))
        adopted = must(json_dumps(json, JSON_COMPACT));
    if (adopted && !is_named && json_array_size(equipment_section(equipment, "Transceiver")) > 1)
        log_info("the modes are those of %s, the first transceiver in the equipment file; "
                 "--transceiver chooses another",
                 transceiver->name);
    free(transceiver);
    equipment_destroy(equipment);
    json_decref(json);
    return adopted;
}

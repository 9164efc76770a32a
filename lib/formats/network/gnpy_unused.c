#include "gnpy_unused.h"

#include "alloc.h"
#include "gnpy_document.h"
#include "notice.h"
#include "text.h"

#define FIBRE_SETTINGS                                                                             \
    "length length_units loss_coef loss_coef_per_frequency att_in con_in con_out lumped_losses "   \
    "dispersion effective_area gamma"
#define FIBRE_TYPE_SETTINGS                                                                        \
    "type_variety dispersion dispersion_per_frequency effective_area gamma pmd_coef"
#define AMPLIFIER_LIMITS "gain_min gain_flatmax p_max f_min f_max pmd pdl out_voa_auto"
#define ROADM_SETTINGS                                                                             \
    "target_pch_out_db target_psd_out_mWperGHz target_out_mWperSlotWidth add_drop_osnr pmd pdl "   \
    "restrictions roadm-path-impairments"

/* Whether `value` is something other than nulls and empty lists. */
static bool says_something(const json_t *value)
{
    const char *key;
    const json_t *member;
    json_object_foreach ((json_t *)value, key, member) {
        if (says_something(member))
            return true;
    }
    return json_is_number(value) || json_is_boolean(value) || json_string_length(value) ||
           json_array_size(value);
}

static void add_settings(struct notice *notice, const json_t *settings, const char *used)
{
    const char *key;
    const json_t *value;
    json_object_foreach ((json_t *)settings, key, value) {
        bool is_ours = *key == '#';
        if (!is_ours && !text_is_among(key, used) && says_something(value))
            notice_add_once(notice, key);
    }
}

static void notice_pumps(const json_t *topology, const char *file)
{
    struct notice pumped = {0};
    size_t i;
    const json_t *element;
    json_array_foreach (json_object_get(topology, "elements"), i, element) {
        if (text_is_among(gnpy_type(element), "RamanFiber"))
            notice_add(&pumped, "%s", gnpy_text(element, "uid"));
    }
    notice_log(&pumped, file,
               "Raman pumps are not modelled, so these fibres count with all their loss");
}

void gnpy_notice_unused(const json_t *topology, const char *file)
{
    struct notice of_fibres = {0}, of_equipment = {0};
    size_t i;
    const json_t *element;
    json_array_foreach (json_object_get(topology, "elements"), i, element) {
        const char *type = gnpy_type(element);
        const json_t *params = json_object_get(element, "params");
        if (text_is_among(type, "Fiber RamanFiber")) {
            add_settings(&of_fibres, params, FIBRE_SETTINGS);
        } else if (!text_is_among(type, "Fused")) {
            add_settings(&of_equipment, element, "uid type metadata params operational");
            add_settings(&of_equipment, params, "");
            add_settings(&of_equipment, json_object_get(element, "operational"), "");
        }
    }
    notice_pumps(topology, file);
    notice_log(&of_fibres, file, "these settings of fibres are not used");
    notice_log(&of_equipment, file,
               "without --qot equipment, amplifiers, ROADMs and transceivers are the profile's, so "
               "these settings are not used");
}

static void add_unmodelled(struct notice *unused, const json_t *element)
{
    const char *type = gnpy_type(element);
    const json_t *params = json_object_get(element, "params");
    add_settings(unused, element,
                 "uid type type_variety metadata params operational variety_list amplifiers");
    if (text_is_among(type, "Fiber RamanFiber")) {
        add_settings(unused, params,
                     FIBRE_SETTINGS " pmd_coef dispersion_slope dispersion_per_frequency "
                                    "ref_wavelength ref_frequency");
    } else if (text_is_among(type, "Edfa Multiband_amplifier")) {
        add_settings(unused, params, *gnpy_text(element, "type_variety") ? AMPLIFIER_LIMITS : "");
        add_settings(unused, json_object_get(element, "operational"),
                     "gain_target delta_p out_voa tilt_target");
    } else if (text_is_among(type, "Roadm")) {
        add_settings(unused, params,
                     ROADM_SETTINGS " per_degree_pch_out_db per_degree_psd_out_mWperGHz "
                                    "per_degree_psd_out_mWperSlotWidth per_degree_power_targets "
                                    "per_degree_impairments");
    } else {
        add_settings(unused, params, text_is_among(type, "Fused") ? "loss" : "");
    }
}

void gnpy_notice_unmodelled(const json_t *topology, const char *file)
{
    struct notice unused = {0}, multiband = {0};
    size_t i;
    const json_t *element;
    json_array_foreach (json_object_get(topology, "elements"), i, element) {
        add_unmodelled(&unused, element);
        if (text_is_among(gnpy_type(element), "Multiband_amplifier"))
            notice_add(&multiband, "%s", gnpy_text(element, "uid"));
    }
    notice_pumps(topology, file);
    notice_log(&multiband, file,
               "of an amplifier for several bands only the band of SI is modelled");
    notice_log(&unused, file, "these settings are not modelled");
}

static void add_of_each(struct notice *unused, const json_t *list, const char *used)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        add_settings(unused, json_array_get(list, i), used);
}

static void add_of_crossings(struct notice *unused, const json_t *roadm)
{
    const json_t *crossings = json_object_get(roadm, "roadm-path-impairments");
    for (size_t i = 0; i < json_array_size(crossings); i++) {
        const char *kind;
        const json_t *ranges;
        json_object_foreach (json_array_get(crossings, i), kind, ranges)
            add_of_each(unused, ranges,
                        "frequency-range roadm-maxloss roadm-osnr roadm-pmd roadm-pdl");
    }
}

void gnpy_notice_unused_equipment(const json_t *equipment, const char *file)
{
    static const char *const used[][2] = {
        {"Edfa", AMPLIFIER_LIMITS " type_variety type_def nf0 nf_min nf_max nf_coef raman "
                                  "allowed_for_design preamp_variety booster_variety amplifiers "
                                  "advanced_config_from_json default_config_from_json"},
        {"Fiber", FIBRE_TYPE_SETTINGS},
        {"RamanFiber", FIBRE_TYPE_SETTINGS},
        {"Roadm", ROADM_SETTINGS " type_variety"},
        {"Span", "power_mode delta_power_range_db delta_power_range_dict_db target_extended_gain "
                 "max_fiber_lineic_loss_for_raman max_length length_units padding EOL con_in "
                 "con_out"},
        {"SI", "type_variety f_min f_max baud_rate spacing power_dbm tx_power_dbm tx_osnr "
               "sys_margins"},
        {"Transceiver", "type_variety other_name frequency mode"},
    };
    struct notice unused = {0};
    add_settings(&unused, equipment, "Edfa Fiber RamanFiber Roadm Span SI Transceiver");
    for (size_t i = 0; i < COUNT_OF(used); i++)
        add_of_each(&unused, json_object_get(equipment, used[i][0]), used[i][1]);
    size_t i;
    const json_t *entry;
    json_array_foreach (json_object_get(equipment, "Roadm"), i, entry)
        add_of_crossings(&unused, entry);
    json_array_foreach (json_object_get(equipment, "Transceiver"), i, entry)
        add_of_each(&unused, json_object_get(entry, "mode"),
                    "format baud_rate OSNR bit_rate tx_osnr min_spacing penalties "
                    "equalization_offset_db");
    if (json_array_size(json_object_get(equipment, "SI")) > 1)
        notice_add(&unused, "every SI but the first");
    notice_log(&unused, file, "these settings are not modelled");
}

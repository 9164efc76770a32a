#include "gnpy_unused.h"

#include "gnpy_document.h"
#include "notice.h"
#include "text.h"

#define FIBRE_SETTINGS                                                                             \
    "length length_units loss_coef loss_coef_per_frequency att_in con_in con_out lumped_losses "   \
    "dispersion effective_area gamma"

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

void gnpy_notice_unused(const json_t *topology, const char *file)
{
    struct notice pumped = {0}, of_fibres = {0}, of_equipment = {0};
    size_t i;
    const json_t *element;
    json_array_foreach (json_object_get(topology, "elements"), i, element) {
        const char *type = gnpy_type(element);
        const json_t *params = json_object_get(element, "params");
        if (text_is_among(type, "RamanFiber"))
            notice_add(&pumped, "%s", gnpy_text(element, "uid"));
        if (text_is_among(type, "Fiber RamanFiber")) {
            add_settings(&of_fibres, params, FIBRE_SETTINGS);
        } else if (!text_is_among(type, "Fused")) {
            add_settings(&of_equipment, element, "uid type metadata params operational");
            add_settings(&of_equipment, params, "");
            add_settings(&of_equipment, json_object_get(element, "operational"), "");
        }
    }
    notice_log(&pumped, file,
               "Raman pumps are not modelled, so these fibres count with all their loss");
    notice_log(&of_fibres, file, "these settings of fibres are not used");
    notice_log(
        &of_equipment, file,
        "amplifiers, ROADMs and transceivers are the profile's, so these settings are not used");
}

#include "chain.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

bool chain_add(struct chain *chain, const struct element *element, struct error *error)
{
    if (chain->count == CHAIN_MAX_ELEMENTS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d elements on a link",
                    CHAIN_MAX_ELEMENTS);
    RESERVE(chain->elements, chain->capacity, chain->count + 1);
    chain->elements[chain->count++] = *element;
    return true;
}

struct element chain_open_amplifier(const char *uid)
{
    return (struct element){ELEMENT_AMPLIFIER, uid, "",
                            .amplifier = {.gain = NAN, .power_offset = NAN, .out_voa = NAN}};
}

static bool read_fibre(const json_t *json, struct equipment *equipment, struct element *element,
                       struct error *error)
{
    const char *name = *element->type ? element->type : "default";
    const json_t *type = key_find_type(equipment_section(equipment, "Fiber"), name);
    if (!type)
        type = key_find_type(equipment_section(equipment, "RamanFiber"), name);
    if (!type)
        return fail(error, ERROR_INVALID,
                    "\"type_variety\" is \"%.100s\", which is no Fiber of the equipment file",
                    element->type);
    element->kind = ELEMENT_FIBRE;
    return glass_read_type(type, &equipment->arena, &element->glass, error) &&
           glass_read_params(key_value(json, "params"), &equipment->arena, &element->glass, error);
}

static bool holds_reference(const struct equipment *equipment, const struct amplifier_type *type)
{
    double middle = (equipment->reference.f_min + equipment->reference.f_max) / 2;
    return amplifier_covers(type, middle, middle);
}

/* A type for several bands stands for its member in the reference band. */
static const struct amplifier_type *find_amplifier(const struct equipment *equipment,
                                                   const char *name, struct error *error)
{
    const struct amplifier_type *type = equipment_amplifier(equipment, "type_variety", name, error);
    if (!type || type->model != AMPLIFIER_MULTI_BAND)
        return type;
    for (size_t i = 0; i < equipment->amplifier_count; i++) {
        const struct amplifier_type *member = &equipment->amplifiers[i];
        if (key_list_has(type->members, member->name) && holds_reference(equipment, member))
            return member;
    }
    error_set(error, ERROR_INVALID, "no amplifier of its \"type_variety\" is for the band of SI");
    return NULL;
}

/* The same for an element that lists its amplifiers. */
static const json_t *reference_part(const json_t *json, const struct equipment *equipment)
{
    const json_t *parts = key_value(json, "amplifiers");
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const char *name = key_text_or(json_array_get(parts, i), "type_variety", "");
        const struct amplifier_type *type =
            equipment_amplifier(equipment, "", name, &(struct error){0});
        if (!type || holds_reference(equipment, type))
            return json_array_get(parts, i);
    }
    return json;
}

static bool read_amplifier(const json_t *json, const struct equipment *equipment,
                           struct element *element, struct error *error)
{
    *element = chain_open_amplifier(element->uid);
    struct amplifier *amplifier = &element->amplifier;
    const struct number_key keys[] = {
        {"gain_target", -100, 100, .value = &amplifier->gain},
        {"delta_p", -100, 100, .value = &amplifier->power_offset},
        {"out_voa", -100, 100, .value = &amplifier->out_voa},
        {"tilt_target", -30, 30, .value = &amplifier->tilt},
        {0},
    };
    const json_t *part = reference_part(json, equipment), *operational = NULL;
    const char *name = "default";
    if (!key_read_text(part, "type_variety", &name, error) ||
        !key_read_object(part, "operational", &operational, error) ||
        !key_read_numbers(operational, keys, error) ||
        !key_read_array(json, "variety_list", &amplifier->candidates, error) ||
        !equipment_check_amplifiers(equipment, "variety_list", amplifier->candidates, error))
        return false;
    if (text_same(name, "default"))
        return true;
    const struct amplifier_type *type = find_amplifier(equipment, name, error);
    if (!type)
        return false;
    amplifier->type = *type;
    element->type = type->name;
    return amplifier_read_limits(key_value(part, "params"), &amplifier->type, error);
}

static bool read_element(const json_t *json, struct equipment *equipment, struct element *element,
                         struct error *error)
{
    const char *kind = key_text_or(json, "type", "");
    if (!key_read_text(json, "type_variety", &element->type, error))
        return false;
    if (text_is_among(kind, "Fiber RamanFiber"))
        return read_fibre(json, equipment, element, error);
    if (text_is_among(kind, "Edfa Multiband_amplifier"))
        return read_amplifier(json, equipment, element, error);
    if (!text_is_among(kind, "Fused"))
        return fail(error, ERROR_INVALID, "its \"type\" %.60s cannot be part of a link", kind);
    element->kind = ELEMENT_FUSED;
    element->loss_db = 1;
    const struct number_key keys[] = {{"loss", -100, 100, .value = &element->loss_db}, {0}};
    return key_read_numbers(key_value(json, "params"), keys, error);
}

bool chain_read(const json_t *json, struct equipment *equipment, struct chain *chain,
                struct error *error)
{
    for (size_t i = 0; i < json_array_size(json); i++) {
        const json_t *entry = json_array_get(json, i);
        struct element element = {.uid = key_text_or(entry, "uid", ""), .type = ""};
        if (!read_element(entry, equipment, &element, error))
            return fail_in(error, "element \"%.300s\"", element.uid);
        if (!chain_add(chain, &element, error))
            return false;
    }
    return true;
}

static struct by_frequency one_value(struct arena *arena, double value)
{
    return (struct by_frequency){.values = {arena_copy(arena, &value, sizeof value), 1}};
}

/* Standard fibre, if the file has that. */
static struct element plain_fibre(const struct section *section, double loss_db_km,
                                  struct equipment *equipment)
{
    const json_t *types = equipment_section(equipment, "Fiber");
    const json_t *type = key_find_type(types, "SSMF");
    type = type ? type : json_array_get(types, 0);
    struct element element = {ELEMENT_FIBRE, .type = key_text_or(type, "type_variety", "")};
    struct glass *glass = &element.glass;
    struct arena *arena = &equipment->arena;
    glass_read_type(type, arena, glass, &(struct error){0}); /* it has been checked */

    const double *values = section->params.values;
    if (!isnan(values[SPAN_LOSS_DB_KM]))
        loss_db_km = values[SPAN_LOSS_DB_KM];
    glass->length_m = section->length_m;
    glass->loss_db_km = one_value(arena, loss_db_km);
    if (!isnan(values[SPAN_DISPERSION]))
        glass->dispersion = one_value(arena, values[SPAN_DISPERSION] * 1e-6);
    if (!isnan(values[SPAN_GAMMA]))
        glass_set_gamma(glass, values[SPAN_GAMMA] * 1e-3);
    if (!isnan(values[SPAN_EXTRA_LOSS_DB]))
        glass->con_in = glass->con_out = values[SPAN_EXTRA_LOSS_DB] / 2;
    return element;
}

bool chain_lay_fibre(const struct fibre *fibre, const char *name, double loss_db_km,
                     struct equipment *equipment, struct chain *chain, struct error *error)
{
    for (uint32_t i = 0; i < fibre_section_count(fibre); i++) {
        struct section section = fibre_section(fibre, i);
        struct element element = plain_fibre(&section, loss_db_km, equipment);
        uint32_t spans = 1;
        if (!isnan(section.params.values[SPAN_KM]))
            spans = span_count(section.length_m, &section.params);
        element.glass.length_m /= spans;
        for (uint32_t span = 0; span < spans; span++) {
            element.uid = name;
            if (spans > 1 || fibre->section_count > 1)
                element.uid = arena_printf(&equipment->arena, "%s %zu", name, chain->count + 1);
            if (!chain_add(chain, &element, error))
                return false;
        }
    }
    return true;
}

void chain_narrow_band(const struct chain *chain, double *low, double *high)
{
    for (const struct element *each = chain->elements; each < chain->elements + chain->count;
         each++) {
        if (each->kind == ELEMENT_AMPLIFIER && each->amplifier.type.name) {
            *low = fmax(*low, each->amplifier.type.f_min);
            *high = fmin(*high, each->amplifier.type.f_max);
        }
    }
}

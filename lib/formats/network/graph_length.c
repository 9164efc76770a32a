#include "graph_length.h"

#include <math.h>
#include <string.h>

#include "alloc.h"
#include "json_text.h"
#include "quantity.h"
#include "text.h"

#define LENGTH_KEYS "km length length_km distance distance_km dist len"
#define UNIT_KEYS "length_unit length_units lengthunit distance_unit distance_units"

static bool has_value(const json_t *value)
{
    return !json_is_null(value) && !(json_is_string(value) && !json_string_length(value));
}

/* The unit in a name like "length_m", "distance (mi)" or "lengthInKm", or 0 if it has none. */
static double unit_in_key(const char *key)
{
    static const char *const stems[] = {"length", "distance", "dist", "len"};
    for (size_t i = 0; i < COUNT_OF(stems); i++) {
        if (strncasecmp(key, stems[i], strlen(stems[i])) != 0)
            continue;
        key += strlen(stems[i]);
        key += strspn(key, "_- ([");
        key += strncasecmp(key, "in", 2) == 0 ? 2 + strspn(key + 2, "_- ") : 0;
        char unit[16];
        snprintf(unit, sizeof unit, "%.*s", (int)strcspn(key, ")]"), key);
        return quantity_unit(QUANTITY_KM, unit);
    }
    return 0;
}

const char *graph_length_key(const json_t *link)
{
    const char *key, *other = NULL;
    const json_t *value;
    json_object_foreach ((json_t *)link, key, value) {
        if (has_value(value) && text_is_among(key, LENGTH_KEYS))
            return key;
        if (has_value(value) && !other && unit_in_key(key) != 0)
            other = key;
    }
    return other;
}

/* Returns 0 for a unit that is unknown. A bare "unit" counts only if it is one of length. */
static double declared_unit(const json_t *graph, const json_t *link)
{
    const json_t *owners[] = {link, json_object_get(graph, "graph"), graph};
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        const json_t *unit = graph_attribute(owners[i], UNIT_KEYS);
        double scale = quantity_unit(
            QUANTITY_KM, graph_word(unit ? unit : graph_attribute(owners[i], "unit units")).text);
        if (unit || scale != 0)
            return scale;
    }
    return 1;
}

bool graph_length_km(const json_t *graph, const json_t *link, const char *key, double *km,
                     struct error *error)
{
    const json_t *value = json_object_get(link, key);
    double scale = text_is_among(key, "km") ? 1 : unit_in_key(key);
    if (scale == 0)
        scale = declared_unit(graph, link);
    if (scale == 0)
        return fail(error, ERROR_INVALID, "the unit of length is unknown; it can be km, m or mi");
    *km = json_text_to_number(value) * scale;
    struct notation notation = {QUANTITY_KM, scale, '.', true};
    return !isnan(*km) || quantity_parse(graph_word(value).text, &notation, "length", km, error);
}

bool graph_key_is_physical(const char *key)
{
    static const char *const stems[] = {
        "loss",   "atten", "dispersion", "gamma", "noise",      "snr",     "span",
        "amplif", "fiber", "fibre",      "srlg",  "risk",       "pmd",     "launch",
        "length", "dist",  "latency",    "delay", "wavelength", "channel", "spectrum"};
    for (size_t i = 0; *key != '#' && i < COUNT_OF(stems); i++) {
        if (strcasestr(key, stems[i]))
            return !text_is_among(key, UNIT_KEYS);
    }
    return false;
}

/* Reading a request for a connectivity service, as TAPI 2.1.3 has it or as TeraFlowSDN sends it.
 * What it asks for and we cannot do is refused, not passed over. */
#include "tapi.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "json_text.h"

enum {
    DEFAULT_GHZ = 50
};

struct reading {
    const struct service *service;
    const struct profile *profile;
    json_t *setup, *note; /* the fields of a Setup, and what goes in its note */
    double ghz, gbps;     /* 0 if not given */
    double low_mhz, high_mhz;
    struct error *error;
};

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool check_members(json_t *object, const char *what, const char *known, struct error *error)
{
    if (object && !json_is_object(object))
        return fail(error, ERROR_INVALID, "%s must be an object", what);
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        if (!text_is_among(key, known))
            return fail(error, ERROR_UNSUPPORTED, "\"%.100s\" of %s is not supported", key, what);
    }
    return true;
}

static bool check_value(const json_t *object, const char *key, const char *allowed,
                        struct error *error)
{
    return !json_object_get(object, key) || text_is_among(text_at(object, key), allowed) ||
           fail(error, ERROR_INVALID, "%s must be one of: %s", key, allowed);
}

static bool read_capacity(struct reading *reading, json_t *capacity)
{
    static const struct {
        const char *name;
        double ghz, gbps;
    } units[] = {
        {"GHz", 1, 0}, {"MHz", 1e-3, 0}, {"TBPS", 0, 1e3}, {"GBPS", 0, 1}, {"MBPS", 0, 1e-3}};
    if (!capacity)
        return true;
    const json_t *size = json_object_get(capacity, "total-size");
    double value = json_text_to_number(json_object_get(size, "value"));
    for (size_t i = 0; i < COUNT_OF(units) && value > 0 && value <= 1e9; i++) {
        if (strcasecmp(text_at(size, "unit"), units[i].name) == 0) {
            reading->ghz = value * units[i].ghz;
            reading->gbps = value * units[i].gbps;
            return check_members(capacity, "a capacity", "total-size", reading->error);
        }
    }
    return fail(reading->error, ERROR_INVALID,
                "total-size needs a value from above 0 to 1e9, in GHz, MHz, TBPS, GBPS or MBPS");
}

static bool read_spectrum(struct reading *reading, const json_t *spectrum)
{
    const json_t *lower = json_object_get(spectrum, "lower-frequency"),
                 *upper = json_object_get(spectrum, "upper-frequency");
    if (!lower && !upper)
        return true;
    uint32_t grid = reading->profile->grid_slots;
    double low = json_text_to_number(lower), high = json_text_to_number(upper);
    double start = round(reading->profile->start_thz * 1e6), width = grid * SLOT_GHZ * 1000;
    double step = grid > 1 ? width : width / 2;
    if (!(low >= start && high > low && high < 1e9) || fmod(low - start, step) != 0 ||
        fmod(high - low, width) != 0)
        return fail(
            reading->error, ERROR_INVALID,
            "a spectrum needs a lower frequency of %.0f MHz plus a multiple of %.0f, and an "
            "upper one that is a multiple of %.0f above it",
            start, step, width);
    if (reading->high_mhz > 0 && (low != reading->low_mhz || high != reading->high_mhz))
        return fail(reading->error, ERROR_INVALID, "the two end points ask for different spectrum");
    reading->low_mhz = low;
    reading->high_mhz = high;
    return true;
}

static bool read_end_point(struct reading *reading, json_t *point, const char *field)
{
    struct error *error = reading->error;
    const char *uuid =
        text_at(json_object_get(point, "service-interface-point"), "service-interface-point-uuid");
    json_t *spec = json_object_get(point, TAPI_END_POINT_SPEC),
           *config = json_object_get(spec, "mc-config");
    if (!check_members(point, "an end-point",
                       "local-id layer-protocol-name layer-protocol-qualifier "
                       "service-interface-point direction role name " TAPI_END_POINT_SPEC,
                       error) ||
        !check_members(spec, "an end point's spec", "mc-config", error) ||
        !check_members(config, "mc-config", "spectrum local-id name", error) ||
        !check_value(point, "layer-protocol-name", TAPI_LAYER, error) ||
        !read_spectrum(reading, json_object_get(config, "spectrum")))
        return false;
    uint32_t node = tapi_find_point(reading->service, uuid);
    if (node == NO_INDEX)
        return fail(error, ERROR_INVALID, "there is no service-interface-point \"%.100s\"", uuid);
    json_object_set_new(
        reading->setup, field,
        json_string(engine_network(service_engine(reading->service))->nodes[node].name));
    json_t *ends = json_object_get(reading->note, "ends");
    json_array_append_new(ends, json_string(text_at(point, "local-id")));
    return (*text_at(point, "local-id") &&
            !json_equal(json_array_get(ends, 0), json_array_get(ends, 1))) ||
           fail(error, ERROR_INVALID, "each end-point needs a local-id of its own");
}

static bool read_constraints(struct reading *reading, const json_t *constraints)
{
    if (json_object_get(constraints, "connectivity-direction"))
        json_object_set_new(reading->setup, "bidirectional",
                            json_boolean(strcasecmp(text_at(constraints, "connectivity-direction"),
                                                    "UNIDIRECTIONAL")));
    return check_value(constraints, "connectivity-direction", "BIDIRECTIONAL UNIDIRECTIONAL",
                       reading->error) &&
           check_value(constraints, "service-layer", TAPI_LAYER, reading->error) &&
           check_value(constraints, "service-type", "POINT_TO_POINT_CONNECTIVITY",
                       reading->error) &&
           read_capacity(reading, json_object_get(constraints, "requested-capacity"));
}

/* What the most robust format carries in `slots`, or the most robust mode that fits. */
static double rate_in(const struct profile *profile, double slots)
{
    if (!profile->has_modes)
        return slots * profile->formats[0].gbps_per_slot;
    const struct format *best = NULL;
    for (const struct format *each = profile->formats;
         each < profile->formats + profile->format_count; each++) {
        if (each->carrier_slots <= slots && (!best || each->mode.osnr_db < best->mode.osnr_db))
            best = each;
    }
    if (!best) /* then the request is refused for its width */
        return profile->formats[0].mode.gbps;
    return floor(slots / best->carrier_slots) * best->mode.gbps;
}

/* A width alone says nothing of the rate, so that is what the most robust format carries in it. */
static bool settle_size(struct reading *reading)
{
    double fixed_ghz = (reading->high_mhz - reading->low_mhz) / 1000;
    if (fixed_ghz > 0 && reading->ghz > fixed_ghz)
        return fail(reading->error, ERROR_INVALID, "%.15g GHz do not fit in the given spectrum",
                    reading->ghz);
    if (reading->gbps == 0 && reading->ghz == 0)
        reading->ghz = fixed_ghz > 0 ? fixed_ghz : DEFAULT_GHZ;
    double grid = reading->profile->grid_slots;
    double slots = grid * ceil((fixed_ghz > 0 ? fixed_ghz : reading->ghz) / SLOT_GHZ / grid);
    json_object_set_new(
        reading->setup, "gbps",
        json_real(reading->gbps > 0 ? reading->gbps : rate_in(reading->profile, slots)));
    json_object_set_new(reading->setup, "constraints",
                        json_pack("{sf sf sf}", "slots", slots, "low_thz", reading->low_mhz / 1e6,
                                  "high_thz", reading->high_mhz / 1e6));
    json_object_set_new(reading->note, "ghz", json_text_number(reading->ghz));
    return true;
}

#define CONSTRAINT_KEYS                                                                            \
    "requested-capacity connectivity-direction service-layer service-type service-level"

static bool read_service(struct reading *reading, json_t *service)
{
    struct error *error = reading->error;
    const json_t *ends = json_object_get(service, "end-point"),
                 *names = json_object_get(service, "name");
    json_t *wrapped = json_object_get(service, "connectivity-constraint");
    if (!check_members(
            service, "a connectivity-service",
            "uuid name end-point administrative-state connectivity-constraint " CONSTRAINT_KEYS,
            error) ||
        !check_members(wrapped, "connectivity-constraint", CONSTRAINT_KEYS, error) ||
        !check_value(service, "administrative-state", "UNLOCKED", error))
        return false;
    if (!*text_at(service, "uuid") || json_array_size(ends) != 2)
        return fail(error, ERROR_INVALID, "a connectivity-service needs a uuid and two end points");
    json_object_set(reading->setup, "name", json_object_get(service, "uuid"));
    for (size_t i = 0; i < json_array_size(names); i++)
        json_object_set_new(json_object_get(reading->note, "names"),
                            text_at(json_array_get(names, i), "value-name"),
                            json_string(text_at(json_array_get(names, i), "value")));
    /* An end point whose direction is OUTPUT is where the signal leaves the network. */
    size_t source = strcmp(text_at(json_array_get(ends, 0), "direction"), "OUTPUT") == 0;
    return read_end_point(reading, json_array_get(ends, source), "source") &&
           read_end_point(reading, json_array_get(ends, !source), "destination") &&
           read_constraints(reading, service) && read_constraints(reading, wrapped) &&
           settle_size(reading);
}

Lightpath__Setup *tapi_read_service(const struct payload *body, const struct service *service,
                                    struct arena *arena, struct error *error)
{
    json_t *given = payload_unwrap(body, "tapi-connectivity", "connectivity-service", error);
    json_t *note = json_pack("{s{s[] s{}}}", "tapi", "ends", "names");
    struct reading reading = {service, engine_profile(service_engine(service)),
                              json_pack("{sb}", "bidirectional", true),
                              json_object_get(note, "tapi"), .error = error};
    Lightpath__Setup *setup = NULL;
    if (given && read_service(&reading, given)) {
        char *text = must(json_dumps(note, JSON_COMPACT | JSON_TEXT_PRECISION));
        json_object_set_new(reading.setup, "note", json_string(text));
        setup = message_from_json(arena, &lightpath__setup__descriptor, reading.setup, error);
        free(text);
    }
    json_decref(reading.setup);
    json_decref(note);
    json_decref(given);
    return setup;
}

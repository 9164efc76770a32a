/* Reading a request for a connectivity service, as TAPI 2.1.3 has it or as TeraFlowSDN sends it.
 * What it asks for and we cannot do is refused, not passed over. */
#include "tapi_private.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "json_text.h"

/* An operation's input has the constraints in these, and so has TeraFlowSDN. */
#define WRAPPERS                                                                                   \
    "connectivity-constraint routing-constraint topology-constraint resilience-constraint"

enum {
    DEFAULT_GHZ = 50
};

struct request {
    struct tapi_reading reading;
    const struct profile *profile;
    double ghz, gbps; /* 0 if not given */
    double low_mhz, high_mhz;
    json_t *qualifier; /* for end points that have none; or NULL */
};

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool check_members(const json_t *object, const char *what, const char *known,
                          struct error *error)
{
    if (!tapi_is_empty(object) && !json_is_object(object))
        return fail(error, ERROR_INVALID, "%s must be an object", what);
    const char *key;
    json_t *value;
    json_object_foreach ((json_t *)object, key, value) {
        if (!text_is_among(key, known) && !tapi_is_empty(value))
            return fail(error, ERROR_UNSUPPORTED, "\"%.100s\" of %s is not supported", key, what);
    }
    return true;
}

/* The service and each end point may give one, if they agree. */
static bool read_capacity(struct request *request, const json_t *capacity)
{
    struct error *error = request->reading.error;
    const json_t *size = json_object_get(capacity, "total-size");
    double value = json_text_to_number(json_object_get(size, "value"));
    const struct tapi_unit *unit = tapi_find_unit(text_at(size, "unit"));
    if (!unit || !(value > 0 && value <= 1e9))
        return fail(
            error, ERROR_INVALID,
            "total-size needs a value from above 0 to 1e9, in GHz, MHz, TBPS, GBPS or MBPS");
    double *amount = unit->is_width ? &request->ghz : &request->gbps;
    if (*amount > 0 && *amount != value * unit->size)
        return fail(error, ERROR_INVALID,
                    "the service and its end points ask for different capacities");
    *amount = value * unit->size;
    json_object_set_new(request->reading.kept, "unit", json_string(unit->name));
    return check_members(capacity, "a capacity", "total-size", error);
}

static bool read_spectrum(struct request *request, const json_t *spectrum)
{
    const json_t *lower = json_object_get(spectrum, "lower-frequency"),
                 *upper = json_object_get(spectrum, "upper-frequency");
    if (!lower && !upper)
        return true;
    uint32_t grid = request->profile->grid_slots;
    double low = json_text_to_number(lower), high = json_text_to_number(upper);
    double start = round(request->profile->start_thz * 1e6), width = grid * SLOT_GHZ * 1000;
    double step = grid > 1 ? width : width / 2;
    if (!(low >= start && high > low && high < 1e9) || fmod(low - start, step) != 0 ||
        fmod(high - low, width) != 0)
        return fail(
            request->reading.error, ERROR_INVALID,
            "a spectrum needs a lower frequency of %.0f MHz plus a multiple of %.0f, and an "
            "upper one that is a multiple of %.0f above it",
            start, step, width);
    if (request->high_mhz > 0 && (low != request->low_mhz || high != request->high_mhz))
        return fail(request->reading.error, ERROR_INVALID,
                    "the two end points ask for different spectrum");
    request->low_mhz = low;
    request->high_mhz = high;
    return true;
}

static bool read_spec(struct request *request, const json_t *spec)
{
    struct error *error = request->reading.error;
    const json_t *config = json_object_get(spec, "mc-config");
    return check_members(spec, "an end point's spec", "mc-config", error) &&
           check_members(config, "mc-config", "spectrum local-id name", error) &&
           read_spectrum(request, json_object_get(config, "spectrum"));
}

static bool read_end_member(struct request *request, const char *name, const json_t *value,
                            json_t *kept)
{
    if (tapi_is_empty(value) || text_is_among(name, "local-id service-interface-point"))
        return true;
    if (text_same(known_local_name(name), known_local_name(TAPI_END_POINT_SPEC)))
        return read_spec(request, value);
    if (text_same(name, "capacity"))
        return read_capacity(request, value);
    /* TeraFlowSDN may repeat the service's direction here, though the model has no such value. */
    if (text_same(name, "direction") && text_same(json_string_value(value), "UNIDIRECTIONAL"))
        return true;
    return tapi_take_term(TAPI_IN_END_POINT, text_same(name, "direction:") ? "direction" : name,
                          value, kept, request->reading.error);
}

static bool read_end_point(struct request *request, json_t *point, const char *field)
{
    struct tapi_reading *reading = &request->reading;
    const char *uuid =
        text_at(json_object_get(point, "service-interface-point"), "service-interface-point-uuid");
    uint32_t node = tapi_find_point(reading->datastore, uuid);
    if (node == NO_INDEX)
        return fail(reading->error, ERROR_INVALID, "there is no service-interface-point \"%.100s\"",
                    uuid);
    const struct network *network = engine_network(service_engine(reading->datastore->service));
    json_object_set_new(reading->entry, field, json_string(network->nodes[node].name));

    json_t *kept = json_object(), *value;
    json_array_append_new(json_object_get(reading->kept, "points"), kept);
    if (request->qualifier && !tapi_take_term(TAPI_IN_END_POINT, "layer-protocol-qualifier",
                                              request->qualifier, kept, reading->error))
        return false;
    const char *name;
    json_object_foreach (point, name, value) {
        if (!read_end_member(request, name, value, kept))
            return false;
    }
    if (text_same(text_at(kept, "layer-protocol-qualifier"), TAPI_QUALIFIER))
        json_object_del(kept, "layer-protocol-qualifier");
    json_t *ends = json_object_get(reading->kept, "ends");
    json_array_append_new(ends, json_string(text_at(point, "local-id")));
    return (*text_at(point, "local-id") &&
            !json_equal(json_array_get(ends, 0), json_array_get(ends, 1))) ||
           fail(reading->error, ERROR_INVALID, "each end-point needs a local-id of its own");
}

/* TeraFlowSDN has a colon in the key. */
static bool has_direction(const json_t *point, const char *direction)
{
    return strcasecmp(text_at(point, "direction"), direction) == 0 ||
           strcasecmp(text_at(point, "direction:"), direction) == 0;
}

/* The signal enters the network at an end point whose direction is INPUT. */
static bool read_end_points(struct request *request, const json_t *points)
{
    if (json_array_size(points) != 2)
        return fail(request->reading.error, ERROR_INVALID,
                    "a connectivity-service needs two end points");
    bool far_first = has_direction(json_array_get(points, 0), "OUTPUT") ||
                     has_direction(json_array_get(points, 1), "INPUT");
    if (far_first)
        json_object_set_new(request->reading.kept, "far-first", json_true());
    return read_end_point(request, json_array_get(points, far_first), "source") &&
           read_end_point(request, json_array_get(points, !far_first), "destination");
}

static bool read_direction(struct tapi_reading *reading, const char *name, const json_t *value)
{
    const char *direction = json_is_string(value) ? json_string_value(value) : "";
    if (!text_is_among(direction, "BIDIRECTIONAL UNIDIRECTIONAL"))
        return fail(reading->error, ERROR_INVALID,
                    "%s must be one of: BIDIRECTIONAL UNIDIRECTIONAL", name);
    json_t *both = json_boolean(strcasecmp(direction, "BIDIRECTIONAL") == 0);
    const json_t *earlier = json_object_get(reading->entry, "bidirectional");
    json_object_set(reading->entry, "bidirectional", both);
    return !earlier || earlier == both ||
           fail(reading->error, ERROR_INVALID, "connectivity-direction and route-direction differ");
}

static bool read_resilience(struct tapi_reading *reading, json_t *given)
{
    json_t *kept = json_object(), *value;
    json_object_set_new(reading->kept, "resilience", kept);
    const char *name;
    json_object_foreach (given, name, value) {
        if (!tapi_is_empty(value) &&
            !tapi_take_term(TAPI_IN_RESILIENCE, name, value, kept, reading->error))
            return false;
    }
    bool protect, no_restore;
    if (!check_members(given, "resilience-type", "protection-type restoration-policy",
                       reading->error) ||
        !tapi_read_resilience(kept, &protect, &no_restore, reading->error))
        return false;
    json_object_update_new(reading->entry,
                           json_pack("{sb sb}", "protect", protect, "no-restore", no_restore));
    return true;
}

/* In TAPI the lowest number comes first. */
static bool read_priority(struct tapi_reading *reading, const json_t *value)
{
    double rank = json_text_to_number(value);
    if (!(rank >= 0 && rank <= INT32_MAX && rank == floor(rank)))
        return fail(reading->error, ERROR_INVALID,
                    "restore-priority must be a whole number from 0 to %d", INT32_MAX);
    json_object_set_new(reading->entry, "priority", json_integer(-(json_int_t)rank));
    return true;
}

static bool read_member(struct request *request, const char *name, json_t *value)
{
    struct tapi_reading *reading = &request->reading;
    if (tapi_is_empty(value) || text_is_among(name, "uuid end-point layer-protocol-qualifier"))
        return true;
    if (text_same(name, "requested-capacity"))
        return read_capacity(request, value);
    if (text_is_among(name, "connectivity-direction route-direction"))
        return read_direction(reading, name, value);
    if (text_same(name, "resilience-type"))
        return read_resilience(reading, value);
    if (text_same(name, "restore-priority"))
        return read_priority(reading, value);
    bool is_known;
    return tapi_read_routing(reading, name, value, &is_known) &&
           (is_known || tapi_take_term(TAPI_IN_SERVICE, name, value,
                                       json_object_get(reading->kept, "service"), reading->error));
}

/* A width alone says nothing of the rate, so that is what the most robust format carries in it. */
static bool settle_size(struct request *request)
{
    struct tapi_reading *reading = &request->reading;
    double fixed_ghz = (request->high_mhz - request->low_mhz) / 1000;
    if (fixed_ghz > 0 && request->ghz > fixed_ghz)
        return fail(reading->error, ERROR_INVALID, "%.15g GHz do not fit in the given spectrum",
                    request->ghz);
    if (request->gbps == 0 && request->ghz == 0)
        request->ghz = fixed_ghz > 0 ? fixed_ghz : DEFAULT_GHZ;
    double slots =
        profile_slots_covering(request->profile, fixed_ghz > 0 ? fixed_ghz : request->ghz);
    double gbps = request->gbps > 0 ? request->gbps : profile_robust_rate(request->profile, slots);
    json_object_set_new(reading->entry, "gbps", json_real(gbps));
    if (slots > 0)
        json_object_set_new(reading->constraints, "slots", json_text_number(slots));
    if (fixed_ghz > 0)
        json_object_update_new(reading->constraints,
                               json_pack("{sf sf}", "low-thz", request->low_mhz / 1e6, "high-thz",
                                         request->high_mhz / 1e6));
    json_object_update_new(reading->kept,
                           json_pack("{so so}", "ghz", json_text_number(request->ghz), "gbps",
                                     json_text_number(gbps)));
    return true;
}

json_t *tapi_unwrap(const json_t *service)
{
    json_t *flat = json_copy((json_t *)service), *value;
    const char *name;
    json_object_foreach ((json_t *)service, name, value) {
        if (json_is_object(value) && text_is_among(name, WRAPPERS)) {
            json_object_del(flat, name);
            json_object_update(flat, value);
        }
    }
    return flat;
}

static bool read_service(struct request *request, json_t *service)
{
    struct tapi_reading *reading = &request->reading;
    request->qualifier = json_object_get(service, "layer-protocol-qualifier");
    if (!read_end_points(request, json_object_get(service, "end-point")))
        return false;
    const char *name;
    json_t *value;
    json_object_foreach (service, name, value) {
        if (!read_member(request, name, value))
            return false;
    }
    if (!json_object_get(reading->entry, "bidirectional"))
        json_object_set_new(reading->entry, "bidirectional", json_true());
    if (json_object_get(reading->entry, "placement"))
        json_object_del(reading->entry, "algorithm");
    return settle_size(request);
}

json_t *tapi_read_service(const struct datastore *datastore, const json_t *service, char **kept,
                          struct error *error)
{
    json_t *flat = tapi_unwrap(service), *entry = json_pack("{s{}}", "constraints");
    json_t *document = json_pack("{s{s[] s[] s{}}}", "tapi", "ends", "points", "service");
    struct request request = {{datastore, entry, json_object_get(entry, "constraints"),
                               json_object_get(document, "tapi"), .error = error},
                              .profile = engine_profile(service_engine(datastore->service))};
    bool ok = read_service(&request, flat);
    *kept =
        ok ? must(json_dumps(document, JSON_COMPACT | JSON_SORT_KEYS | JSON_TEXT_PRECISION)) : NULL;
    json_decref(request.reading.nodes);
    json_decref(request.reading.links);
    json_decref(document);
    json_decref(flat);
    if (ok)
        return entry;
    json_decref(entry);
    return NULL;
}

/* Connectivity services, which are lightpaths. One that TAPI made has its UUID as its name, and
 * keeps in its note what only TAPI cares about. Any other has a UUID that ends in its id. */
#include "tapi.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NOTE_START "{\"tapi\":"

enum {
    ID_OFFSET = 24, /* in a UUID */
};

static bool is_from_tapi(const struct lightpath *lightpath)
{
    return lightpath->intent.name && lightpath->intent.note &&
           text_starts_with(lightpath->intent.note, NOTE_START);
}

static struct tapi_uuid derived_uuid(const struct service *service, uint64_t id)
{
    struct tapi_uuid uuid = tapi_uuid(service, "service", "");
    snprintf(uuid.text + ID_OFFSET, sizeof uuid.text - ID_OFFSET, "%012" PRIx64,
             id & 0xffffffffffff);
    return uuid;
}

static const struct lightpath *find_by_uuid(const struct service *service, const char *uuid)
{
    const struct lightpath *found = tree_find_lightpath(service, uuid);
    if (found && is_from_tapi(found) && strcmp(found->intent.name, uuid) == 0)
        return found;
    found = strlen(uuid) > ID_OFFSET ? tree_lightpath(service, strtoull(uuid + ID_OFFSET, NULL, 16))
                                     : NULL;
    return found && !is_from_tapi(found) &&
                   strcasecmp(derived_uuid(service, found->id).text, uuid) == 0
               ? found
               : NULL;
}

static uint64_t find_service(const struct tree *tree, const char *key)
{
    const struct lightpath *found = find_by_uuid(tree->service, key);
    return found ? found->id : 0;
}

/* A string of the note, which any client could have written. */
static json_t *noted(const json_t *value, const char *otherwise)
{
    return schema_string(json_is_string(value) ? json_string_value(value) : otherwise);
}

static json_t *end_point(const struct tree *tree, const struct lightpath *lightpath, size_t end,
                         const json_t *note)
{
    const char *node =
        tree_network(tree)
            ->nodes[end ? lightpath->intent.demand.destination : lightpath->intent.demand.source]
            .name;
    const struct channel *channel = lightpath->working.first;
    while (end && channel && channel->next) /* with regenerators, each end has its own */
        channel = channel->next;
    json_t *spectrum =
        channel ? tapi_spectrum(engine_profile(service_engine(tree->service)), channel->first_slot,
                                channel->first_slot + channel->slots, channel->shifted)
                : NULL;
    return json_pack("{so ss ss s{ss} so*}", "local-id",
                     noted(json_array_get(json_object_get(note, "ends"), end), node),
                     "layer-protocol-name", TAPI_LAYER, "layer-protocol-qualifier", TAPI_QUALIFIER,
                     "service-interface-point", "service-interface-point-uuid",
                     tapi_uuid(tree->service, "point", node).text, TAPI_END_POINT_SPEC,
                     spectrum ? json_pack("{s{so}}", "mc-config", "spectrum", spectrum) : NULL);
}

static json_t *service_names(const struct lightpath *lightpath, const json_t *note)
{
    if (!note)
        return lightpath->intent.name ? tapi_name(lightpath->intent.name) : NULL;
    json_t *names = json_object_size(json_object_get(note, "names")) ? json_array() : NULL, *value;
    const char *key;
    json_object_foreach (json_object_get(note, "names"), key, value)
        json_array_append_new(names, json_pack("{so so}", "value-name", schema_string(key), "value",
                                               noted(value, "")));
    return names;
}

static json_t *build_service(struct tree *tree, uint64_t id)
{
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    json_t *whole = is_from_tapi(lightpath) ? json_loads(lightpath->intent.note, 0, NULL) : NULL;
    const json_t *note = json_object_get(whole, "tapi");
    double ghz = fmin(json_number_value(json_object_get(note, "ghz")), 1e9);
    /* The value is a whole number, so a fraction is rounded up. */
    json_t *constraints =
        json_pack("{s{s{so ss}} ss}", "requested-capacity", "total-size", "value",
                  json_sprintf("%.0f", ceil(ghz > 0 ? ghz : lightpath->intent.demand.gbps)), "unit",
                  ghz > 0 ? "GHz" : "GBPS", "connectivity-direction",
                  lightpath->intent.demand.bidirectional ? "BIDIRECTIONAL" : "UNIDIRECTIONAL");
    bool awaits_devices =
        lightpath->deployment == DEPLOYMENT_PENDING || lightpath->deployment == DEPLOYMENT_FAILED;
    json_t *service = json_pack(
        "{so so* s[oo] ss ss ss ss ss}", "uuid",
        schema_string(is_from_tapi(lightpath) ? lightpath->intent.name
                                              : derived_uuid(tree->service, id).text),
        "name", service_names(lightpath, note), "end-point", end_point(tree, lightpath, 0, note),
        end_point(tree, lightpath, 1, note), "service-layer", TAPI_LAYER, "service-type",
        "POINT_TO_POINT_CONNECTIVITY", "administrative-state", "UNLOCKED", "operational-state",
        lightpath->state == LIGHTPATH_FAILED || awaits_devices ? "DISABLED" : "ENABLED",
        "lifecycle-state", awaits_devices ? "PLANNED" : "INSTALLED");
    if (tree->datastore->tapi_client == TAPI_TERAFLOW)
        json_object_set(service, "connectivity-constraint", constraints);
    json_object_update_new(service, constraints);
    json_decref(whole);
    return service;
}

const struct lazy_list tapi_services = {tree_next_lightpath, find_service, build_service};

bool tapi_delete_service(struct session *session, const char *uuid)
{
    const struct lightpath *lightpath = find_by_uuid(session->datastore->service, uuid);
    if (!lightpath) {
        struct error error;
        error_set(&error, ERROR_NOT_FOUND, "there is no connectivity-service \"%.300s\"", uuid);
        return session_fail(session, &error);
    }
    Lightpath__Selector selector = LIGHTPATH__SELECTOR__INIT;
    selector.key_case = LIGHTPATH__SELECTOR__KEY_ID;
    selector.id = lightpath->id;
    return session_call(session, LIGHTPATH__REQUEST__OPERATION_TEARDOWN, &selector) != NULL;
}

static bool check_is_new(const struct service *service, const char *uuid, struct error *error)
{
    return !find_by_uuid(service, uuid) ||
           fail(error, ERROR_CONFLICT, "connectivity-service \"%s\" exists already", uuid);
}

const char *tapi_create_service(struct session *session, const struct payload *body)
{
    const struct service *service = session->datastore->service;
    struct error error;
    Lightpath__Setup *setup = tapi_read_service(body, service, session->arena, &error);
    if (!setup || !check_is_new(service, setup->name, &error)) {
        session_fail(session, &error);
        return NULL;
    }
    return session_change(session, LIGHTPATH__REQUEST__OPERATION_SETUP, setup) ? setup->name : NULL;
}

/* Connectivity services, which are lightpaths. What a service says of rate, route and resilience is
 * made from the lightpath, so it shows what other interfaces have changed. What TAPI has kept only
 * fills in the rest, and the spelling. */
#include "tapi_private.h"

#include <math.h>

#include "json_text.h"

static uint64_t next_service(const struct tree *tree, uint64_t after)
{
    const struct control *control = service_control(tree->service);
    const struct lightpath *next = control_next(control, after);
    while (next && !tapi_shows(tree->datastore, next->intent.origin))
        next = control_after(control, next);
    return next ? next->id : 0;
}

static uint64_t find_service(const struct tree *tree, const char *key)
{
    const struct lightpath *found = tapi_find_service(tree->datastore, key);
    return found ? found->id : 0;
}

/* The model has only whole numbers, as text. */
static json_t *whole(double number)
{
    return json_sprintf("%.0f", ceil(fmin(number, 1e15) - 1e-9));
}

/* The frequencies that were asked for, or NULL if they leave a choice. */
static json_t *fixed_spectrum(const struct constraints *constraints)
{
    if (!constraints || !constraints->slots || constraints->low_thz == 0 ||
        fabs(1000 * (constraints->high_thz - constraints->low_thz) -
             constraints->slots * SLOT_GHZ) > 1e-3)
        return NULL;
    return json_pack("{so so}", "upper-frequency",
                     json_sprintf("%.0f", 1e6 * constraints->high_thz), "lower-frequency",
                     json_sprintf("%.0f", 1e6 * constraints->low_thz));
}

static json_t *end_spectrum(const struct tree *tree, const struct lightpath *lightpath, bool is_far)
{
    const struct channel *channel = lightpath->working.first;
    if (tree->only_config || !channel)
        return fixed_spectrum(lightpath->intent.constraints);
    while (is_far && channel->next) /* with regenerators, each end has its own */
        channel = channel->next;
    return tapi_spectrum(engine_profile(service_engine(tree->service)), channel->first_slot,
                         channel->first_slot + channel->slots, channel->shifted);
}

static json_t *end_point(const struct tree *tree, const struct lightpath *lightpath, bool is_far,
                         const json_t *kept)
{
    const struct demand *demand = &lightpath->intent.demand;
    uint32_t node = is_far ? demand->destination : demand->source;
    const char *id = json_string_value(json_array_get(json_object_get(kept, "ends"), is_far));
    json_t *point = json_pack(
        "{so ss ss s{ss}}", "local-id",
        schema_string(id ? id : tree_network(tree)->nodes[node].name), "layer-protocol-name",
        TAPI_LAYER, "layer-protocol-qualifier", TAPI_QUALIFIER, "service-interface-point",
        "service-interface-point-uuid", tapi_point_uuid(tree->datastore, node).text);
    tapi_put_terms(TAPI_IN_END_POINT, json_array_get(json_object_get(kept, "points"), is_far),
                   point);
    if (lightpath->working.first && !tree->only_config)
        json_object_set_new(
            point, "connection-end-point",
            json_pack("[o]", tapi_end_reference(tree->service, (struct tapi_edge){node, NO_INDEX},
                                                lightpath->id)));
    json_t *spectrum = end_spectrum(tree, lightpath, is_far);
    if (spectrum)
        json_object_set_new(point, TAPI_END_POINT_SPEC,
                            json_pack("{s{so}}", "mc-config", "spectrum", spectrum));
    return point;
}

/* Release 0.1.0 kept them as an object. */
static json_t *service_names(const struct intent *intent, const json_t *kept)
{
    if (!text_same(intent->origin, TAPI_ORIGIN) && !kept)
        return intent->name ? tapi_name(intent->name) : NULL;
    json_t *names = json_object_size(json_object_get(kept, "names")) ? json_array() : NULL, *value;
    const char *key;
    json_object_foreach (json_object_get(kept, "names"), key, value)
        json_array_append_new(names, json_pack("{so so}", "value-name", schema_string(key), "value",
                                               schema_string(tapi_text(value, (char[32]){0}))));
    return names;
}

/* A given spectrum may be wider than the capacity. */
static bool has_width(const struct profile *profile, const struct constraints *constraints,
                      double ghz)
{
    double slots = profile_slots_covering(profile, ghz);
    return ghz > 0 && constraints &&
           (constraints->high_thz > 0 ? slots <= constraints->slots : slots == constraints->slots);
}

/* It is in the unit that was written, unless the rate or the width has changed since. */
static json_t *capacity(const struct profile *profile, const struct intent *intent,
                        const json_t *kept)
{
    const json_t *rate = json_object_get(kept, "gbps");
    const char *unit = json_string_value(json_object_get(kept, "unit"));
    double ghz = json_number_value(json_object_get(kept, "ghz")), value = intent->demand.gbps;
    bool is_current = !rate || fabs(json_number_value(rate) - value) < 1e-6;
    bool is_width = is_current && has_width(profile, intent->constraints, ghz);
    if (is_width)
        value = ghz;
    const struct tapi_unit *written = is_current ? tapi_find_unit(unit) : NULL;
    if (written && written->is_width == is_width && fabs(remainder(value, written->size)) < 1e-9)
        return json_pack("{s{so ss}}", "total-size", "value", whole(round(value / written->size)),
                         "unit", written->name);
    return json_pack("{s{so ss}}", "total-size", "value", whole(value), "unit",
                     is_width ? "GHz" : "GBPS");
}

/* Those that have left the network are left out. */
static void put_parts(const struct tree *tree, json_t *service, const char *list, bool are_nodes,
                      struct names names)
{
    const struct network *network = tree_network(tree);
    json_t *uuids = json_array(), *seen = json_object();
    for (size_t i = 0; i < names.count; i++) {
        struct fault part = {are_nodes ? FAULT_NODE : FAULT_LINK, names.items[i]};
        if (fault_resolve(&part, network, &(struct error){0}) &&
            !json_object_get(seen, part.name)) {
            json_array_append_new(
                uuids, tapi_uuid_json(tree->service, are_nodes ? "node" : "link", part.name));
            json_object_set_new(seen, part.name, json_null());
        }
    }
    if (json_array_size(uuids))
        json_object_set(service, list, uuids);
    json_decref(uuids);
    json_decref(seen);
}

/* What is left of it after a link has gone is no route. */
static void put_route(const struct tree *tree, json_t *service, struct names links)
{
    put_parts(tree, service, "include-link", false, links);
    if (json_array_size(json_object_get(service, "include-link")) < links.count)
        json_object_del(service, "include-link");
}

static void put_limit(json_t *service, const char *name, double value)
{
    if (value > 0)
        json_object_set_new(service, name, json_pack("{so}", "value", whole(value)));
}

static void put_diversity(const struct tree *tree, const struct intent *intent, json_t *service)
{
    const struct lightpath *other = tree_lightpath(tree->service, intent_disjoint_from(intent));
    if (other && tapi_shows(tree->datastore, other->intent.origin))
        json_object_set_new(service, "diversity-exclusion",
                            json_pack("[{so}]", "connectivity-service-uuid",
                                      tapi_service_uuid(tree->service, other->id,
                                                        other->intent.name, other->intent.origin)));
    struct names groups = intent->constraints->avoid_risk_groups;
    json_t *unique = json_object(), *list = json_array(), *value;
    for (size_t i = 0; i < groups.count; i++)
        json_object_set_new(unique, groups.items[i], schema_string(groups.items[i]));
    const char *name;
    json_object_foreach (unique, name, value)
        json_array_append(list, value);
    if (groups.count)
        json_object_set_new(service, "risk-diversity-characteristic",
                            json_pack("[{ss sO}]", "risk-characteristic-name", "srlg",
                                      "risk-identifier-list", list));
    json_decref(list);
    json_decref(unique);
}

static void put_routing(const struct tree *tree, const struct intent *intent, const json_t *kept,
                        json_t *service)
{
    const char *objective = json_string_value(json_object_get(kept, "objective"));
    const char *algorithm = tapi_objective_algorithm(objective);
    if (algorithm && intent->algorithm && !intent->default_algorithm &&
        strncmp(algorithm, intent->algorithm, strcspn(algorithm, ":")) == 0)
        json_object_set_new(service, "route-objective-function", json_string(objective));
    if (intent->placement)
        put_route(tree, service, intent->placement->links);
    const struct constraints *constraints = intent->constraints;
    if (!constraints)
        return;
    put_parts(tree, service, "include-node", true, constraints->via);
    put_parts(tree, service, "exclude-node", true, constraints->avoid_nodes);
    put_parts(tree, service, "exclude-link", false, constraints->avoid_links);
    put_limit(service, "max-allowed-hops", constraints->max_hops);
    put_limit(service, "max-allowed-delay", constraints->max_latency_ms);
    put_limit(service, "max-allowed-cost", constraints->max_km);
    put_diversity(tree, intent, service);
}

static void put_resilience(const struct intent *intent, const json_t *kept, json_t *service)
{
    json_t *type = json_object();
    tapi_put_terms(TAPI_IN_RESILIENCE, json_object_get(kept, "resilience"), type);
    bool protect, no_restore;
    if (!tapi_read_resilience(type, &protect, &no_restore, &(struct error){0}) ||
        protect != intent->protect || no_restore != intent->no_restore) {
        json_object_clear(type);
        json_object_set_new(type, "protection-type",
                            json_string(tapi_protection_type(intent->protect, intent->no_restore)));
    }
    if (json_object_size(type))
        json_object_set(service, "resilience-type", type);
    json_decref(type);
    if (intent->priority < 0)
        json_object_set_new(service, "restore-priority", whole(-(double)intent->priority));
}

static void put_state(const struct tree *tree, const struct lightpath *lightpath, json_t *service)
{
    bool is_deployed = tapi_is_deployed(lightpath);
    json_object_update_new(
        service,
        json_pack("{ss ss}", "operational-state",
                  lightpath->state == LIGHTPATH_ACTIVE && is_deployed ? "ENABLED" : "DISABLED",
                  "lifecycle-state", is_deployed ? "INSTALLED" : "PLANNED"));
    if (lightpath->working.first)
        json_object_set_new(service, "connection",
                            json_pack("[{ss}]", "connection-uuid",
                                      tapi_connection_uuid(tree->service, lightpath->id).text));
}

static json_t *build_service(struct tree *tree, uint64_t id)
{
    const struct lightpath *lightpath = tree_lightpath(tree->service, id);
    const struct intent *intent = &lightpath->intent;
    json_t *document = intent->tapi ? json_loads(intent->tapi, 0, NULL) : NULL;
    const json_t *kept = json_object_get(document, "tapi");
    bool far_first = json_is_true(json_object_get(kept, "far-first"));
    json_t *service = json_pack(
        "{so so* s[oo] ss ss ss}", "uuid",
        tapi_service_uuid(tree->service, id, intent->name, intent->origin), "name",
        service_names(intent, kept), "end-point", end_point(tree, lightpath, far_first, kept),
        end_point(tree, lightpath, !far_first, kept), "service-layer", TAPI_LAYER, "service-type",
        "POINT_TO_POINT_CONNECTIVITY", "administrative-state", "UNLOCKED");
    if (!tree->only_config)
        put_state(tree, lightpath, service);
    json_t *constraints =
        json_pack("{so ss}", "requested-capacity",
                  capacity(engine_profile(service_engine(tree->service)), intent, kept),
                  "connectivity-direction",
                  intent->demand.bidirectional ? "BIDIRECTIONAL" : "UNIDIRECTIONAL");
    if (tree->datastore->tapi_client == TAPI_TERAFLOW && !tree->only_config)
        json_object_set(service, "connectivity-constraint", constraints);
    json_object_update_new(service, constraints);
    put_routing(tree, intent, kept, service);
    put_resilience(intent, kept, service);
    tapi_put_terms(TAPI_IN_SERVICE, json_object_get(kept, "service"), service);
    json_decref(document);
    return service;
}

const struct lazy_list tapi_services = {next_service, find_service, build_service};

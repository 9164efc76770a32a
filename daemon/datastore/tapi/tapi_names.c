/* The UUIDs, names and frequencies that the topology and the services have in common. */
#include "tapi_private.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "secret.h"

enum {
    LAST_GROUP = 24 /* where that begins in a UUID */
};

const char *const tapi_client_names[] = {"strict", "teraflow", "onos", NULL};

struct tapi_uuid tapi_uuid(const struct service *service, const char *kind, const char *name)
{
    const uint8_t *database = control_system(service_control(service))->uuid.bytes;
    uint64_t halves[2] = {0};
    for (int i = 0; i < 16; i++)
        halves[i / 8] = halves[i / 8] << 8 | database[i];
    char salt[128];
    snprintf(salt, sizeof salt, "%016" PRIx64 "%016" PRIx64 " %s ", halves[0], halves[1], kind);
    const struct secret_text digest = secret_digest(salt, name);
    struct tapi_uuid uuid; /* version 8 of RFC 9562 */
    snprintf(uuid.text, sizeof uuid.text, "%.8s-%.4s-8%.3s-a%.3s-%.12s", digest.hex, digest.hex + 8,
             digest.hex + 12, digest.hex + 15, digest.hex + 18);
    return uuid;
}

json_t *tapi_uuid_json(const struct service *service, const char *kind, const char *name)
{
    return json_string_nocheck(tapi_uuid(service, kind, name).text);
}

struct tapi_uuid tapi_uuid_with_id(struct tapi_uuid base, uint64_t id)
{
    snprintf(base.text + LAST_GROUP, sizeof base.text - LAST_GROUP, "%012" PRIx64,
             id & 0xffffffffffff);
    return base;
}

uint64_t tapi_id_in(struct tapi_uuid base, const char *uuid)
{
    uint64_t id = strlen(uuid) > LAST_GROUP ? strtoull(uuid + LAST_GROUP, NULL, 16) : 0;
    return strcasecmp(tapi_uuid_with_id(base, id).text, uuid) == 0 ? id : 0;
}

/* ONOS takes the last group for the number of a port, and one that begins with 0 for octal. */
static struct tapi_uuid with_port_number(struct tapi_uuid uuid, uint32_t node)
{
    snprintf(uuid.text + LAST_GROUP, sizeof uuid.text - LAST_GROUP, "1%011u", node + 1);
    return uuid;
}

struct tapi_uuid tapi_point_uuid(const struct datastore *datastore, uint32_t node)
{
    const struct network *network = engine_network(service_engine(datastore->service));
    struct tapi_uuid uuid = tapi_uuid(datastore->service, "point", network->nodes[node].name);
    return datastore->tapi_client == TAPI_ONOS ? with_port_number(uuid, node) : uuid;
}

uint32_t tapi_find_node(const struct service *service, const char *kind, const char *uuid)
{
    const struct network *network = engine_network(service_engine(service));
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (!network->nodes[node].removed &&
            strcasecmp(tapi_uuid(service, kind, network->nodes[node].name).text, uuid) == 0)
            return node;
    }
    return NO_INDEX;
}

uint32_t tapi_find_link(const struct service *service, const char *uuid)
{
    const struct network *network = engine_network(service_engine(service));
    for (uint32_t link = 0; link < network->link_count; link++) {
        if (!network->links[link].removed &&
            strcasecmp(tapi_uuid(service, "link", network->links[link].name).text, uuid) == 0)
            return link;
    }
    return NO_INDEX;
}

/* It knows both forms, whichever is shown. */
uint32_t tapi_find_point(const struct datastore *datastore, const char *uuid)
{
    const struct network *network = engine_network(service_engine(datastore->service));
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (network->nodes[node].removed)
            continue;
        struct tapi_uuid plain = tapi_uuid(datastore->service, "point", network->nodes[node].name);
        if (strncasecmp(plain.text, uuid, LAST_GROUP) == 0 &&
            (strcasecmp(plain.text, uuid) == 0 ||
             strcasecmp(with_port_number(plain, node).text, uuid) == 0))
            return node;
    }
    return NO_INDEX;
}

struct tapi_uuid tapi_edge_uuid(const struct service *service, struct tapi_edge edge)
{
    const struct network *network = engine_network(service_engine(service));
    if (edge.fibre == NO_INDEX)
        return tapi_uuid(service, "client edge", network->nodes[edge.node].name);
    return tapi_uuid(service, edge.fibre % 2 ? "second edge" : "first edge",
                     network->links[lp_link_of(edge.fibre)].name);
}

json_t *tapi_edge_reference(const struct service *service, struct tapi_edge edge)
{
    const struct network *network = engine_network(service_engine(service));
    return json_pack("{so so ss}", "topology-uuid", tapi_uuid_json(service, "topology", ""),
                     "node-uuid", tapi_uuid_json(service, "node", network->nodes[edge.node].name),
                     "node-edge-point-uuid", tapi_edge_uuid(service, edge).text);
}

json_t *tapi_qualifiers(void)
{
    return json_pack("[sss]", TAPI_QUALIFIER, TAPI_QUALIFIER_START "MC",
                     TAPI_QUALIFIER_START "OTSiMC");
}

const struct tapi_unit *tapi_find_unit(const char *name)
{
    static const struct tapi_unit units[] = {{"GHz", 1, true},
                                             {"MHz", 1e-3, true},
                                             {"TBPS", 1e3, false},
                                             {"GBPS", 1, false},
                                             {"MBPS", 1e-3, false}};
    for (size_t i = 0; name && i < COUNT_OF(units); i++) {
        if (strcasecmp(name, units[i].name) == 0)
            return &units[i];
    }
    return NULL;
}

/* ONOS deletes every service that it sees when it connects. */
bool tapi_shows(const struct datastore *datastore, const char *origin)
{
    return datastore->tapi_client != TAPI_ONOS || text_same(origin, TAPI_ORIGIN);
}

json_t *tapi_service_uuid(const struct service *service, uint64_t id, const char *name,
                          const char *origin)
{
    if (name && text_same(origin, TAPI_ORIGIN))
        return schema_string(name);
    return json_string(tapi_uuid_with_id(tapi_uuid(service, "service", ""), id).text);
}

static bool is_named_by_tapi(const struct lightpath *lightpath)
{
    return lightpath->intent.name && text_same(lightpath->intent.origin, TAPI_ORIGIN);
}

const struct lightpath *tapi_find_service(const struct datastore *datastore, const char *uuid)
{
    const struct service *service = datastore->service;
    const struct lightpath *found =
        control_find(service_control(service), (struct selector){.name = uuid}, NULL);
    if (found && is_named_by_tapi(found))
        return found;
    found = tree_lightpath(service, tapi_id_in(tapi_uuid(service, "service", ""), uuid));
    return found && !is_named_by_tapi(found) && tapi_shows(datastore, found->intent.origin) ? found
                                                                                            : NULL;
}

json_t *tapi_name(const char *name)
{
    return json_pack("[{ss so}]", "value-name", "local-name", "value", schema_string(name));
}

static json_t *frequency_constraint(const struct profile *profile)
{
    static const struct {
        uint32_t slots;
        const char *name;
    } fixed_grids[] = {{2, "G_25GHZ"}, {4, "G_50GHZ"}, {8, "G_100GHZ"}};
    for (size_t i = 0; i < COUNT_OF(fixed_grids); i++) {
        if (profile->grid_slots == fixed_grids[i].slots)
            return json_pack("{ss ss}", "grid-type", "DWDM", "adjustment-granularity",
                             fixed_grids[i].name);
    }
    if (profile->grid_slots > 1) /* TAPI has no name for its spacing */
        return json_pack("{ss}", "grid-type", "DWDM");
    return json_pack("{ss ss}", "grid-type", "FLEX", "adjustment-granularity", "G_6_25GHZ");
}

json_t *tapi_spectrum(const struct profile *profile, uint32_t first, uint32_t end, bool shifted)
{
    return json_pack("{so so so}", "upper-frequency",
                     json_sprintf("%.0f", 1e6 * profile_center_thz(profile, end, shifted)),
                     "lower-frequency",
                     json_sprintf("%.0f", 1e6 * profile_center_thz(profile, first, shifted)),
                     "frequency-constraint", frequency_constraint(profile));
}

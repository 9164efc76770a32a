/* The UUIDs, names and frequencies that the topology and the services have in common. */
#include "tapi.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

#include "secret.h"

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

uint32_t tapi_find_point(const struct service *service, const char *uuid)
{
    return tapi_find_node(service, "point", uuid);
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

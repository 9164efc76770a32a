#include "known.h"

#include <string.h>

#include "alloc.h"
#include "text.h"

#define IETF "urn:ietf:params:xml:ns:"
#define ONF "urn:onf:otcc:yang:"

const struct known_module known_modules[] = {
    {"ietf-netconf",
     "2011-06-01",
     IETF "netconf:base:1.0",
     {"writable-running", "rollback-on-error"}},
    {"ietf-netconf-monitoring", "2010-10-04", .namespace = IETF "yang:ietf-netconf-monitoring"},
    {"ietf-netconf-with-defaults", "2011-06-01",
     .namespace = IETF "yang:ietf-netconf-with-defaults"},
    {"ietf-restconf", "2017-01-26", .namespace = IETF "yang:ietf-restconf"},
    {"ietf-restconf-monitoring", "2017-01-26", .namespace = IETF "yang:ietf-restconf-monitoring"},
    {KNOWN_DEVIATIONS, KNOWN_DEVIATIONS_REVISION, .namespace = "urn:lightpath:tapi-deviations"},
    {"nc-notifications", "2008-07-14", .namespace = IETF "netmod:notification"},
    {"tapi-common", "2020-04-23", .namespace = ONF "tapi-common"},
    {"tapi-connectivity", "2020-06-16", .namespace = ONF "tapi-connectivity"},
    {"tapi-notification", "2020-06-16", .namespace = ONF "tapi-notification"},
    {"tapi-path-computation", "2020-04-23", .namespace = ONF "tapi-path-computation"},
    {"tapi-photonic-media", "2020-06-16", .namespace = ONF "tapi-photonic-media"},
    {"tapi-topology", "2020-04-23", .namespace = ONF "tapi-topology"},
    {0},
};

const char *known_local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

size_t known_key_count(const json_t *entry)
{
    const char *first = json_object_iter_key(json_object_iter((json_t *)entry));
    if (text_same(first, "topology-uuid")) /* a reference, which has nothing but keys */
        return json_object_size(entry);
    if (text_same(first, "identifier")) /* of a schema, with its version and format */
        return 3;
    return text_same(first, "upper-frequency") ? 2 : 1;
}

const char *known_key_name(const char *name)
{
    static const char *const keys[][2] = {
        {"connectivity-service", "uuid"},
        {"end-point sep", "local-id"},
        {"name", "value-name"},
        {"diversity-exclusion", "connectivity-service-uuid"},
        {"latency-characteristic", "traffic-property-name"},
        {"risk-diversity-characteristic", "risk-characteristic-name"},
        {"connection", "connection-uuid"},
        {"connection-end-point", "connection-end-point-uuid"},
        {"include-node exclude-node include-link exclude-link include-topology "
         "risk-identifier-list "
         "preferred-transport-layer preferred-restoration-layer",
         ""},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (text_is_among(known_local_name(name), keys[i][0]))
            return keys[i][1];
    }
    return NULL;
}

bool known_is_state(const char *parent, const char *name)
{
    name = known_local_name(name);
    if (text_same(name, "layer-protocol-name"))
        return text_same(known_local_name(parent), "service-interface-point");
    return text_is_among(name,
                         "operational-state lifecycle-state supported-layer-protocol-qualifier "
                         "mc-pool topology path connection connection-end-point");
}

bool known_has_state(const char *parent, const char *name)
{
    name = known_local_name(name);
    if (text_same(name, "service-interface-point"))
        return text_same(known_local_name(parent), "context");
    return text_is_among(name,
                         "context connectivity-context topology-context path-computation-context "
                         "connectivity-service end-point "
                         "media-channel-service-interface-point-spec");
}

bool known_is_identity(const char *name)
{
    return text_ends_with(name, "-qualifier") || text_same(name, "route-state");
}

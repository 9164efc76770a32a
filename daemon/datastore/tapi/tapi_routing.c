/* From TAPI's constraints on the route to ours. */
#include "tapi_private.h"

#include <ctype.h>
#include <math.h>

#include "json_text.h"

/* The names of the nodes, or of the links, by their UUIDs. */
static json_t *index_names(const struct service *service, bool of_nodes)
{
    const struct network *network = engine_network(service_engine(service));
    json_t *names = json_object();
    for (uint32_t i = 0; i < (of_nodes ? network->node_count : network->link_count); i++) {
        const char *name = of_nodes ? network->nodes[i].name : network->links[i].name;
        bool removed = of_nodes ? network->nodes[i].removed : network->links[i].removed;
        if (!removed)
            json_object_set_new(names, tapi_uuid(service, of_nodes ? "node" : "link", name).text,
                                json_string(name));
    }
    return names;
}

/* The name of the node or the link, or NULL. */
static json_t *look_up(struct tapi_reading *reading, bool is_node, const json_t *uuid)
{
    json_t **names = is_node ? &reading->nodes : &reading->links;
    if (!*names)
        *names = index_names(reading->datastore->service, is_node);
    char lower[48] = "";
    text_append(lower, sizeof lower, "%s", json_is_string(uuid) ? json_string_value(uuid) : "");
    for (char *at = lower; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return json_object_get(*names, lower);
}

static void append(json_t *object, const char *list, json_t *value)
{
    if (!json_object_get(object, list))
        json_object_set_new(object, list, json_array());
    json_array_append(json_object_get(object, list), value);
}

static bool check_list(struct tapi_reading *reading, const char *name, const json_t *value)
{
    return json_is_array(value) || fail(reading->error, ERROR_INVALID, "%s must be a list", name);
}

static bool read_parts(struct tapi_reading *reading, const char *name, const json_t *uuids,
                       json_t *into, const char *list)
{
    bool are_nodes = text_ends_with(name, "-node");
    for (size_t i = 0; i < json_array_size(uuids); i++) {
        json_t *part = look_up(reading, are_nodes, json_array_get(uuids, i));
        if (!part)
            return fail(reading->error, ERROR_INVALID, "%s: there is no %s \"%.100s\"", name,
                        are_nodes ? "node" : "link",
                        tapi_text(json_array_get(uuids, i), (char[32]){0}));
        append(into, list, part);
    }
    return check_list(reading, name, uuids);
}

static bool read_named_parts(struct tapi_reading *reading, const char *name, const json_t *uuids)
{
    const char *ours = "avoid-links";
    if (text_same(name, "include-node"))
        ours = "via";
    else if (text_same(name, "exclude-node"))
        ours = "avoid-nodes";
    return read_parts(reading, name, uuids, reading->constraints, ours);
}

/* Takes out of `names` a link that ends at `*node`, and moves that to its other end. */
static json_t *take_next_link(const struct network *network, json_t *names, uint32_t *node)
{
    for (size_t i = 0; i < json_array_size(names); i++) {
        json_t *name = json_array_get(names, i);
        const uint32_t *ends =
            network->links[network_find_link(network, json_string_value(name), NULL)].ends;
        if (ends[0] == *node || ends[1] == *node) {
            *node = ends[ends[0] == *node];
            json_incref(name);
            json_array_remove(names, i);
            return name;
        }
    }
    return NULL;
}

/* They come in any order. */
static bool read_route(struct tapi_reading *reading, const char *name, const json_t *uuids)
{
    const struct network *network = engine_network(service_engine(reading->datastore->service));
    json_t *given = json_object(), *ordered = json_array();
    uint32_t node = network_find_node(
        network, json_string_value(json_object_get(reading->entry, "source")), NULL);
    bool ok = (json_array_size(uuids) <= CONSTRAINTS_MAX_AVOIDED ||
               fail(reading->error, ERROR_LIMIT, "more than the limit of %d links to include",
                    CONSTRAINTS_MAX_AVOIDED)) &&
              read_parts(reading, name, uuids, given, "links");
    json_t *left = json_object_get(given, "links");
    for (json_t *link; ok && (link = take_next_link(network, left, &node));)
        json_array_append_new(ordered, link);
    bool arrives = text_same(network->nodes[node].name,
                             json_string_value(json_object_get(reading->entry, "destination")));
    ok =
        ok && ((arrives && !json_array_size(left)) ||
               fail(reading->error, ERROR_INVALID,
                    "include-link must be a whole route between the end points; for a part of one, "
                    "use include-node"));
    json_object_set_new(reading->entry, "placement", json_pack("{so}", "links", ordered));
    json_decref(given);
    return ok;
}

static bool take_limit(struct tapi_reading *reading, const char *name, const json_t *value,
                       const char *ours)
{
    double number = json_text_to_number(value);
    if (!(number > 0 && number <= 1e9) || (text_same(ours, "max-hops") && number != floor(number)))
        return fail(reading->error, ERROR_INVALID, "%s needs a value from above 0 to 1e9", name);
    const json_t *other = json_object_get(reading->constraints, ours);
    json_object_set_new(reading->constraints, ours,
                        json_text_number(other ? fmin(number, json_number_value(other)) : number));
    return true;
}

/* Every limit is kept, whatever its priority. */
static bool read_limit(struct tapi_reading *reading, const char *name, const json_t *limit)
{
    const char *ours = "max-km";
    if (text_ends_with(name, "-hops"))
        ours = "max-hops";
    else if (text_ends_with(name, "-delay"))
        ours = "max-latency-ms";
    return take_limit(reading, name, json_object_get(limit, "value"), ours);
}

static bool read_latency(struct tapi_reading *reading, const char *name, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!take_limit(reading, "fixed-latency-characteristic",
                        json_object_get(json_array_get(list, i), "fixed-latency-characteristic"),
                        "max-latency-ms"))
            return false;
    }
    return check_list(reading, name, list);
}

static bool read_diversity(struct tapi_reading *reading, const char *name, const json_t *list)
{
    if (json_array_size(list) != 1)
        return fail(reading->error, ERROR_INVALID, "%s must be a list of one service", name);
    char room[32];
    const char *uuid =
        tapi_text(json_object_get(json_array_get(list, 0), "connectivity-service-uuid"), room);
    const struct lightpath *other = tapi_find_service(reading->datastore, uuid);
    if (!other)
        return fail(reading->error, ERROR_INVALID,
                    "%s: there is no connectivity-service \"%.300s\"", name, uuid);
    json_object_set_new(reading->constraints, "disjoint-from",
                        json_pack("{sI}", "id", (json_int_t)other->id));
    return true;
}

/* In the topology a link has its own UUID among its risks. */
static bool read_risks(struct tapi_reading *reading, const char *name, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *risks = json_object_get(json_array_get(list, i), "risk-identifier-list");
        if (!check_list(reading, "risk-identifier-list", risks))
            return false;
        for (size_t j = 0; j < json_array_size(risks); j++) {
            json_t *risk = json_array_get(risks, j), *link = look_up(reading, false, risk);
            append(reading->constraints, link ? "avoid-links" : "avoid-risk-groups",
                   link ? link : risk);
        }
    }
    return check_list(reading, name, list);
}

/* TeraFlowSDN sends the first two when it has no wish. */
static bool read_objective(struct tapi_reading *reading, const char *name, const json_t *value)
{
    char room[32];
    const char *objective = tapi_text(value, room),
               *algorithm = tapi_objective_algorithm(objective);
    if (text_is_among(objective, "UNSPECIFIED 10000"))
        return true;
    if (!algorithm)
        return fail(
            reading->error, ERROR_INVALID,
            "%s must be one of: MIN_WORK_ROUTE_HOP MIN_WORK_ROUTE_COST MIN_WORK_ROUTE_LATENCY "
            "LOAD_BALANCE_MAX_UNUSED_CAPACITY",
            name);
    json_object_set_new(reading->entry, "algorithm", json_string(algorithm));
    json_object_set_new(reading->kept, "objective", json_string(objective));
    return true;
}

static bool read_topology(struct tapi_reading *reading, const char *name, const json_t *list)
{
    struct tapi_uuid ours = tapi_uuid(reading->datastore->service, "topology", "");
    return (json_array_size(list) == 1 &&
            text_is_among(tapi_text(json_array_get(list, 0), (char[32]){0}), ours.text)) ||
           fail(reading->error, ERROR_INVALID, "%s can name only the one topology, %s", name,
                ours.text);
}

bool tapi_read_routing(struct tapi_reading *reading, const char *name, const json_t *value,
                       bool *is_known)
{
    static const struct {
        const char *name;
        bool (*read)(struct tapi_reading *, const char *name, const json_t *value);
    } readers[] = {
        {"include-node", read_named_parts},
        {"exclude-node", read_named_parts},
        {"exclude-link", read_named_parts},
        {"include-link", read_route},
        {"include-topology", read_topology},
        {"max-allowed-hops", read_limit},
        {"max-allowed-delay", read_limit},
        {"max-allowed-cost", read_limit},
        {"latency-characteristic", read_latency},
        {"diversity-exclusion", read_diversity},
        {"risk-diversity-characteristic", read_risks},
        {"route-objective-function", read_objective},
    };
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        *is_known = text_same(name, readers[i].name);
        if (*is_known)
            return readers[i].read(reading, name, value);
    }
    return true;
}

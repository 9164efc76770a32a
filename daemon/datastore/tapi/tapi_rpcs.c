/* TAPI's operations. Each finds what it is asked for by its UUID or by its local name. */
#include "tapi_private.h"

#include <strings.h>

#include "secret.h"

static const char *text_at(const json_t *input, const char *key)
{
    const char *text = json_string_value(json_object_get(input, key));
    return text ? text : "";
}

/* Returns NULL. */
static json_t *refuse_missing(struct session *session, const json_t *input, const char *key)
{
    struct error error;
    error_set(&error, ERROR_NOT_FOUND, "nothing has the %s \"%.300s\"", key, text_at(input, key));
    session_fail(session, &error);
    return NULL;
}

/* Takes `value`, which may be NULL. */
static json_t *output(const char *name, json_t *value)
{
    return value ? json_pack("{so}", name, value) : NULL;
}

/* `by_name` is the number of the entry whose name the key is, or 0. */
static json_t *build_entry(struct session *session, struct tree *tree, const struct lazy_list *list,
                           const json_t *input, const char *key, uint64_t by_name)
{
    uint64_t number = list->find(tree, text_at(input, key));
    if (!number && by_name && list->next(tree, by_name - 1) == by_name)
        number = by_name;
    return number ? list->build(tree, number) : refuse_missing(session, input, key);
}

static uint64_t node_named(const struct tree *tree, const json_t *input, const char *key)
{
    return (uint32_t)(network_find_node(tree_network(tree), text_at(input, key), NULL) + 1);
}

static uint64_t lightpath_named(const struct tree *tree, const json_t *input, const char *key)
{
    const struct lightpath *found = control_find(
        service_control(tree->service), (struct selector){.name = text_at(input, key)}, NULL);
    return found ? found->id : 0;
}

/* There is only one, so it need not be named. */
static bool check_topology(struct session *session, const struct tree *tree, const json_t *input)
{
    const char *named = text_at(input, "topology-id-or-name");
    return !*named || text_same(named, tree_network(tree)->name) ||
           strcasecmp(named, tapi_uuid(tree->service, "topology", "").text) == 0 ||
           refuse_missing(session, input, "topology-id-or-name");
}

static json_t *get_points(struct session *session, struct tree *tree, const json_t *input)
{
    (void)session;
    (void)input;
    return output("sip", tree_lazy(tree, &tapi_points));
}

static json_t *get_point(struct session *session, struct tree *tree, const json_t *input)
{
    const char *key = "sip-id-or-name";
    return output(
        "sip", build_entry(session, tree, &tapi_points, input, key, node_named(tree, input, key)));
}

static json_t *get_topologies(struct session *session, struct tree *tree, const json_t *input)
{
    (void)session;
    (void)input;
    return output("topology", json_pack("[o]", tapi_topology(tree)));
}

static json_t *get_topology(struct session *session, struct tree *tree, const json_t *input)
{
    return check_topology(session, tree, input) ? output("topology", tapi_topology(tree)) : NULL;
}

static json_t *build_node(struct session *session, struct tree *tree, const json_t *input)
{
    const char *key = "node-id-or-name";
    return check_topology(session, tree, input)
               ? build_entry(session, tree, &tapi_nodes, input, key, node_named(tree, input, key))
               : NULL;
}

static json_t *get_node(struct session *session, struct tree *tree, const json_t *input)
{
    return output("node", build_node(session, tree, input));
}

/* It has all that it has in the context. */
static json_t *build_edge(struct session *session, struct tree *tree, const json_t *input,
                          const char *key)
{
    tree->for_output = false;
    json_t *node = build_node(session, tree, input), *found = NULL;
    const json_t *edges = json_object_get(node, "owned-node-edge-point");
    for (size_t i = 0; !found && i < json_array_size(edges); i++) {
        json_t *edge = json_array_get(edges, i);
        if (strcasecmp(text_at(edge, "uuid"), text_at(input, key)) == 0 ||
            text_same(text_at(json_array_get(json_object_get(edge, "name"), 0), "value"),
                      text_at(input, key)))
            found = json_incref(edge);
    }
    json_decref(node);
    return found || !node ? found : refuse_missing(session, input, key);
}

static json_t *get_edge(struct session *session, struct tree *tree, const json_t *input)
{
    json_t *edge = build_edge(session, tree, input, "ep-id-or-name");
    json_object_del(edge, TAPI_CEP_LIST);
    return output("node-edge-point", edge);
}

static json_t *get_link(struct session *session, struct tree *tree, const json_t *input)
{
    const char *key = "link-id-or-name";
    uint32_t by_name = network_find_link(tree_network(tree), text_at(input, key), NULL) + 1;
    return check_topology(session, tree, input)
               ? output("link", build_entry(session, tree, &tapi_links, input, key, by_name))
               : NULL;
}

static json_t *get_connection_end(struct session *session, struct tree *tree, const json_t *input)
{
    json_t *edge = build_edge(session, tree, input, "nep-id-or-name");
    if (!edge)
        return NULL;
    struct lazy ends = tree_list_of(
        tree, json_object_get(json_object_get(edge, TAPI_CEP_LIST), "connection-end-point"));
    json_decref(edge);
    uint64_t id = ends.list ? lazy_find(tree, ends, text_at(input, "cep-id-or-name")) : 0;
    return id ? output("connection-end-point", lazy_build(tree, ends, id))
              : refuse_missing(session, input, "cep-id-or-name");
}

static json_t *get_connection(struct session *session, struct tree *tree, const json_t *input)
{
    const char *key = "connection-id-or-name";
    return output("connection", build_entry(session, tree, &tapi_connections, input, key,
                                            lightpath_named(tree, input, key)));
}

static json_t *get_services(struct session *session, struct tree *tree, const json_t *input)
{
    (void)session;
    (void)input;
    return output("service", tree_lazy(tree, &tapi_services));
}

static json_t *get_service(struct session *session, struct tree *tree, const json_t *input)
{
    const char *key = "service-id-or-name";
    return output("service", build_entry(session, tree, &tapi_services, input, key,
                                         lightpath_named(tree, input, key)));
}

static json_t *reply_with_service(struct tree *tree, const char *uuid)
{
    return output("service", tapi_services.build(tree, tapi_services.find(tree, uuid)));
}

static json_t *create_service(struct session *session, struct tree *tree, const json_t *input)
{
    json_t *service = json_copy((json_t *)input);
    json_object_set_new(service, "uuid",
                        tapi_uuid_json(tree->service, "new service", secret_random().hex));
    const char *uuid =
        session_check_writer(session) ? entries_create(session, &tapi_entries, service) : NULL;
    json_decref(service);
    return uuid ? reply_with_service(tree, uuid) : NULL;
}

/* Returns the UUID of the service that is to be changed, or NULL. */
static const char *find_to_change(struct session *session, struct tree *tree, const json_t *input)
{
    json_t *found = session_check_writer(session) ? get_service(session, tree, input) : NULL;
    const char *uuid = found ? message_copy_text(session->arena,
                                                 text_at(json_object_get(found, "service"), "uuid"))
                             : NULL;
    json_decref(found);
    return uuid;
}

/* Each member that is given replaces the service's own. */
static json_t *update_service(struct session *session, struct tree *tree, const json_t *input)
{
    const char *uuid = find_to_change(session, tree, input), *name;
    if (!uuid)
        return NULL;
    json_t *patch = tapi_unwrap(input), *value;
    json_object_del(patch, "service-id-or-name");
    json_object_foreach (patch, name, value)
        json_object_set_new(patch, name, patch_mark(json_incref(value), PATCH_REPLACE));
    bool done = entries_edit(session, &tapi_entries, uuid, patch, PATCH_MERGE);
    json_decref(patch);
    return done ? reply_with_service(tree, uuid) : NULL;
}

static json_t *delete_service(struct session *session, struct tree *tree, const json_t *input)
{
    const char *uuid = find_to_change(session, tree, input);
    return uuid && entries_edit(session, &tapi_entries, uuid, json_null(), PATCH_DELETE)
               ? json_object()
               : NULL;
}

#define AT_NODE "topology-id-or-name node-id-or-name"

const struct tapi_rpc tapi_rpcs[] = {
    {"tapi-common:get-service-interface-point-list", "", get_points},
    {"tapi-common:get-service-interface-point-details", "sip-id-or-name", get_point},
    {"tapi-topology:get-topology-list", "", get_topologies},
    {"tapi-topology:get-topology-details", "topology-id-or-name", get_topology},
    {"tapi-topology:get-node-details", AT_NODE, get_node},
    {"tapi-topology:get-node-edge-point-details", AT_NODE " ep-id-or-name", get_edge},
    {"tapi-topology:get-link-details", "topology-id-or-name link-id-or-name", get_link},
    {"tapi-connectivity:get-connection-details", "connection-id-or-name", get_connection},
    {"tapi-connectivity:get-connection-end-point-details", AT_NODE " nep-id-or-name cep-id-or-name",
     get_connection_end},
    {"tapi-connectivity:get-connectivity-service-list", "", get_services},
    {"tapi-connectivity:get-connectivity-service-details", "service-id-or-name", get_service},
    {"tapi-connectivity:create-connectivity-service", NULL, create_service},
    {"tapi-connectivity:update-connectivity-service", NULL, update_service},
    {"tapi-connectivity:delete-connectivity-service", "service-id-or-name", delete_service},
    {"tapi-path-computation:compute-p-2-p-path", NULL, tapi_compute_path},
    {0},
};

const struct tapi_rpc *tapi_find_rpc(const char *name)
{
    const struct tapi_rpc *rpc = tapi_rpcs;
    while (rpc->name && !text_same(rpc->name, name))
        rpc++;
    return rpc->name ? rpc : NULL;
}

static bool check_input(const struct tapi_rpc *rpc, const json_t *input, struct error *error)
{
    if (!json_is_object(input) && !tapi_is_empty(input))
        return fail(error, ERROR_MALFORMED, "the input must be an object");
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)input, name, value) {
        if (rpc->inputs && !text_is_among(name, rpc->inputs))
            return fail(error, ERROR_UNSUPPORTED, "%s has no input \"%.100s\"", rpc->name, name);
    }
    return true;
}

json_t *tapi_invoke(struct session *session, struct tree *tree, const struct tapi_rpc *rpc,
                    const json_t *input)
{
    struct error error;
    if (!check_input(rpc, input, &error)) {
        session_fail(session, &error);
        return NULL;
    }
    tree->for_output = true;
    json_t *none = json_object(),
           *result = rpc->run(session, tree, json_is_object(input) ? input : none);
    json_decref(none);
    return result;
}

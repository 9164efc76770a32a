/* What NETCONF tells of itself: capabilities, schemas, sessions (RFC 6022) and streams (RFC 5277).
 */
#include "session_private.h"

#include <stdlib.h>

#define CAPABILITY "urn:ietf:params:netconf:capability:"

static json_t *list_modules(const struct datastore *datastore)
{
    struct tree tree = tree_create(datastore, NULL);
    json_t *state = library_data_modules_state(&tree),
           *modules = json_incref(json_object_get(state, "module"));
    json_decref(state);
    tree_free(&tree);
    return modules;
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

json_t *monitoring_capabilities(const struct datastore *datastore)
{
    json_t *all = json_pack(
        "[ssssssss]", BASE_CAPABILITY "1.0", BASE_CAPABILITY "1.1",
        CAPABILITY "writable-running:1.0", CAPABILITY "rollback-on-error:1.0",
        CAPABILITY "notification:1.0", CAPABILITY "interleave:1.0",
        CAPABILITY "with-defaults:1.0?basic-mode=report-all&also-supported=trim",
        CAPABILITY "yang-library:1.0?revision=2019-01-04&module-set-id=" LIGHTPATH_VERSION);
    json_t *modules = list_modules(datastore);
    for (size_t i = 0; i < json_array_size(modules); i++) {
        const json_t *module = json_array_get(modules, i);
        json_array_append_new(
            all, json_sprintf("%s?module=%s&revision=%s%s%s", text_at(module, "namespace"),
                              text_at(module, "name"), text_at(module, "revision"),
                              json_object_get(module, "feature")
                                  ? "&features=writable-running,rollback-on-error"
                                  : "",
                              json_object_get(module, "deviation") ? "&deviations=" KNOWN_DEVIATIONS
                                                                   : ""));
    }
    json_decref(modules);
    return all;
}

static json_t *list_schemas(const struct datastore *datastore)
{
    json_t *modules = list_modules(datastore), *schemas = json_array();
    for (size_t i = 0; i < json_array_size(modules); i++) {
        const json_t *module = json_array_get(modules, i);
        const char *name = text_at(module, "name");
        if (ly_ctx_get_module_latest(datastore->yang, name) || text_same(name, KNOWN_DEVIATIONS))
            json_array_append_new(
                schemas, json_pack("{ss ss ss ss s[s]}", "identifier", name, "version",
                                   text_at(module, "revision"), "format", "yang", "namespace",
                                   text_at(module, "namespace"), "location", "NETCONF"));
    }
    json_decref(modules);
    return schemas;
}

static json_t *list_sessions(const struct netconf_server *server)
{
    json_t *sessions = json_array();
    const struct netconf_session *each;
    LIST_FOREACH (each, &server->sessions, link)
        json_array_insert_new(sessions, 0,
                              json_pack("{sI ss so ss}", "session-id", (json_int_t)each->id,
                                        "transport", "netconf-ssh", "username",
                                        schema_string(each->peer.user ? each->peer.user : ""),
                                        "login-time", text_time(each->opened_ms).text));
    return sessions;
}

void monitoring_add_state(const struct netconf_server *server, json_t *data)
{
    json_object_set_new(data, "ietf-netconf-monitoring:netconf-state",
                        json_pack("{s{so} s{so} s{so}}", "capabilities", "capability",
                                  monitoring_capabilities(server->datastore), "schemas", "schema",
                                  list_schemas(server->datastore), "sessions", "session",
                                  list_sessions(server)));
    json_t *streams = json_array();
    for (const struct stream *stream = library_streams; stream->name; stream++)
        json_array_append_new(streams, json_pack("{ss ss sb}", "name", stream->name, "description",
                                                 stream->description, "replaySupport", true));
    json_object_set_new(data, "nc-notifications:netconf",
                        json_pack("{s{so}}", "streams", "stream", streams));
}

bool answer_get_schema(struct netconf_session *session, struct rpc *rpc)
{
    const char *name = xml_text(rpc->operation, "identifier"),
               *version = xml_text(rpc->operation, "version");
    if (!rpc_check_parameters(rpc, "identifier version format"))
        return false;
    if (!name)
        return rpc_refuse_element(rpc, "missing-element", "identifier", "is missing");
    if (xml_child(rpc->operation, "format") && !xml_is(rpc->operation, "format", "yang"))
        return rpc_refuse_element(rpc, "invalid-value", "format", "must be yang");
    bool is_dated = version && *version;
    char *text = library_module_text(session->server->datastore->yang,
                                     arena_printf(&rpc->arena, "%s%s%s.yang", name,
                                                  is_dated ? "@" : "", is_dated ? version : ""));
    if (!text)
        return rpc_refuse(rpc, "invalid-value", "there is no text of the module \"%.100s\" here",
                          name);
    json_t *output = json_pack("{so}", "data", schema_string(text));
    free(text);
    return rpc_reply_output(rpc, rpc_make_tree(rpc), "ietf-netconf-monitoring", output, NULL);
}

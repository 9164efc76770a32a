/* Finding the operation of a request. */
#include "session_private.h"

#include "number.h"
#include "rpcs.h"
#include "tapi.h"

static bool answer_close_session(struct netconf_session *session, struct rpc *rpc)
{
    (void)session;
    rpc->ends_session = true;
    return rpc_reply_ok(rpc);
}

static bool answer_kill_session(struct netconf_session *session, struct rpc *rpc)
{
    if (!rpc->call.caller.may_write)
        return rpc_refuse(rpc, "access-denied", "this user may only read");
    const char *text = xml_text(rpc->operation, "session-id");
    uint64_t id = 0;
    number_parse_whole(text ? text : "", "", 1, UINT32_MAX, &id, &(struct error){0});
    struct netconf_session *other = LIST_FIRST(&session->server->sessions);
    while (other && (other->id != id || other == session))
        other = LIST_NEXT(other, link);
    if (!other)
        return rpc_refuse_element(rpc, "invalid-value", "session-id",
                                  "must be that of another session");
    session_end(other, arena_printf(&rpc->arena, "it was killed by session %u", session->id));
    return rpc_reply_ok(rpc);
}

static rpc_handler *find_own_operation(const xmlNode *operation, const char *namespace)
{
    static const struct {
        const char *namespace, *name;
        rpc_handler *answer;
    } all[] = {
        {NETCONF_NAMESPACE, "get", answer_get_data},
        {NETCONF_NAMESPACE, "get-config", answer_get_data},
        {NETCONF_NAMESPACE, "edit-config", answer_edit_config},
        {NETCONF_NAMESPACE, "copy-config", answer_copy_config},
        {NETCONF_NAMESPACE, "delete-config", answer_delete_config},
        {NETCONF_NAMESPACE, "lock", answer_lock},
        {NETCONF_NAMESPACE, "unlock", answer_unlock},
        {NETCONF_NAMESPACE, "close-session", answer_close_session},
        {NETCONF_NAMESPACE, "kill-session", answer_kill_session},
        {"urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring", "get-schema", answer_get_schema},
        {NOTIFICATION_NAMESPACE, "create-subscription", answer_create_subscription},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        if (text_same(namespace, all[i].namespace) && xml_is_named(operation, all[i].name))
            return all[i].answer;
    }
    return NULL;
}

/* Either `ours` or `tapi` is NULL. */
static bool invoke(struct rpc *rpc, const char *module, const struct operation *ours,
                   const struct tapi_rpc *tapi)
{
    struct error error;
    const struct lysc_node *schema = ours ? rpcs_schema(rpc->call.datastore, ours) : NULL;
    json_t *input = patch_from_xml(rpc->operation, schema, false, &error);
    if (!input)
        return session_fail(&rpc->call, &error);
    struct tree *tree = rpc_make_tree(rpc);
    json_t *output =
        ours ? rpcs_invoke(&rpc->call, ours, input) : tapi_invoke(&rpc->call, tree, tapi, input);
    json_decref(input);
    if (!output)
        tree_free(tree);
    return output && rpc_reply_output(rpc, tree, module, output, NULL);
}

static const char *module_of(const struct datastore *datastore, const char *namespace)
{
    for (const struct known_module *known = known_modules; known->name; known++) {
        if (text_same(known->namespace, namespace))
            return known->name;
    }
    const struct lys_module *module = ly_ctx_get_module_implemented_ns(datastore->yang, namespace);
    return module ? module->name : "";
}

static bool find_operation(struct rpc *rpc)
{
    xmlNode *root = xmlDocGetRootElement(rpc->document);
    if (!xml_is_named(root, "rpc") || !root->ns ||
        !text_same((const char *)root->ns->href, NETCONF_NAMESPACE))
        return rpc_refuse_element(rpc, "unknown-element", (const char *)root->name,
                                  "is not NETCONF's <rpc>");
    if (!xmlHasProp(root, (const xmlChar *)"message-id")) {
        rpc->error_info = "<bad-attribute>message-id</bad-attribute><bad-element>rpc</bad-element>";
        return rpc_refuse(rpc, "missing-attribute", "<rpc> needs a message-id");
    }
    if (xmlChildElementCount(root) != 1)
        return rpc_refuse_element(rpc, "bad-element", "rpc", "must hold one operation");
    rpc->operation = xmlFirstElementChild(root);
    return true;
}

bool requests_answer(struct netconf_session *session, struct rpc *rpc)
{
    if (!find_operation(rpc))
        return false;
    const char *namespace = rpc->operation->ns ? (const char *)rpc->operation->ns->href : "";
    rpc_handler *answer = find_own_operation(rpc->operation, namespace);
    if (answer)
        return answer(session, rpc);
    const char *module = module_of(rpc->call.datastore, namespace);
    const char *name =
        arena_printf(&rpc->arena, "%s:%s", module, (const char *)rpc->operation->name);
    const struct operation *ours = rpcs_find(name);
    const struct tapi_rpc *tapi = tapi_find_rpc(name);
    return ours || tapi ? invoke(rpc, module, ours, tapi)
                        : rpc_refuse(rpc, "operation-not-supported",
                                     "there is no operation <%.100s> in \"%.200s\"",
                                     (const char *)rpc->operation->name, namespace);
}

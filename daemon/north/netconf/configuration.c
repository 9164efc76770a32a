/* The operations on the running datastore. */
#include "session_private.h"

#include "lightpath_entry.h"
#include "subtree.h"
#include "tapi.h"

/* get and get-config */
bool answer_get_data(struct netconf_session *session, struct rpc *rpc)
{
    bool only_config = xml_is_named(rpc->operation, "get-config");
    const xmlNode *subtree;
    if (!rpc_check_parameters(rpc, only_config ? "source filter with-defaults"
                                               : "filter with-defaults") ||
        (only_config && !rpc_check_running(rpc, "source")) || !rpc_find_filter(rpc, &subtree))
        return false;
    const char *defaults = xml_text(rpc->operation, "with-defaults");
    struct filter filter = {.content = only_config ? CONTENT_CONFIG : CONTENT_ALL,
                            .trims_defaults = text_same(defaults, "trim")};
    if (defaults && !filter.trims_defaults && !text_same(defaults, "report-all"))
        return rpc_refuse_element(rpc, "invalid-value", "with-defaults",
                                  "must be report-all or trim");

    struct tree *tree = rpc_make_tree(rpc);
    json_t *data = resource_build_all(tree, &filter);
    if (!only_config)
        monitoring_add_state(session->server, data);
    if (subtree)
        data = subtree_select(tree, data, subtree);
    rpc->producer = encode_in_pieces(
        &(struct encoding){tree->yang, .xml = true, .filter = filter, .tree = tree}, "data", data,
        NULL);
    return true;
}

/* The lock ends with the lead, and then others may have written. */
static bool check_lock_kept(struct netconf_session *session, struct rpc *rpc)
{
    bool is_lost = session->has_locked && service_lock_holder(service_of(session)) != session->id;
    session->has_locked &= !is_lost;
    return !is_lost ||
           rpc_refuse(rpc, "operation-failed", "the lock was lost with the lead of the cluster");
}

static bool is_in(const xmlNode *element, const char *name, const char *namespace)
{
    return xml_is_named(element, name) && element->ns &&
           text_same((const char *)element->ns->href, namespace);
}

static bool edit_lightpaths(struct rpc *rpc, const xmlNode *element, enum patch_operation operation)
{
    struct error error;
    json_t *patch = patch_from_xml(element, entries_schema(&rpc->call, &lightpath_entries)->parent,
                                   true, &error);
    bool ok = patch ? entries_edit_all(&rpc->call, &lightpath_entries, patch, operation)
                    : session_fail(&rpc->call, &error);
    json_decref(patch);
    return ok;
}

static bool edit_context(struct rpc *rpc, const xmlNode *element, enum patch_operation operation)
{
    struct error error;
    json_t *patch = patch_from_xml(element, NULL, true, &error);
    if (!patch)
        return session_fail(&rpc->call, &error);
    json_t *context = patch_unmark(patch, &operation),
           *services = json_object_get(context, "connectivity-context");
    bool ok = json_object_size(context) == (services != NULL)
                  ? entries_edit_all(&rpc->call, &tapi_entries, services, operation)
                  : rpc_refuse(rpc, "operation-not-supported",
                               "of TAPI's context, only the services can be written");
    json_decref(patch);
    return ok;
}

static bool apply_config(struct rpc *rpc, const xmlNode *config, enum patch_operation operation)
{
    if (xml_child(config, "lightpaths") && xml_child(config, "context"))
        return rpc_refuse(rpc, "operation-not-supported",
                          "<lightpaths> and TAPI's <context> show the same lightpaths, so one "
                          "would undo the other; write only one of them");
    bool ok = true;
    for (xmlNode *each = xmlFirstElementChild((xmlNode *)config); ok && each;
         each = xmlNextElementSibling(each)) {
        if (is_in(each, "lightpaths", "urn:lightpath:controller"))
            ok = edit_lightpaths(rpc, each, operation);
        else if (is_in(each, "context", "urn:onf:otcc:yang:tapi-common"))
            ok = edit_context(rpc, each, operation);
        else
            ok = rpc_refuse_element(rpc, "unknown-element", (const char *)each->name,
                                    "cannot be written; that can only be <lightpaths "
                                    "xmlns=\"urn:lightpath:controller\"> and TAPI's <context>");
    }
    return ok;
}

static bool edit(struct netconf_session *session, struct rpc *rpc, const xmlNode *config,
                 enum patch_operation operation)
{
    if (!config)
        return rpc_refuse_element(rpc, "missing-element", "config", "is missing");
    if (!session_check_writer(&rpc->call) || !check_lock_kept(session, rpc))
        return false;
    service_begin(service_of(session));
    bool ok = apply_config(rpc, config, operation);
    service_end(service_of(session), ok);
    return ok && rpc_reply_ok(rpc);
}

static bool check_choice(struct rpc *rpc, const char *parameter, const char *allowed)
{
    const char *given = xml_text(rpc->operation, parameter);
    return !given || text_is_among(given, allowed) ||
           rpc_refuse_element(rpc, "operation-not-supported", parameter,
                              arena_printf(&rpc->arena, "must be one of: %s", allowed));
}

/* It is always rolled back on an error, which is also a way to stop on one. */
bool answer_edit_config(struct netconf_session *session, struct rpc *rpc)
{
    if (!rpc_check_parameters(rpc, "target default-operation test-option error-option config") ||
        !rpc_check_running(rpc, "target") ||
        !check_choice(rpc, "default-operation", "merge replace none") ||
        !check_choice(rpc, "test-option", "test-then-set set") ||
        !check_choice(rpc, "error-option", "stop-on-error rollback-on-error"))
        return false;
    const char *usual = xml_text(rpc->operation, "default-operation");
    unsigned operation = PATCH_MERGE;
    struct error error;
    if (usual &&
        !text_choose(usual, "default-operation", patch_operation_names, &operation, &error))
        return session_fail(&rpc->call, &error);
    return edit(session, rpc, xml_child(rpc->operation, "config"), operation);
}

bool answer_copy_config(struct netconf_session *session, struct rpc *rpc)
{
    return rpc_check_parameters(rpc, "target source") && rpc_check_running(rpc, "target") &&
           edit(session, rpc, xml_find(rpc->operation, "source/config"), PATCH_REPLACE);
}

bool answer_delete_config(struct netconf_session *session, struct rpc *rpc)
{
    (void)session;
    return rpc_refuse(rpc, "invalid-value",
                      "the running datastore cannot be deleted, and there is no other");
}

bool answer_lock(struct netconf_session *session, struct rpc *rpc)
{
    if (!rpc_check_parameters(rpc, "target") || !rpc_check_running(rpc, "target"))
        return false;
    uint32_t holder = service_lock_holder(service_of(session));
    if (holder) {
        rpc->error_info = arena_printf(&rpc->arena, "<session-id>%u</session-id>", holder);
        return rpc_refuse(rpc, "lock-denied", "session %u holds the lock", holder);
    }
    if (!session_check_writer(&rpc->call))
        return false;
    service_set_lock_holder(service_of(session), session->id);
    session->has_locked = true;
    return rpc_reply_ok(rpc);
}

bool answer_unlock(struct netconf_session *session, struct rpc *rpc)
{
    if (!rpc_check_parameters(rpc, "target") || !rpc_check_running(rpc, "target") ||
        !check_lock_kept(session, rpc))
        return false;
    if (!session->has_locked)
        return rpc_refuse(rpc, "operation-failed", "this session does not hold the lock");
    service_set_lock_holder(service_of(session), 0);
    session->has_locked = false;
    return rpc_reply_ok(rpc);
}

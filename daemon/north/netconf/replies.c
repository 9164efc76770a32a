/* Reading the parameters that operations share, and making replies. */
#include "session_private.h"

#include <libxml/entities.h>
#include <stdlib.h>

#include "utf8.h"

bool rpc_refuse(struct rpc *rpc, const char *tag, const char *format, ...)
{
    struct error error = {.code = ERROR_INVALID};
    va_list arguments;
    va_start(arguments, format);
    utf8_format_safely(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    session_fail(&rpc->call, &error);
    rpc->call.refusal.tag = tag;
    return false;
}

/* A name in XML needs no escaping. */
bool rpc_refuse_element(struct rpc *rpc, const char *tag, const char *element, const char *why)
{
    rpc->error_info = arena_printf(&rpc->arena, "<bad-element>%s</bad-element>", element);
    return rpc_refuse(rpc, tag, "<%.100s> %s", element, why);
}

bool rpc_check_parameters(struct rpc *rpc, const char *known)
{
    for (xmlNode *each = xmlFirstElementChild((xmlNode *)rpc->operation); each;
         each = xmlNextElementSibling(each)) {
        const char *name = (const char *)each->name;
        if (!text_is_among(name, known))
            return rpc_refuse_element(rpc, "unknown-element", name,
                                      "is no parameter of this operation");
        if (xml_next(each))
            return rpc_refuse_element(rpc, "bad-element", name, "is given twice");
    }
    return true;
}

bool rpc_check_running(struct rpc *rpc, const char *parameter)
{
    const xmlNode *given = xml_child(rpc->operation, parameter);
    if (!given)
        return rpc_refuse_element(rpc, "missing-element", parameter, "is missing");
    return (xml_child(given, "running") && xmlChildElementCount((xmlNode *)given) == 1) ||
           rpc_refuse_element(rpc, "invalid-value", parameter,
                              "must be <running/>, which is the only datastore");
}

static size_t count_elements(const xmlNode *parent)
{
    size_t count = 0;
    for (xmlNode *each = xmlFirstElementChild((xmlNode *)parent); each;
         each = xmlNextElementSibling(each))
        count += 1 + count_elements(each);
    return count;
}

bool rpc_find_filter(struct rpc *rpc, const xmlNode **filter)
{
    enum {
        MOST_ELEMENTS = 2000
    };
    *filter = xml_child(rpc->operation, "filter");
    json_t *type = xml_property(*filter, "type");
    bool is_subtree = !type || text_same(json_string_value(type), "subtree");
    json_decref(type);
    if (!is_subtree)
        return rpc_refuse(rpc, "operation-not-supported", "the only type of filter is subtree");
    return !*filter || count_elements(*filter) <= MOST_ELEMENTS ||
           rpc_refuse(rpc, "too-big", "the filter has more than the limit of %d elements",
                      MOST_ELEMENTS);
}

struct tree *rpc_make_tree(struct rpc *rpc)
{
    struct tree tree = tree_create(rpc->call.datastore, NULL);
    return arena_copy(&rpc->arena, &tree, sizeof tree);
}

bool rpc_reply_ok(struct rpc *rpc)
{
    evbuffer_add_printf(rpc->content, "<ok/>");
    return true;
}

bool rpc_reply_output(struct rpc *rpc, struct tree *tree, const char *module, json_t *output,
                      const struct lysc_node *schema)
{
    if (!json_object_size(output))
        rpc_reply_ok(rpc);
    rpc->producer =
        encode_in_pieces(&(struct encoding){tree->yang, .xml = true, .bare = true, .tree = tree},
                         arena_printf(&rpc->arena, "%s:output", module), output, schema);
    return true;
}

static void put_leaf(struct bytes *out, const char *name, const char *text)
{
    json_t *safe = text ? schema_string(text) : NULL;
    if (safe)
        xml_put_leaf(out, name, "%s", json_string_value(safe));
    json_decref(safe);
}

void rpc_reply_refusal(struct rpc *rpc)
{
    if (rpc->producer.destroy)
        rpc->producer.destroy(rpc->producer.context);
    rpc->producer = (struct producer){0};
    rpc->ends_session = false;
    evbuffer_drain(rpc->content, evbuffer_get_length(rpc->content));

    const struct refusal *refusal = &rpc->call.refusal;
    const char *tag = refusal_tag(refusal);
    /* That tag is for a message that is not XML. */
    if (rpc->operation && text_same(tag, "malformed-message"))
        tag = "invalid-value";
    const char *type = !rpc->operation ? "rpc"
                       : rpc->error_info || text_is_among(tag, "in-use lock-denied")
                           ? "protocol"
                           : "application";
    struct bytes error = {0};
    xml_put(&error, "<rpc-error>");
    put_leaf(&error, "error-type", type);
    put_leaf(&error, "error-tag", tag);
    put_leaf(&error, "error-severity", "error");
    put_leaf(&error, "error-app-tag", refusal->app_tag);
    put_leaf(&error, "error-message", refusal->message);
    if (rpc->error_info || refusal->field) {
        xml_put(&error, "<error-info>");
        if (rpc->error_info)
            xml_put(&error, rpc->error_info);
        else
            put_leaf(&error, "bad-element", refusal_element(refusal, &rpc->arena));
        xml_put(&error, "</error-info>");
    }
    xml_put(&error, "</rpc-error>");
    evbuffer_add(rpc->content, error.data, error.size);
    free(error.data);
}

static void put_attribute(struct bytes *out, const xmlChar *prefix, const xmlChar *name,
                          const xmlChar *value)
{
    xmlChar *escaped = must(xmlEncodeSpecialChars(NULL, value ? value : (const xmlChar *)""));
    const char *const pieces[] = {" ",
                                  prefix ? (const char *)prefix : "",
                                  prefix ? ":" : "",
                                  (const char *)name,
                                  "=\"",
                                  (const char *)escaped,
                                  "\""};
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        xml_put(out, pieces[i]);
    xmlFree(escaped);
}

void rpc_write_opening(const struct rpc *rpc, struct bytes *out)
{
    const xmlNode *request = rpc->document ? xmlDocGetRootElement(rpc->document) : NULL;
    xml_put(out, "<rpc-reply xmlns=\"" NETCONF_NAMESPACE "\"");
    for (const xmlNs *each = request ? request->nsDef : NULL; each; each = each->next) {
        if (each->prefix)
            put_attribute(out, (const xmlChar *)"xmlns", each->prefix, each->href);
    }
    for (const xmlAttr *each = request ? request->properties : NULL; each; each = each->next)
        put_attribute(out, each->ns ? each->ns->prefix : NULL, each->name,
                      each->children ? each->children->content : NULL);
    xml_put(out, ">");
}

void session_end(struct netconf_session *session, const char *cause)
{
    if (!session->end_cause)
        session->end_cause = xstrdup(cause);
    if (service_lock_holder(service_of(session)) == session->id)
        service_set_lock_holder(service_of(session), 0);
    event_active(session->next_turn, 0, 0);
}

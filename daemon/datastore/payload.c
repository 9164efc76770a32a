#include "payload.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "document.h"

json_t *payload_unwrap(const struct payload *body, const char *module, const char *name,
                       struct error *error)
{
    json_error_t problem;
    json_t *whole = json_loadb(body->bytes, body->size, JSON_REJECT_DUPLICATES, &problem);
    char full[128];
    snprintf(full, sizeof full, "%s:%s", module, name);
    json_t *inner = json_object_get(whole, json_object_get(whole, name) ? name : full);
    inner = json_array_size(inner) == 1 ? json_array_get(inner, 0) : inner;
    inner = json_object_size(whole) == 1 && json_is_object(inner) ? json_incref(inner) : NULL;
    if (!whole)
        error_set(error, ERROR_MALFORMED, "the body is not JSON: line %d: %s", problem.line,
                  problem.text);
    else if (!inner)
        error_set(error, ERROR_MALFORMED, "the body must hold one \"%s\", and nothing else", full);
    json_decref(whole);
    return inner;
}

static void quote_numbers(json_t *object, const struct lysc_node *schema)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const struct lysc_node *child = schema_child(schema, json_object_iter_key(at));
        json_t *value = json_object_iter_value(at);
        const struct lysc_type *type = child && child->nodetype == LYS_LEAF
                                           ? ((const struct lysc_node_leaf *)child)->type
                                           : NULL;
        if (type && type->basetype == LY_TYPE_DEC64 && json_is_number(value))
            json_object_iter_set_new(
                object, at, json_string(document_decimal(json_number_value(value), type).text));
        else if (type && type->basetype == LY_TYPE_UINT64 && json_is_integer(value))
            json_object_iter_set_new(
                object, at, json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(value)));
        else if (child)
            quote_numbers(value, child);
    }
}

/* libyang takes the input of an operation under the operation's own name. */
static char *rename_json(const struct payload *body, const char *name,
                         const struct lysc_node *operation, struct error *error)
{
    json_t *members =
        body->size ? payload_unwrap(body, operation->module->name, name, error) : json_object();
    if (!members)
        return NULL;
    quote_numbers(members, operation);
    json_t *whole = json_pack("{s++o}", operation->module->name, ":", operation->name, members);
    char *text = must(json_dumps(whole, JSON_COMPACT));
    json_decref(whole);
    return text;
}

/* libyang takes a comment amid a value for an error. */
static void drop_comments(xmlNode *parent)
{
    for (xmlNode *node = parent->children, *next; node; node = next) {
        next = node->next;
        if (node->type == XML_ELEMENT_NODE) {
            drop_comments(node);
        } else if (node->type == XML_COMMENT_NODE) {
            xmlUnlinkNode(node);
            xmlFreeNode(node);
        }
    }
}

static char *rename_xml(const struct payload *body, const char *name,
                        const struct lysc_node *operation, struct error *error)
{
    xmlDoc *document = xmlReadMemory(body->bytes, (int)body->size, NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                         XML_PARSE_NOCDATA);
    xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    const xmlError *problem = xmlGetLastError();
    xmlChar *dumped = NULL;
    if (!root) {
        error_set(error, ERROR_MALFORMED, "the body is not XML: %.*s",
                  problem ? (int)strcspn(problem->message, "\n") : 0,
                  problem ? problem->message : "");
    } else if (document->intSubset || strcmp((const char *)root->name, name) != 0) {
        error_set(error, ERROR_MALFORMED,
                  "the body must be one <%s xmlns=\"%s\">, without a DOCTYPE", name,
                  operation->module->ns);
    } else {
        drop_comments(root);
        xmlNodeSetName(root, (const xmlChar *)operation->name);
        xmlDocDumpMemoryEnc(document, &dumped, &(int){0}, "UTF-8");
        must(dumped);
    }
    char *text = xstrdup((const char *)dumped);
    xmlFree(dumped);
    xmlFreeDoc(document);
    xmlResetLastError();
    return text;
}

static void take_error(struct ly_ctx *yang, struct error *error)
{
    const struct ly_err_item *item = ly_err_first(yang);
    const char *message = item ? item->msg : "the body is not valid",
               *path = item && item->path ? strrchr(item->path, '/') : NULL;
    bool unknown = item && item->vecode == LYVE_REFERENCE;
    error_set(error, unknown ? ERROR_UNSUPPORTED : ERROR_INVALID, "%s", message);
    if (path && !unknown)
        error_prefix(error, "%.*s", (int)strcspn(path + 1, "\""), path + 1);
}

json_t *payload_validate(const struct payload *body, const char *name,
                         const struct lysc_node *operation, struct error *error)
{
    bool xml = body->xml && body->size;
    char *text = (xml ? rename_xml : rename_json)(body, name, operation, error), *printed = NULL;
    if (!text)
        return NULL;
    struct ly_ctx *yang = operation->module->ctx;
    struct ly_in *in = NULL;
    struct lyd_node *tree = NULL;
    ly_err_clean(yang, NULL);
    if (ly_in_new_memory(text, &in) ||
        lyd_parse_op(yang, NULL, in, xml ? LYD_XML : LYD_JSON, LYD_TYPE_RPC_YANG, &tree, NULL) ||
        lyd_validate_op(tree, NULL, LYD_TYPE_RPC_YANG, NULL) ||
        lyd_print_mem(&printed, tree, LYD_JSON, LYD_PRINT_SHRINK))
        take_error(yang, error);
    json_t *members = printed ? payload_unwrap(&(struct payload){printed, strlen(printed), false},
                                               operation->module->name, operation->name, error)
                              : NULL;
    lyd_free_all(tree);
    ly_in_free(in, false);
    free(printed);
    free(text);
    return members;
}

#include "payload.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "document.h"
#include "patch.h"
#include "xml.h"
#include "yang_error.h"

static json_t *read_json(const struct payload *body, const char *module, const char *name,
                         struct error *error)
{
    json_error_t problem;
    json_t *whole = json_loadb(body->bytes, body->size, JSON_REJECT_DUPLICATES, &problem);
    char full[256];
    snprintf(full, sizeof full, "%s:%s", module, name);
    json_t *inner = json_object_get(whole, json_object_get(whole, name) ? name : full);
    inner = json_array_size(inner) == 1 ? json_array_get(inner, 0) : inner;
    inner = json_object_size(whole) == 1 && !json_is_array(inner) ? json_incref(inner) : NULL;
    if (!whole)
        error_set(error, ERROR_MALFORMED, "the body is not JSON: line %d: %s", problem.line,
                  problem.text);
    else if (!inner)
        error_set(error, ERROR_MALFORMED, "the body must hold one \"%s\", and nothing else", full);
    json_decref(whole);
    return inner;
}

static xmlDoc *parse_xml(const struct payload *body, struct error *error)
{
    xmlDoc *document =
        xml_parse(&(struct bytes){(uint8_t *)body->bytes, .size = body->size}, error);
    if (!document)
        error_prefix(error, "the body");
    return document;
}

json_t *payload_read(const struct payload *body, const char *module, const char *name,
                     const struct lysc_node *schema, struct error *error)
{
    if (!body->xml)
        return read_json(body, module, name, error);
    xmlDoc *document = parse_xml(body, error);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    bool fits =
        root && xml_is_named(root, name) &&
        (!schema || (root->ns && text_same((const char *)root->ns->href, schema->module->ns)));
    if (root && !fits)
        error_set(error, ERROR_MALFORMED, "the body must be one <%s> of the module %s", name,
                  module);
    json_t *value = fits ? patch_from_xml(root, schema, false, error) : NULL;
    xmlFreeDoc(document);
    return value;
}

char *payload_top_name(const struct payload *body)
{
    xmlDoc *document = body->xml ? parse_xml(body, &(struct error){0}) : NULL;
    json_t *whole = body->xml ? NULL : json_loadb(body->bytes, body->size, 0, NULL);
    const char *name = document ? (const char *)xmlDocGetRootElement(document)->name
                                : json_object_iter_key(json_object_iter(whole));
    char *copy = name ? xstrdup(known_local_name(name)) : NULL;
    xmlFreeDoc(document);
    json_decref(whole);
    return copy;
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
static char *write_input(const json_t *members, const struct lysc_node *operation)
{
    json_t *quoted = json_deep_copy(members);
    quote_numbers(quoted, operation);
    json_t *whole = json_pack("{s++o}", operation->module->name, ":", operation->name, quoted);
    char *text = must(json_dumps(whole, JSON_COMPACT));
    json_decref(whole);
    return text;
}

static void take_error(struct ly_ctx *yang, struct error *error)
{
    struct yang_error found = yang_first_error(yang);
    bool unknown = found.code == LYVE_REFERENCE;
    error_set(error, unknown ? ERROR_UNSUPPORTED : ERROR_INVALID, "%s",
              found.message ? found.message : "the body is not valid");
    const char *last_step = strrchr(found.path, '/');
    if (last_step && !unknown)
        error_prefix(error, "%s", last_step + 1);
}

json_t *payload_validate(const json_t *members, const struct lysc_node *operation,
                         struct error *error)
{
    if (!json_is_object(members)) {
        error_set(error, ERROR_MALFORMED, "an entry or an input must be an object");
        return NULL;
    }
    char *text = write_input(members, operation), *printed = NULL;
    struct ly_ctx *yang = operation->module->ctx;
    struct ly_in *in = NULL;
    struct lyd_node *tree = NULL;
    ly_err_clean(yang, NULL);
    if (ly_in_new_memory(text, &in) ||
        lyd_parse_op(yang, NULL, in, LYD_JSON, LYD_TYPE_RPC_YANG, &tree, NULL) ||
        lyd_validate_op(tree, NULL, LYD_TYPE_RPC_YANG, NULL) ||
        lyd_print_mem(&printed, tree, LYD_JSON, LYD_PRINT_SHRINK))
        take_error(yang, error);
    json_t *canonical = printed ? read_json(&(struct payload){printed, strlen(printed), false},
                                            operation->module->name, operation->name, error)
                                : NULL;
    lyd_free_all(tree);
    ly_in_free(in, false);
    free(printed);
    free(text);
    return canonical;
}

#include "patch.h"

#include <stdlib.h>

#include "known.h"
#include "xml.h"

#define MARK "\xff" /* which is not UTF-8 */

const char *const patch_operation_names[] = {"merge",  "replace", "create", "delete",
                                             "remove", "none",    NULL};

json_t *patch_mark(json_t *value, enum patch_operation operation)
{
    json_t *marked = json_pack("{so}", "value", value);
    json_object_set_new_nocheck(marked, MARK, json_integer(operation));
    return marked;
}

json_t *patch_unmark(const json_t *patch, enum patch_operation *operation)
{
    const json_t *mark = json_object_get(patch, MARK);
    if (!mark)
        return (json_t *)patch;
    *operation = (enum patch_operation)json_integer_value(mark);
    return json_object_get(patch, "value");
}

const char *patch_key_name(const struct lysc_node *schema, const char *name)
{
    if (!schema)
        return known_key_name(name);
    if (schema->nodetype == LYS_LIST)
        return lysc_node_child(schema)->name;
    return schema->nodetype == LYS_LEAFLIST ? "" : NULL;
}

/* Only where the module changes does a name have it, and in what can be written that is at the end
 * point's spec alone. */
static void spell(const char *name, char *out, size_t size)
{
    *out = '\0';
    name = text_ends_with(name, ":") ? name : known_local_name(name);
    text_append(out, size, "%s%s",
                text_ends_with(name, "-end-point-spec") ? KNOWN_MEDIA_MODULE : "", name);
}

static const json_t *key_of(const json_t *entry, const char *key)
{
    enum patch_operation ignored;
    entry = patch_unmark(entry, &ignored);
    return key && *key ? patch_unmark(json_object_get(entry, key), &ignored) : entry;
}

static bool apply_entries(struct session *session, json_t *list, const json_t *patch,
                          enum patch_operation operation, const struct lysc_node *schema,
                          const char *name)
{
    const char *key = patch_key_name(schema, name);
    /* New entries are only added, so that a key that comes twice is noticed later. */
    size_t old = json_array_size(list);
    for (size_t i = 0; i < json_array_size(patch); i++) {
        const json_t *given = json_array_get(patch, i);
        size_t at = 0;
        while (at < old && !json_equal(key_of(json_array_get(list, at), key), key_of(given, key)))
            at++;
        bool was_there = at < old;
        at = was_there ? at : json_array_size(list);
        json_t *entry = json_incref(json_array_get(list, at));
        enum patch_operation own = operation;
        patch_unmark(given, &own);
        if (!entry && own == PATCH_NONE)
            return session_refuse(session, "data-missing", "there is no such %.100s", name);
        bool ok = patch_apply(session, &entry, given, operation, schema, name);
        json_array_remove(list, at);
        if (entry)
            json_array_insert_new(list, at, entry);
        old -= was_there && !entry;
        if (!ok)
            return false;
    }
    return true;
}

static void drop_other_cases(json_t *object, const json_t *patch, const struct lysc_node *parent,
                             const struct lysc_node *chosen)
{
    const struct lysc_node *own_case = chosen ? chosen->parent : NULL;
    if (!own_case || own_case->nodetype != LYS_CASE)
        return;
    for (const struct lysc_node *other = NULL; (other = lys_getnext(other, parent, NULL, 0));) {
        if (other->parent != own_case && other->parent->parent == own_case->parent &&
            !json_object_get(patch, other->name))
            json_object_del(object, other->name);
    }
}

static bool apply_members(struct session *session, json_t *object, const json_t *patch,
                          enum patch_operation operation, const struct lysc_node *schema)
{
    const char *given;
    json_t *value;
    json_object_foreach ((json_t *)patch, given, value) {
        char name[256];
        spell(given, name, sizeof name);
        const struct lysc_node *child_schema = schema_child(schema, name);
        json_t *child = json_incref(json_object_get(object, name));
        bool ok = patch_apply(session, &child, value, operation, child_schema, name);
        if (child) {
            json_object_set_new(object, name, child);
            drop_other_cases(object, patch, schema, child_schema);
        } else {
            json_object_del(object, name);
        }
        if (!ok)
            return false;
    }
    return true;
}

static void replace(json_t **node, json_t *value)
{
    json_decref(*node);
    *node = value;
}

bool patch_apply(struct session *session, json_t **node, const json_t *patch,
                 enum patch_operation operation, const struct lysc_node *schema, const char *name)
{
    json_t *value = patch_unmark(patch, &operation);
    if (operation == PATCH_CREATE && *node)
        return session_refuse(session, "data-exists", "%.300s exists already", name);
    if (operation == PATCH_DELETE && !*node)
        return session_refuse(session, "data-missing", "there is no such %.300s", name);
    if (operation != PATCH_MERGE && operation != PATCH_NONE)
        replace(node, NULL);
    if (operation == PATCH_DELETE || operation == PATCH_REMOVE)
        return true;
    if (!json_is_object(value) && !json_is_array(value)) {
        if (operation != PATCH_NONE)
            replace(node, json_incref(value));
        return true;
    }

    bool was_there = *node && json_typeof(*node) == json_typeof(value);
    if (!was_there)
        replace(node, json_is_array(value) ? json_array() : json_object());
    enum patch_operation below = operation == PATCH_NONE ? PATCH_NONE : PATCH_MERGE;
    bool ok = json_is_array(value) ? apply_entries(session, *node, value, below, schema, name)
                                   : apply_members(session, *node, value, below, schema);
    if (!json_array_size(*node) && !json_object_size(*node) &&
        (json_is_array(value) || operation == PATCH_NONE))
        replace(node, NULL);
    return ok;
}

/* ---- From XML */

/* What does not parse stays text, for the validation to refuse. */
static json_t *read_value(const xmlNode *element, const struct lysc_node *schema)
{
    char *content = must(xmlNodeGetContent(element));
    LY_DATA_TYPE type = schema_type(schema);
    const char *text = type == LY_TYPE_STRING ? content : text_trim(content);
    char *end;
    long long number = strtoll(text, &end, 10);
    json_t *value;
    if (type == LY_TYPE_BOOL && (text_same(text, "true") || text_same(text, "false")))
        value = json_boolean(*text == 't');
    else if ((type == LY_TYPE_INT32 || type == LY_TYPE_UINT32) && *text && !*end)
        value = json_integer(number);
    else
        value = json_string(text);
    xmlFree(content);
    return value;
}

static bool check_namespace(const xmlNode *element, const struct lysc_node *parent,
                            struct error *error)
{
    const char *found = element->ns ? (const char *)element->ns->href : "";
    return (parent ? text_same(found, parent->module->ns)
                   : text_starts_with(found, "urn:onf:otcc:yang:tapi-")) ||
           fail(error, ERROR_UNSUPPORTED, "there is no <%.100s> in the namespace \"%.200s\"",
                (const char *)element->name, found);
}

static bool add_child(json_t *object, const xmlNode *element, const struct lysc_node *parent,
                      bool marks, struct error *error)
{
    char name[256];
    spell((const char *)element->name, name, sizeof name);
    const struct lysc_node *schema = schema_child(parent, name);
    if (!check_namespace(element, parent, error))
        return false;
    if (parent && !schema)
        return fail(error, ERROR_UNSUPPORTED, "%s has no <%.100s>", parent->name, name);
    json_t *value = patch_from_xml(element, schema, marks, error),
           *list = json_object_get(object, name);
    if (!value)
        return false;
    if (patch_key_name(schema, name))
        return list ? json_array_append_new(list, value) == 0
                    : json_object_set_new(object, name, json_pack("[o]", value)) == 0;
    json_object_set_new(object, name, value);
    return !list || fail(error, ERROR_INVALID, "<%.100s> is given twice", name);
}

static json_t *read_content(const xmlNode *element, const struct lysc_node *schema, bool marks,
                            struct error *error)
{
    const xmlNode *child = xmlFirstElementChild((xmlNode *)element);
    if (schema ? schema->nodetype & LYD_NODE_TERM : !child) {
        if (!child)
            return read_value(element, schema);
        error_set(error, ERROR_INVALID, "<%s> takes a value, and no elements", schema->name);
        return NULL;
    }
    json_t *object = json_object();
    for (; child; child = xmlNextElementSibling((xmlNode *)child)) {
        if (!add_child(object, child, schema, marks, error)) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

json_t *patch_from_xml(const xmlNode *element, const struct lysc_node *schema, bool marks,
                       struct error *error)
{
    unsigned operation = PATCH_NONE;
    for (const xmlAttr *each = element->properties; each; each = each->next) {
        const char *name = (const char *)each->name;
        const char *value = each->children ? (const char *)each->children->content : "";
        /* Many clients leave out its namespace. */
        if (!marks || !text_same(name, "operation")) {
            error_set(error, ERROR_UNSUPPORTED, "the attribute \"%.100s\" is not supported", name);
            return NULL;
        }
        if (!text_choose(value ? value : "", name, patch_operation_names, &operation, error))
            return NULL;
    }
    json_t *content = read_content(element, schema, marks, error);
    return content && operation != PATCH_NONE ? patch_mark(content, operation) : content;
}

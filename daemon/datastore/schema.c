#include "schema.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "paths.h"
#include "text.h"

struct ly_ctx *schema_load(struct error *error)
{
    static const char *const modules[] = {"ietf-network", "ietf-network-topology",
                                          "lightpath-topology", "lightpath"};
    char *folder = path_installed("share/lightpath/yang");
    struct ly_ctx *yang = NULL;
    ly_log_options(LY_LOSTORE);
    bool ok = ly_ctx_new(folder, LY_CTX_DISABLE_SEARCHDIR_CWD | LY_CTX_EXPLICIT_COMPILE, &yang) ==
              LY_SUCCESS;
    for (size_t i = 0; ok && i < COUNT_OF(modules); i++)
        ok = ly_ctx_load_module(yang, modules[i], NULL, NULL) != NULL;
    if (!ok || ly_ctx_compile(yang) != LY_SUCCESS) {
        error_set(error, ERROR_SYSTEM, "cannot load the YANG modules from %s (%s); install again",
                  folder, yang && ly_errmsg(yang) ? ly_errmsg(yang) : "no cause is known");
        ly_ctx_destroy(yang);
        yang = NULL;
    }
    free(folder);
    return yang;
}

const char *schema_namespace(const struct ly_ctx *yang, const char *name, size_t length)
{
    char module[64];
    snprintf(module, sizeof module, "%.*s", (int)length, name);
    for (const struct known_module *known = known_modules; known->name; known++) {
        if (strcmp(known->name, module) == 0)
            return known->namespace;
    }
    const struct lys_module *loaded = ly_ctx_get_module_latest(yang, module);
    return loaded ? loaded->ns : NULL;
}

const struct lysc_node *schema_node(const struct ly_ctx *yang, const char *path)
{
    return must((void *)lys_find_path(yang, NULL, path, false));
}

const struct lysc_node *schema_find(const struct ly_ctx *yang, const char *path)
{
    const struct lysc_node *node = lys_find_path(yang, NULL, path, false);
    ly_err_clean((struct ly_ctx *)yang, NULL);
    return node;
}

LY_DATA_TYPE schema_type(const struct lysc_node *schema)
{
    return schema && schema->nodetype & LYD_NODE_TERM
               ? ((const struct lysc_node_leaf *)schema)->type->basetype
               : LY_TYPE_UNKNOWN;
}

const struct lysc_node *schema_child(const struct lysc_node *parent, const char *name)
{
    name = known_local_name(name);
    const struct lysc_node *child = NULL;
    while (parent && !(parent->nodetype & LYD_NODE_TERM) &&
           (child = lys_getnext(child, parent, NULL, 0)) && strcmp(child->name, name) != 0)
        continue;
    return child;
}

size_t schema_key_count(const struct lysc_node *schema, const json_t *entry)
{
    if (!schema)
        return known_key_count(entry);
    size_t count = 0;
    for (const struct lysc_node *child = lysc_node_child(schema); child && lysc_is_key(child);
         child = child->next)
        count++;
    return schema->nodetype == LYS_LEAFLIST ? 1 : count;
}

json_t *schema_string(const char *text)
{
    char *safe = xstrdup(text);
    for (unsigned char *at = (unsigned char *)safe; *at; at++) {
        if (*at < ' ' && !strchr("\t\n\r", *at))
            *at = '?';
        else if (at[0] == 0xef && at[1] == 0xbf &&
                 at[2] >= 0xbe) /* U+FFFE and U+FFFF become U+FFFD */
            at[2] = 0xbd;
    }
    json_t *string = json_string(safe);
    free(safe);
    return string;
}

static json_t *shape_decimal(double value, int digits)
{
    char text[64];
    double most = 9e18 / pow(10, digits);
    int length = snprintf(text, sizeof text, "%.*f", digits, fmax(-most, fmin(value, most)) + 0.0);
    while (text[length - 1] == '0' && text[length - 2] != '.')
        length--;
    return json_stringn_nocheck(text, (size_t)length);
}

static json_t *shape_value(const struct lysc_type *type, json_t *plain)
{
    char text[64];
    switch (type->basetype) {
    case LY_TYPE_DEC64:
        return shape_decimal(json_number_value(plain),
                             ((const struct lysc_type_dec *)type)->fraction_digits);
    case LY_TYPE_UINT64:
    case LY_TYPE_INT64:
        snprintf(text, sizeof text, "%" JSON_INTEGER_FORMAT, json_integer_value(plain));
        return json_string_nocheck(text);
    case LY_TYPE_ENUM:
        snprintf(text, sizeof text, "%s", json_string_value(plain));
        for (char *bar; (bar = strchr(text, '_'));)
            *bar = '-';
        return json_string_nocheck(text);
    case LY_TYPE_STRING:
        return schema_string(json_string_value(plain));
    default:
        return json_incref(plain);
    }
}

static bool is_among(const json_t *array, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (json_equal(json_array_get(array, i), value))
            return true;
    }
    return false;
}

static json_t *shape_node(const struct lysc_node *schema, json_t *plain)
{
    if (schema->nodetype == LYS_LEAF)
        return shape_value(((const struct lysc_node_leaf *)schema)->type, plain);
    if (schema->nodetype == LYS_CONTAINER)
        return schema_shape(schema, json_incref(plain), false);
    json_t *array = json_array_size(plain) ? json_array() : NULL;
    for (size_t i = 0; i < json_array_size(plain); i++) {
        json_t *item = json_array_get(plain, i);
        item = schema->nodetype == LYS_LIST
                   ? schema_shape(schema, json_incref(item), false)
                   : shape_value(((const struct lysc_node_leaflist *)schema)->type, item);
        if (!(schema->flags & LYS_CONFIG_W) ||
            !is_among(array, item)) /* configuration has no repeats */
            json_array_append(array, item);
        json_decref(item);
    }
    return array;
}

json_t *schema_shape(const struct lysc_node *schema, json_t *plain, bool output)
{
    json_t *shaped = json_object();
    for (const struct lysc_node *child = NULL;
         (child = lys_getnext(child, schema, NULL, output ? LYS_GETNEXT_OUTPUT : 0));) {
        char key[128];
        size_t length = 0;
        for (; child->name[length] && length + 1 < sizeof key; length++)
            key[length] = (char)(child->name[length] == '-' ? '_' : child->name[length]);
        json_t *value = json_object_getn(plain, key, length);
        if (value && child->module != schema->module)
            snprintf(key, sizeof key, "%s:%s", child->module->name, child->name);
        if (value)
            json_object_set_new_nocheck(shaped, child->module != schema->module ? key : child->name,
                                        shape_node(child, value));
    }
    json_decref(plain);
    return shaped;
}

#include "document.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "file_kind.h"
#include "input.h"
#include "json_text.h"
#include "paths.h"
#include "text.h"
#include "yang_error.h"

/* Moves libyang's first error into `error`. */
static void take_error(struct ly_ctx *context, const char *file, struct error *error)
{
    struct yang_error found = yang_first_error(context);
    error_set(error, ERROR_INVALID, "%s", found.message ? found.message : "it is not valid");
    if (text_ends_with(error->message, "."))
        error->message[strlen(error->message) - 1] = '\0';
    if (*found.path)
        text_append(error->message, sizeof error->message, " (at %s)", found.path);
    if (file && found.line)
        error_prefix(error, "%s:%" PRIu64, file, found.line);
    else if (file)
        error_prefix(error, "%s", file);
    ly_err_clean(context, NULL);
}

/* Threads may parse with it at once, but only one may load its modules. */
static struct ly_ctx *shared_context;
static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;

static void destroy_context(void)
{
    ly_ctx_destroy(shared_context);
}

static const struct lys_module *load_module(const char *top, struct error *error)
{
    char *directory = path_installed("share/lightpath/yang");
    char *name = xasprintf("%.*s", (int)strcspn(top, ":"), top);
    ly_log_options(LY_LOSTORE);
    if (!shared_context &&
        ly_ctx_new(directory, LY_CTX_NO_YANGLIBRARY | LY_CTX_DISABLE_SEARCHDIR_CWD,
                   &shared_context) == LY_SUCCESS)
        atexit(destroy_context);
    /* These three at once: loading one later would recompile the schema under existing documents.
     * Any other must be asked for only while there is none. */
    const char *const modules[] = {"lightpath-network", "lightpath-profile", "lightpath-config",
                                   name};
    for (size_t i = 0; shared_context && i < COUNT_OF(modules); i++) {
        if (!ly_ctx_get_module_implemented(shared_context, modules[i]))
            ly_ctx_load_module(shared_context, modules[i], NULL, NULL);
    }
    const struct lys_module *module =
        shared_context ? ly_ctx_get_module_implemented(shared_context, name) : NULL;
    if (!module)
        error_set(error, ERROR_SYSTEM, "cannot load the YANG module %s from %s; install again",
                  name, directory);
    free(name);
    free(directory);
    return module;
}

static const struct lysc_type *find_leaf_type(const struct lysc_node *top, const char *name,
                                              size_t length)
{
    const struct lysc_node *node;
    LYSC_TREE_DFS_BEGIN(top, node)
    {
        if (strncmp(node->name, name, length) == 0 && !node->name[length]) {
            if (node->nodetype == LYS_LEAF)
                return ((const struct lysc_node_leaf *)node)->type;
            if (node->nodetype == LYS_LEAFLIST)
                return ((const struct lysc_node_leaflist *)node)->type;
        }
        LYSC_TREE_DFS_END(top, node);
    }
    return NULL;
}

struct decimal document_decimal(double value, const struct lysc_type *type)
{
    struct decimal decimal;
    snprintf(decimal.text, sizeof decimal.text, "%.*f",
             ((const struct lysc_type_dec *)type)->fraction_digits, value);
    if (fabs(value) >= 1e19 || (value != 0 && strtod(decimal.text, NULL) == 0))
        snprintf(decimal.text, sizeof decimal.text, "%g", value);
    return decimal;
}

/* Writes a bare number as RFC 7951 wants it for a leaf of `type`. */
static void write_number(FILE *out, const char *number, int length, const struct lysc_type *type)
{
    LY_DATA_TYPE base = type ? type->basetype : LY_TYPE_UNKNOWN;
    char *end;
    double value = strtod(number, &end);
    if (base == LY_TYPE_DEC64 && end == number + length)
        fprintf(out, "\"%s\"", document_decimal(value, type).text);
    else if (base == LY_TYPE_UINT64 || base == LY_TYPE_STRING)
        fprintf(out, "\"%.*s\"", length, number);
    else if (end == number + length && fabs(value) < 1e15 && value == floor(value))
        fprintf(out, "%.0f", value); /* libyang refuses 384.0, and misreads 0.384e3 */
    else
        fprintf(out, "%.*s", length, number);
}

/* libyang 2.1 refuses a character that is escaped as a pair of surrogates, so spell those out. */
static void write_token(FILE *out, const char *token, size_t length)
{
    json_t *string =
        memmem(token, length, "\\u", 2) ? json_loadb(token, length, JSON_DECODE_ANY, NULL) : NULL;
    if (string)
        json_dumpf(string, out, JSON_ENCODE_ANY);
    else
        fwrite(token, 1, length, out);
    json_decref(string);
}

static bool is_bare_integer(LY_DATA_TYPE base)
{
    return base == LY_TYPE_UINT8 || base == LY_TYPE_UINT16 || base == LY_TYPE_UINT32 ||
           base == LY_TYPE_INT8 || base == LY_TYPE_INT16 || base == LY_TYPE_INT32;
}

/* Writes a string that starts like a number, without its quotes if a leaf of `type` wants that. */
static void write_quoted_number(FILE *out, const char *token, size_t length,
                                const struct lysc_type *type)
{
    char *end;
    double value = strtod(token + 1, &end);
    bool whole = end == token + length - 1 && fabs(value) < 1e15 && value == floor(value);
    if (type && is_bare_integer(type->basetype) && whole && !memchr(token, 'x', length))
        fprintf(out, "%.0f", value);
    else
        write_token(out, token, length);
}

/* Returns valid JSON with quotes round just the numbers that need them, and every line where it
 * was. Leaves of one name have one type in each of our modules. */
static char *quote_numbers(const char *text, const struct lysc_node *top)
{
    char *quoted = NULL;
    size_t size, length;
    FILE *out = must(open_memstream(&quoted, &size));
    const char *key = "";
    size_t key_length = 0;
    for (; *text; text += length) {
        if (isdigit((unsigned char)*text) || *text == '-') {
            length = strspn(text, "0123456789+-.eE");
            write_number(out, text, (int)length, find_leaf_type(top, key, key_length));
            continue;
        }
        length = 1;
        if (*text == '"') {
            while (text[length] != '"')
                length += text[length] == '\\' ? 2 : 1;
            length++;
            if (text[length + strspn(text + length, " \t\r\n")] == ':') {
                key = text + 1;
                key_length = length - 2;
            } else if (isdigit((unsigned char)text[1]) || text[1] == '-') {
                write_quoted_number(out, text, length, find_leaf_type(top, key, key_length));
                continue;
            }
        }
        write_token(out, text, length);
    }
    fclose(out);
    return must(quoted);
}

/* Jansson goes first, since it explains broken JSON better. */
static bool check_syntax(const char *text, const char *file, const char *top, struct error *error)
{
    json_t *json = json_text_parse(text, file, error);
    const char *kind = file_kind_of_text(text);
    bool ok =
        json && ((json_object_size(json) == 1 && json_is_object(json_object_get(json, top))) ||
                 fail(error, ERROR_INVALID, "%s is %s; it should have the form {\"%s\": {...}}",
                      file, kind && !strstr(text, top) ? kind : "JSON", top));
    json_decref(json);
    return ok;
}

struct lyd_node *document_parse(const char *text, const char *file, const char *top,
                                struct error *error)
{
    pthread_mutex_lock(&loading);
    const struct lys_module *module = load_module(top, error);
    pthread_mutex_unlock(&loading);
    if (!module || !check_syntax(text, file, top, error))
        return NULL;
    char *quoted = quote_numbers(text, module->compiled->data);
    struct lyd_node *tree = NULL;
    if (lyd_parse_data_mem(module->ctx, quoted, LYD_JSON, LYD_PARSE_STRICT, LYD_VALIDATE_PRESENT,
                           &tree) != LY_SUCCESS)
        take_error(module->ctx, file, error);
    free(quoted);
    return tree;
}

struct lyd_node *document_read(const char *path, const char *top, struct error *error)
{
    struct input *input = input_open(path, error);
    const char *text = input ? input_all(input, error) : NULL;
    struct lyd_node *tree = text ? document_parse(text, input_name(input), top, error) : NULL;
    input_close(input);
    return tree;
}

struct lyd_node *document_child(const struct lyd_node *parent, const char *name)
{
    struct lyd_node *child = lyd_child(parent);
    while (child && strcmp(child->schema->name, name) != 0)
        child = child->next;
    return child;
}

struct lyd_node *document_next(const struct lyd_node *entry)
{
    return entry->next && entry->next->schema == entry->schema ? entry->next : NULL;
}

const char *document_text(const struct lyd_node *parent, const char *name)
{
    return lyd_get_value(document_child(parent, name));
}

double document_number(const struct lyd_node *parent, const char *name, double fallback)
{
    const char *text = document_text(parent, name);
    return text ? strtod(text, NULL) : fallback;
}

uint32_t document_count(const struct lyd_node *parent, const char *name, uint32_t fallback)
{
    return (uint32_t)document_number(parent, name, fallback);
}

struct optional document_optional(const struct lyd_node *parent, const char *name)
{
    return (struct optional){document_child(parent, name) != NULL, document_count(parent, name, 0)};
}

bool document_flag(const struct lyd_node *parent, const char *name)
{
    const char *text = document_text(parent, name);
    return text && strcmp(text, "true") == 0;
}

unsigned document_enum(const struct lyd_node *parent, const char *name)
{
    const struct lyd_node_term *leaf = must(document_child(parent, name));
    return (unsigned)leaf->value.enum_item->value;
}

struct span_params document_span_params(const struct lyd_node *parent)
{
    struct span_params params;
    for (int i = 0; i < SPAN_VALUES; i++)
        params.values[i] = document_number(parent, span_fields[i].name, NAN);
    return params;
}

bool document_set(struct lyd_node *parent, const char *name, const char *value, struct error *error)
{
    if (lyd_new_path(parent, NULL, name, value, LYD_NEW_PATH_UPDATE, NULL) == LY_SUCCESS)
        return true;
    take_error(shared_context, NULL, error);
    return false;
}

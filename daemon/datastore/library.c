#include "library.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "paths.h"

#define CAPABILITY "urn:ietf:params:restconf:capability:"

const struct stream library_streams[] = {
    {"NETCONF", "Every committed change", false},
    {"tapi-notification", "The changes of TAPI's topology and services", true},
    {0},
};

static const char *url_of(struct tree *tree, const char *path)
{
    if (!tree->origin)
        return NULL;
    size_t size = strlen(tree->origin) + strlen(path) + 1;
    char *url = arena_alloc(&tree->scratch, size);
    snprintf(url, size, "%s%s", tree->origin, path);
    return url;
}

/* libyang has more for its own use. */
static bool is_served(const struct lys_module *module)
{
    return !text_is_among(module->name,
                          "yang ietf-yang-metadata ietf-yang-schema-mount ietf-yang-structure-ext");
}

static bool is_implemented(const struct lys_module *module)
{
    return module->implemented && !text_ends_with(module->name, "-types");
}

static json_t *module_entry(const char *name, const char *revision, const char *namespace,
                            const char *url, bool implemented, bool legacy)
{
    json_t *entry =
        json_pack("{ss ss ss}", "name", name, "revision", revision, "namespace", namespace);
    if (url)
        json_object_set_new(entry, legacy ? "schema" : "location",
                            legacy ? json_string(url) : json_pack("[s]", url));
    if (legacy)
        json_object_set_new(entry, "conformance-type",
                            json_string(implemented ? "implement" : "import"));
    return entry;
}

static json_t *known_entry(struct tree *tree, const struct known_module *known, bool legacy)
{
    bool has_text = text_same(known->name, KNOWN_DEVIATIONS);
    json_t *entry = module_entry(known->name, known->revision, known->namespace,
                                 has_text ? url_of(tree, "/yang/" KNOWN_DEVIATIONS ".yang") : NULL,
                                 true, legacy);
    if (*known->features)
        json_object_set_new(entry, "feature",
                            json_pack("[ss]", known->features[0], known->features[1]));
    if (text_starts_with(known->name, "tapi-"))
        json_object_set_new(entry, "deviation",
                            legacy ? json_pack("[{ss ss}]", "name", KNOWN_DEVIATIONS, "revision",
                                               KNOWN_DEVIATIONS_REVISION)
                                   : json_pack("[s]", KNOWN_DEVIATIONS));
    return entry;
}

/* Adds each module to one of two arrays, in the form of RFC 7895 if `legacy`, or else of RFC 8525.
 */
static void list_modules(struct tree *tree, json_t *implemented, json_t *imported, bool legacy)
{
    uint32_t index = 0;
    for (const struct lys_module *module; (module = ly_ctx_get_module_iter(tree->yang, &index));) {
        if (!is_served(module))
            continue;
        char path[128];
        snprintf(path, sizeof path, "/yang/%s@%s.yang", module->name, module->revision);
        json_array_append_new(is_implemented(module) ? implemented : imported,
                              module_entry(module->name, module->revision, module->ns,
                                           url_of(tree, path), is_implemented(module), legacy));
    }
    for (const struct known_module *known = known_modules; known->name; known++)
        json_array_append_new(implemented, known_entry(tree, known, legacy));
}

json_t *library_data(struct tree *tree)
{
    json_t *implemented = json_array(), *imported = json_array();
    list_modules(tree, implemented, imported, false);
    return json_pack("{s[{ss so so}] s[{ss s[s]}] s[{ss ss}{ss ss}] ss}", "module-set", "name",
                     "all", "module", implemented, "import-only-module", imported, "schema", "name",
                     "all", "module-set", "all", "datastore", "name", "ietf-datastores:running",
                     "schema", "all", "name", "ietf-datastores:operational", "schema", "all",
                     "content-id", LIGHTPATH_VERSION);
}

json_t *library_data_modules_state(struct tree *tree)
{
    json_t *modules = json_array();
    list_modules(tree, modules, modules, true);
    return json_pack("{ss so}", "module-set-id", LIGHTPATH_VERSION, "module", modules);
}

json_t *library_data_restconf_state(struct tree *tree)
{
    json_t *streams = json_array();
    for (const struct stream *stream = library_streams; stream->name; stream++) {
        const char *url = url_of(tree, arena_printf(&tree->scratch, "/streams/%s/", stream->name));
        json_array_append_new(streams,
                              json_pack("{ss ss sb s[{ss ss+}{ss ss+}]}", "name", stream->name,
                                        "description", stream->description, "replay-support", true,
                                        "access", "encoding", "json", "location", url, "json",
                                        "encoding", "xml", "location", url, "xml"));
    }
    return json_pack("{s{s[sssss]} s{so}}", "capabilities", "capability",
                     CAPABILITY "defaults:1.0?basic-mode=report-all", CAPABILITY "depth:1.0",
                     CAPABILITY "fields:1.0", CAPABILITY "replay:1.0",
                     CAPABILITY "with-defaults:1.0", "streams", "stream", streams);
}

/* It cannot be loaded without the modules of TAPI. */
static char *read_deviations(void)
{
    char *path = path_installed("share/lightpath/yang/tapi/" KNOWN_DEVIATIONS ".yang"),
         *text = NULL;
    FILE *file = fopen(path, "re");
    free(path);
    if (file && getdelim(&text, &(size_t){0}, '\0', file) < 0) {
        free(text);
        text = NULL;
    }
    if (file)
        fclose(file);
    return text;
}

char *library_module_text(const struct ly_ctx *yang, const char *file)
{
    if (text_same(file, KNOWN_DEVIATIONS ".yang") ||
        text_same(file, KNOWN_DEVIATIONS "@" KNOWN_DEVIATIONS_REVISION ".yang"))
        return read_deviations();
    char *text = NULL;
    uint32_t index = 0;
    for (const struct lys_module *module;
         !text && (module = ly_ctx_get_module_iter(yang, &index));) {
        char plain[128], dated[128];
        snprintf(plain, sizeof plain, "%s.yang", module->name);
        snprintf(dated, sizeof dated, "%s@%s.yang", module->name, module->revision);
        if (is_served(module) && (strcmp(file, plain) == 0 || strcmp(file, dated) == 0))
            lys_print_mem(&text, module, LYS_OUT_YANG, 0);
    }
    return text;
}

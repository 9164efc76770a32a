#include "loader.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "bundle.h"
#include "declaration.h"
#include "log.h"
#include "paths.h"
#include "script.h"
#include "text.h"

#define SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)NULL)->field))

/* The sizes in revision 0 of the ABI. */
enum {
    LEAST_PLUGIN_SIZE = SIZE_THROUGH(struct lp_plugin, destroy),
    LEAST_PLANNER_SIZE = SIZE_THROUGH(struct lp_planner, writes_model),
    LEAST_PARAMETER_SIZE = SIZE_THROUGH(struct lp_parameter, choices),
};

static bool check_abi(const struct lp_plugin *plugin, bool planner, struct error *error)
{
    if (plugin->abi_version != LP_ABI_VERSION || plugin->abi_revision > LP_ABI_REVISION)
        return fail(error, ERROR_PLUGIN,
                    "it was built for plugin ABI %u.%u, and this is %d.%d; rebuild it with this "
                    "version's <lightpath/plugin.h>",
                    plugin->abi_version, plugin->abi_revision, LP_ABI_VERSION, LP_ABI_REVISION);
    if (plugin->size < (planner ? LEAST_PLANNER_SIZE : LEAST_PLUGIN_SIZE) ||
        plugin->size > (planner ? sizeof(struct lp_planner) : sizeof *plugin) ||
        plugin->parameter_size < LEAST_PARAMETER_SIZE ||
        plugin->parameter_size > sizeof(struct lp_parameter))
        return fail(error, ERROR_PLUGIN,
                    "its structures have sizes that the ABI does not; begin it with %s",
                    planner ? "LP_PLANNER_HEADER" : "LP_PLUGIN_HEADER");
    return true;
}

static bool open_file(struct catalog_entry *entry, struct error *error)
{
    entry->handle = dlopen(entry->file, RTLD_NOW | RTLD_LOCAL);
    return entry->handle || fail(error, ERROR_PLUGIN, "%s", dlerror());
}

/* A system without /proc or memfd_create can still run the file itself. */
static bool open_copy(struct catalog_entry *entry, struct error *error)
{
    entry->bundle = bundle_take(entry->file, error);
    if (entry->bundle)
        entry->handle = bundle_load(entry->bundle, error);
    if (entry->handle)
        return true;
    if (error->code != ERROR_SYSTEM)
        return false;
    log_warning("plugin %s has no private copy (%s); replace it only while the daemon is stopped",
                entry->file, error->message);
    return open_file(entry, error);
}

static const char *symbol_of(bool planner)
{
    return planner ? "lightpath_planner" : "lightpath_plugin";
}

static bool open_plugin(struct catalog_entry *entry, bool planner, bool copy, struct error *error)
{
    bool opened = copy ? open_copy(entry, error) : open_file(entry, error);
    if (!opened)
        return fail_in(error, "it cannot be loaded");
    const struct lp_plugin *plugin = dlsym(entry->handle, symbol_of(planner));
    if (!plugin)
        return fail(error, ERROR_PLUGIN, "it does not define %s", symbol_of(planner));
    if (!check_abi(plugin, planner, error))
        return false;
    memcpy(&entry->plugin, plugin, plugin->size);
    return declaration_check(entry, planner, error);
}

static void free_entry(struct catalog_entry *entry)
{
    if (entry->handle)
        dlclose(entry->handle);
    bundle_release(entry->bundle);
    script_release(entry);
    free(entry->name);
    free(entry->file);
    free(entry->refusal);
}

/* Takes over `entry`, unless an earlier one of that name will be used instead. */
static void add_entry(struct catalog *catalog, struct catalog_entry *entry)
{
    const struct catalog_entry *earlier = catalog_lookup(catalog, entry->name);
    if (earlier && !earlier->refusal && !entry->refusal) {
        free_entry(entry);
        return;
    }
    RESERVE(catalog->entries, catalog->capacity, catalog->count + 1);
    catalog->entries[catalog->count++] = *entry;
}

static bool is_of_other_kind(const struct catalog_entry *entry, bool planners)
{
    return entry->handle && !dlsym(entry->handle, symbol_of(planners)) &&
           dlsym(entry->handle, symbol_of(!planners));
}

static void add_object(struct catalog *catalog, const char *file, bool copy)
{
    struct catalog_entry entry = {.file = xstrdup(file)};
    struct error error;
    if (open_plugin(&entry, catalog->of_planners, copy, &error)) {
        entry.name = xstrdup(entry.plugin.name);
    } else {
        bool is_passed_over = is_of_other_kind(&entry, catalog->of_planners);
        free_entry(&entry);
        if (is_passed_over)
            return;
        entry = (struct catalog_entry){.name = path_stem(file), .file = xstrdup(file)};
        declaration_refuse(&entry, &error);
    }
    add_entry(catalog, &entry);
}

/* As in Python, a name that begins with "_" is that of a helper. */
static void add_script(struct catalog *catalog, const char *file)
{
    struct catalog_entry entry = {.name = path_stem(file), .file = xstrdup(file)};
    if (entry.name[0] == '_') {
        free_entry(&entry);
        return;
    }
    struct error error;
    if (!script_read(&entry, &error))
        declaration_refuse(&entry, &error);
    add_entry(catalog, &entry);
}

static bool add_directory(struct catalog *catalog, const char *directory, bool copies,
                          struct error *error)
{
    char **files = path_list(directory, "");
    if (!files)
        return fail(error, ERROR_SYSTEM, "cannot read the plugin folder %s: %s", directory,
                    strerror(errno));
    for (char **file = files; *file; file++) {
        if (text_ends_with(*file, ".so"))
            add_object(catalog, *file, copies);
    }
    for (char **file = files; *file && !catalog->of_planners; file++) {
        if (text_ends_with(*file, ".py"))
            add_script(catalog, *file);
    }
    path_list_free(files);
    return true;
}

static struct catalog *load(const char *const *directories, size_t count, bool planners,
                            bool copies, struct error *error)
{
    struct catalog *catalog = xcalloc(1, sizeof *catalog);
    catalog->of_planners = planners;
    char *installed = path_installed(planners ? "lib/lightpath/planners" : "lib/lightpath/plugins");
    for (size_t i = 0; catalog && i <= count; i++) {
        if (!add_directory(catalog, i < count ? directories[i] : installed, copies, error)) {
            catalog_destroy(catalog);
            catalog = NULL;
        }
    }
    free(installed);
    return catalog;
}

struct catalog *catalog_load(const char *const *directories, size_t count, bool copies,
                             struct error *error)
{
    return load(directories, count, false, copies, error);
}

struct catalog *catalog_load_planners(const char *const *directories, size_t count,
                                      struct error *error)
{
    return load(directories, count, true, false, error);
}

void catalog_destroy(struct catalog *catalog)
{
    if (!catalog)
        return;
    for (size_t i = 0; i < catalog->count; i++)
        free_entry(&catalog->entries[i]);
    free(catalog->entries);
    free(catalog);
}

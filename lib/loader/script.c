#include "script.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "declaration.h"
#include "paths.h"
#include "python_bridge.h"

enum {
    SCRIPT_MAX_BYTES = 16 << 20
};

#define REMEDY "install python3-lightpath"

/* A process that is Python itself has its functions already. Neither library is ever closed. */
static const struct python_bridge *load_bridge(struct error *error)
{
    char *path = path_installed("lib/lightpath/python.so");
    bool has_python =
        dlsym(RTLD_DEFAULT, "Py_IsInitialized") || dlopen(PYTHON_LIBRARY, RTLD_NOW | RTLD_GLOBAL);
    void *handle = has_python ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    const struct python_bridge *bridge = handle ? dlsym(handle, PYTHON_BRIDGE_SYMBOL) : NULL;
    free(path);
    if (!bridge) {
        error_set(error, ERROR_PLUGIN, "Python cannot be loaded: %s; " REMEDY, dlerror());
        return NULL;
    }
    if (strcmp(bridge->version, LIGHTPATH_VERSION) != 0) {
        error_set(error, ERROR_PLUGIN,
                  "this is version " LIGHTPATH_VERSION ", and the installed support for Python is "
                  "for %s; start the program again",
                  bridge->version);
        return NULL;
    }
    return bridge;
}

static const struct python_bridge *start_python(struct error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    char *packages = path_installed("lib/python3/dist-packages");
    const struct python_bridge *bridge = load_bridge(error);
    if (bridge && !bridge->start(packages, error))
        bridge = NULL;
    free(packages);
    pthread_mutex_unlock(&lock);
    return bridge;
}

static void open_script(struct catalog_entry *entry)
{
    struct error error;
    const struct python_bridge *bridge = start_python(&error);
    if (bridge && bridge->open(entry, &error) && declaration_check(entry, false, &error))
        return;
    entry->plugin = (struct lp_plugin){0};
    entry->parameter_count = 0;
    declaration_refuse(entry, &error);
}

static bool read_source(struct script *script, const char *path, struct error *error)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return fail(error, ERROR_PLUGIN, "it cannot be read: %s", strerror(errno));
    char *source = xmalloc(SCRIPT_MAX_BYTES + 2);
    script->size = fread(source, 1, SCRIPT_MAX_BYTES + 1, file);
    source[script->size] = '\0';
    script->source = must(realloc(source, script->size + 1));
    bool ok = !ferror(file) || fail(error, ERROR_PLUGIN, "it cannot be read: %s", strerror(errno));
    fclose(file);
    return ok && (script->size <= SCRIPT_MAX_BYTES ||
                  fail(error, ERROR_PLUGIN, "it is longer than the limit of 16 MiB"));
}

/* This keeps a program that only lies in the folder, such as one that trains, from being run. */
static bool defines_place(const char *source)
{
    regex_t pattern;
    if (regcomp(&pattern, "^(\xef\xbb\xbf)?(def +place *\\(|place *[=:])",
                REG_EXTENDED | REG_NEWLINE | REG_NOSUB) != 0)
        return false;
    bool found = regexec(&pattern, source, 0, NULL, 0) == 0;
    regfree(&pattern);
    return found;
}

bool script_read(struct catalog_entry *entry, struct error *error)
{
    struct script *script = xcalloc(1, sizeof *script);
    entry->context = script;
    if (!read_source(script, entry->file, error))
        return false;
    if (!defines_place(script->source))
        return fail(error, ERROR_PLUGIN,
                    "no line of it begins with \"def place(\" or \"place =\"; if it is no "
                    "algorithm, begin its name with \"_\"");
    if (!declaration_is_identifier(entry->name))
        return fail(error, ERROR_PLUGIN,
                    "its name must be up to 32 lower-case letters, digits, \"-\" and \"_\"");
    entry->runs_alone = true; /* Python has one lock for all threads */
    entry->open = open_script;
    return true;
}

void script_release(struct catalog_entry *entry)
{
    struct script *script = entry->context;
    if (!script)
        return;
    if (script->hosted)
        script->release(script->hosted);
    free(script->source);
    free(script);
}

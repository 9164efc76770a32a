#include "builtin.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "paths.h"
#include "text.h"

static char *builtin_folder(const char *kind)
{
    char *relative = xasprintf("share/lightpath/%ss", kind), *folder = path_installed(relative);
    free(relative);
    return folder;
}

static char *builtin_file(const char *kind, const char *name)
{
    char *folder = builtin_folder(kind), *file = xasprintf("%s/%s.json", folder, name);
    free(folder);
    if (!strchr(name, '/') && access(file, F_OK) == 0)
        return file;
    free(file);
    return NULL;
}

bool builtin_exists(const char *kind, const char *name)
{
    char *file = builtin_file(kind, name);
    bool exists = file != NULL;
    free(file);
    return exists;
}

char *builtin_resolve(const char *kind, const char *name, struct error *error)
{
    char *file = builtin_file(kind, name);
    if (file)
        return file;
    if (strcmp(name, "-") == 0 || access(name, F_OK) == 0 || errno != ENOENT)
        return xstrdup(name);
    char *folder = builtin_folder(kind), **files = path_list(folder, ".json"), known[512] = "";
    for (char **each = files; each && *each; each++) {
        char *stem = path_stem(*each);
        text_append_item(known, sizeof known, stem);
        free(stem);
    }
    error_set(error, ERROR_NOT_FOUND, "no file or built-in %s \"%s\"; built in are %s", kind, name,
              known);
    path_list_free(files);
    free(folder);
    return NULL;
}

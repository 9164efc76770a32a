#include "paths.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "alloc.h"
#include "text.h"

/* The file that holds this code: the program, or the library in a program of someone else's. */
static bool find_own_file(char path[PATH_MAX])
{
    static const char anchor = 0;
    Dl_info info;
    struct link_map *object;
    if (dladdr1(&anchor, &info, (void **)&object, RTLD_DL_LINKMAP) && *object->l_name)
        return realpath(object->l_name, path) != NULL;
    return readlink("/proc/self/exe", path, PATH_MAX - 1) >= 0;
}

char *path_installed(const char *relative)
{
    char prefix[PATH_MAX] = "";
    if (!find_own_file(prefix))
        return xasprintf("%s/%s", INSTALL_PREFIX, relative);
    for (int level = 0; level < 2; level++) { /* drop /bin/PROGRAM or /lib/LIBRARY */
        char *slash = strrchr(prefix, '/');
        if (slash)
            *slash = '\0';
    }
    return xasprintf("%s/%s", prefix, relative);
}

char *path_xdg(const char *variable, const char *fallback, const char *name)
{
    const char *base = getenv(variable);
    if (base && *base == '/')
        return xasprintf("%s/lightpath/%s", base, name);
    const char *home = getenv("HOME");
    if (!home || !*home) {
        const struct passwd *user = getpwuid(getuid());
        home = user ? user->pw_dir : "";
    }
    return xasprintf("%s/%s/lightpath/%s", home, fallback, name);
}

char *path_beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (*path == '/' || !slash)
        return xstrdup(path);
    return xasprintf("%.*s/%s", (int)(slash - file), file, path);
}

char *path_stem(const char *path)
{
    const char *slash = strrchr(path, '/');
    char *stem = must(strdup(slash ? slash + 1 : path));
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem)
        *dot = '\0';
    return stem;
}

bool path_make_parents(const char *path, struct error *error)
{
    char *copy = must(strdup(path));
    bool ok = true;
    for (char *slash = strchr(copy + (*copy == '/'), '/'); ok && slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(copy, 0750) != 0 && errno != EEXIST)
            ok =
                fail(error, ERROR_SYSTEM, "cannot create the folder %s: %s", copy, strerror(errno));
        *slash = '/';
    }
    free(copy);
    return ok;
}

char **path_list(const char *directory, const char *suffix)
{
    struct dirent **entries;
    int count = scandir(directory, &entries, NULL, alphasort);
    if (count < 0)
        return NULL;
    char **paths = xcalloc((size_t)count + 1, sizeof *paths), **next = paths;
    for (int i = 0; i < count; i++) {
        if (text_ends_with(entries[i]->d_name, suffix))
            *next++ = xasprintf("%s/%s", directory, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return paths;
}

void path_list_free(char **paths)
{
    for (char **path = paths; path && *path; path++)
        free(*path);
    free(paths);
}

bool path_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Where files are. Every path returned is the caller's to free. */
#pragma once

#include <stddef.h>

#include "error.h"

/* A path under the prefix that the running program or library is installed in. The build tree has
 * the same shape as an installation. */
char *path_installed(const char *relative);

/* `name` in the project's folder under the XDG directory that `variable` names, or else under
 * `fallback` in the home directory. */
char *path_xdg(const char *variable, const char *fallback, const char *name);

/* `path` as seen from the folder that holds `file`. */
char *path_beside(const char *file, const char *path);

/* The last part of `path`, without its extension. */
char *path_stem(const char *path);

/* Creates the missing folders above `path`. */
bool path_make_parents(const char *path, struct error *error);

/* Lists the paths in `directory` that end in `suffix`, sorted and followed by NULL. Returns NULL,
 * with errno set, if it cannot be read. Free the list with path_list_free. */
char **path_list(const char *directory, const char *suffix);
void path_list_free(char **paths);

/* Whether both are names of one plain file. */
bool path_same_file(const char *a, const char *b);

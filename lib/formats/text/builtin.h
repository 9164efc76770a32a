/* The networks and profiles that come with the programs, as files under share/lightpath/. */
#pragma once

#include "error.h"

/* `kind` is "network" or "profile". */
bool builtin_exists(const char *kind, const char *name);

/* Returns the file of the built-in `name`, or else `name` itself if there is such a file, for the
 * caller to free. The error lists the built-in ones. */
char *builtin_resolve(const char *kind, const char *name, struct error *error);

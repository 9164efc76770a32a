/* Finding, opening and checking plugin files. */
#pragma once

#include "catalog.h"

/* Loads each *.so and *.py in `directories`, then the installed ones. Where two have one name, the
 * first is used. A file that is no valid plugin becomes an entry with a refusal, named after the
 * file. Fails if a directory cannot be read.
 *
 * With `copies`, each file and its own libraries are copied to memory first. Writing over them then
 * does no harm, and a later catalog gets the new contents while this one is still loaded. Where
 * that cannot be had, it logs a warning. Only one thread may load and destroy such catalogs. */
struct catalog *catalog_load(const char *const *directories, size_t count, bool copies,
                             struct error *error);

/* The same for planners. Each kind of catalog passes over the files of the other. */
struct catalog *catalog_load_planners(const char *const *directories, size_t count,
                                      struct error *error);
void catalog_destroy(struct catalog *catalog);

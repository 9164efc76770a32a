/* The columns of a lightpath's working path, or of its backup. */
#pragma once

#include "sql.h"

enum {
    PATH_COLUMNS = 6
};

#define PATH_COLUMN_NAMES(prefix)                                                                  \
    prefix "route, " prefix "modulation, " prefix "core, " prefix "first_slot, " prefix            \
           "slots, " prefix "segments"

/* Reads the columns from `first` on into `arena`. It leaves `path` alone if there is none. */
bool store_read_path(sqlite3_stmt *row, int first, const struct profile *profile,
                     struct arena *arena, struct path *path, struct error *error);

/* Binds the parameters from `first` on, to what lasts until `room` is used again. */
void store_bind_path(sqlite3_stmt *row, int first, const struct profile *profile, struct path path,
                     struct bytes *room);

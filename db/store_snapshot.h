/* Reading a database that belongs to someone else. */
#pragma once

#include "sql.h"

/* Copies the committed state of the file `store->path` into the empty database `store->db`. A
 * daemon may run, start or stop meanwhile, or may have crashed. Needs only the right to read the
 * files, and changes none. On failure `store->db` has SQLite's error, if the error is SQLite's.
 *
 * The process must not have the file open in SQLite, since this would drop its locks. */
bool store_read_snapshot(struct store *store, struct error *error);

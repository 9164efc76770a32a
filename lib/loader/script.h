/* Algorithms in Python files. Neither Python nor the file is run until the algorithm is used. */
#pragma once

#include "catalog.h"

/* Reads the entry's file, and makes the entry one that is yet to be opened. */
bool script_read(struct catalog_entry *entry, struct error *error);

/* Frees what that and opening have made. Accepts any entry of a loaded catalog. */
void script_release(struct catalog_entry *entry);

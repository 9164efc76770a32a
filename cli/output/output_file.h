/* Files that a command writes beside its standard output. */
#pragma once

#include <stdio.h>

#include "error.h"

/* Opens `path`, or standard output for "-". Refuses to write over `input`, which may be NULL. */
FILE *output_file_open(const char *path, const char *input, struct error *error);

/* Checks that output_file_open would work, and leaves the file as it is. */
bool output_file_check(const char *path, const char *input, struct error *error);

/* Closes `file`, which may be NULL. Returns false if `ok` is, keeping the error, or if any write
 * failed. */
bool output_file_close(FILE *file, const char *path, bool ok, struct error *error);

/* Writes `text` to `path`. A plain file that is there stays as it was unless all of that works. */
bool output_file_replace(const char *path, const char *text, struct error *error);

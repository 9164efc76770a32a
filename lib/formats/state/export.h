/* The whole state of a control as one JSON document. docs/guides/changes.md describes it. */
#pragma once

#include <stdio.h>

#include "control.h"

#define EXPORT_FORMAT "lightpath-export"

enum {
    EXPORT_VERSION = 1,
    EXPORT_MAX_MIB = 1024,
};

void export_write(const struct control *control, FILE *out);

/* Gives a control that holds no lightpath, fault or reservation all that is in `text`, with the
 * network and the profile; or changes nothing. Messages call the text `file`. */
bool export_restore(struct control *control, const char *text, const char *file,
                    struct error *error);

/* Whether `text`, of which the start will do, is meant to be an export. */
bool export_is_one(const char *text);

/* Reads only the system of an export. The caller frees its network and its document. */
bool export_read_system(const char *text, const char *file, struct system *system,
                        struct error *error);

/* The XML files in the ZIP archive of a workbook, streamed through libzip and libxml2. */
#pragma once

#include "bytes.h"
#include "error.h"

struct package;
struct attributes;

/* Borrows `file`. */
struct package *package_open(const struct bytes *file, struct error *error);
void package_close(struct package *package);
bool package_has(const struct package *package, const char *part);

/* Called for each element, whose name has no prefix. `text` is what came since the last start of
 * an element. `end` may be NULL. Returning false stops the reading. */
struct part_handlers {
    bool (*start)(void *context, const char *name, const struct attributes *, struct error *);
    bool (*end)(void *context, const char *name, const char *text, struct error *);
};

/* Reads one file. Fails once all that was read from the package exceeds WORKBOOK_MAX_BYTES. */
bool package_read(struct package *package, const char *part, struct part_handlers handlers,
                  void *context, struct error *error);

struct attribute {
    char text[256];
};

/* The start of an attribute's value, or "" if there is none. */
struct attribute attributes_get(const struct attributes *attributes, const char *name);

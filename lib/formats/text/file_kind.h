/* What a file is, for the refusal of one that was given in the wrong place. */
#pragma once

#include <stddef.h>

/* Names the text that starts with `text`, like "GNPy's path requests" or "XML". Returns NULL for
 * what may be a table. */
const char *file_kind_of_text(const char *text);

/* Names a binary file by its first bytes, with a remedy. Returns NULL if they are unknown. */
const char *file_kind_of_bytes(const void *bytes, size_t size);

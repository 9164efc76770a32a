/* Lists of folders with colons between them, as the dynamic linker reads them. Every string
 * returned is the caller's to free. */
#pragma once

/* Puts the folder of `file` in the place of each $ORIGIN and ${ORIGIN} in `text`. */
char *search_path_expand(const char *text, const char *file);

/* The first readable file called `name` in `folders`, whose $ORIGIN is the folder of `file`.
 * Returns NULL if there is none, or if `folders` is NULL. */
char *search_path_find(const char *folders, const char *file, const char *name);

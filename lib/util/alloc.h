/* Allocation that cannot fail. When memory runs out the process aborts, which loses nothing:
 * whatever was acknowledged is already in the database. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Ensures that `array`, which has room for `capacity` elements, has room for `needed`. */
#define RESERVE(array, capacity, needed)                                                           \
    ((array) = xreserve((array), &(capacity), (needed), sizeof *(array)))

/* Returns `pointer`, or aborts if it is NULL. For the allocations of libraries. */
void *must(void *pointer) __attribute__((returns_nonnull));

void *xmalloc(size_t size) __attribute__((malloc, returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *xmemdup(const void *bytes, size_t size) __attribute__((returns_nonnull));
void *xreserve(void *array, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* Copies `text`. NULL gives NULL. */
char *xstrdup(const char *text);

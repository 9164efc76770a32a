/* Memory for many small objects that all die together. A zeroed arena is empty. */
#pragma once

#include <stddef.h>

struct arena {
    struct arena_block *block; /* the newest and largest */
    size_t bytes;              /* handed out since the last reset */
};

/* Returns uninitialised memory, aligned for any type, that lasts until the next reset. */
void *arena_alloc(struct arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *bytes, size_t size);
char *arena_printf(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

/* Ends the life of every object. Keeps the largest block, so steady use allocates nothing. */
void arena_reset(struct arena *arena);
void arena_free(struct arena *arena);

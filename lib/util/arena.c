#include "arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

enum {
    FIRST_BLOCK_BYTES = 16 << 10,
    DOUBLING_LIMIT_BYTES = 4 << 20,
};

struct arena_block {
    struct arena_block *older;
    size_t size, used;
    alignas(max_align_t) char bytes[];
};

static void add_block(struct arena *arena, size_t needed)
{
    size_t size = arena->block ? arena->block->size : FIRST_BLOCK_BYTES / 2;
    if (size < DOUBLING_LIMIT_BYTES)
        size *= 2;
    if (size < needed)
        size = needed;
    struct arena_block *block = xmalloc(sizeof *block + size);
    *block = (struct arena_block){.older = arena->block, .size = size};
    arena->block = block;
}

void *arena_alloc(struct arena *arena, size_t size)
{
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (!arena->block || size > arena->block->size - arena->block->used)
        add_block(arena, size);
    void *object = arena->block->bytes + arena->block->used;
    arena->block->used += size;
    arena->bytes += size;
    return object;
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_reset(struct arena *arena)
{
    struct arena_block *kept = arena->block;
    if (!kept)
        return;
    while (kept->older) {
        struct arena_block *older = kept->older;
        kept->older = older->older;
        free(older);
    }
    kept->used = 0;
    arena->bytes = 0;
}

void arena_free(struct arena *arena)
{
    arena_reset(arena);
    free(arena->block);
    arena->block = NULL;
}

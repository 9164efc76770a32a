/* Reading the dynamic linking tables of a shared object, and writing an edited copy of it. */
#pragma once

#include <link.h>
#include <stddef.h>

#include "error.h"

/* The structures of this machine's ELF class. */
typedef ElfW(Ehdr) elf_header;
typedef ElfW(Phdr) elf_segment;
typedef ElfW(Shdr) elf_section;
typedef ElfW(Dyn) elf_entry;
typedef ElfW(Sym) elf_symbol;

/* All of it points into the bytes that were parsed. */
struct elf_image {
    const char *bytes;
    size_t size;
    const elf_header *header;
    const elf_segment *segments;
    const elf_entry *entries; /* of the dynamic section, without the DT_NULL that ends it */
    size_t entry_count;
    const elf_symbol *symbols;
    size_t symbol_count;
    const char *strings;
    size_t strings_size;
};

/* Borrows `bytes`, which are aligned. Fails if they are not a whole shared object; `file` is for
 * the message. */
bool elf_parse(struct elf_image *image, const void *bytes, size_t size, const char *file,
               struct error *error);

/* The string at `offset` in the dynamic string table, or "" if that is outside it. */
const char *elf_string(const struct elf_image *image, size_t offset);

/* The string of the first dynamic entry with `tag`, or NULL. */
const char *elf_tag_string(const struct elf_image *image, int tag);

/* Changes to an image. Set `image` and zero the rest. */
struct elf_edit {
    const struct elf_image *image;
    char *bytes; /* the edited file; NULL until something changes. The caller's to free */
    size_t size, capacity;
    char *strings; /* the string table, once it has grown */
    size_t strings_size, strings_capacity;
};

/* Gives the dynamic entry at `index` another string. The symbol versions of a DT_NEEDED follow. */
void elf_set_string(struct elf_edit *edit, size_t index, const char *text);

/* Gives the symbol at `index` the binding STB_WEAK. */
void elf_weaken_symbol(struct elf_edit *edit, size_t index);

/* Completes `bytes`, after the last change. */
void elf_finish(struct elf_edit *edit);

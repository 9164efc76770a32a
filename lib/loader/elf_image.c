#include "elf_image.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"

typedef ElfW(Verneed) elf_version_need;

/* Returns `count` objects of `size` at `offset`, or NULL unless they are aligned and in the file.
 */
static const void *at_offset(const struct elf_image *image, size_t offset, size_t count,
                             size_t size, size_t alignment)
{
    if (offset > image->size || count > (image->size - offset) / size || offset % alignment)
        return NULL;
    return image->bytes + offset;
}

/* Where `address` is in the file, or SIZE_MAX. */
static size_t offset_of(const struct elf_image *image, size_t address)
{
    for (size_t i = 0; address && i < image->header->e_phnum; i++) {
        const elf_segment *segment = &image->segments[i];
        if (segment->p_type == PT_LOAD && address - segment->p_vaddr < segment->p_filesz)
            return segment->p_offset + (address - segment->p_vaddr);
    }
    return SIZE_MAX;
}

#define AT_OFFSET(image, offset, count, type)                                                      \
    ((const type *)at_offset(image, offset, count, sizeof(type), _Alignof(type)))
#define AT_ADDRESS(image, address, count, type)                                                    \
    AT_OFFSET(image, offset_of(image, address), count, type)

static const elf_entry *find_entry(const struct elf_image *image, int tag)
{
    for (size_t i = 0; i < image->entry_count; i++) {
        if (image->entries[i].d_tag == tag)
            return &image->entries[i];
    }
    return NULL;
}

/* 0 if there is no such entry. */
static size_t tag_value(const struct elf_image *image, int tag)
{
    const elf_entry *entry = find_entry(image, tag);
    return entry ? entry->d_un.d_val : 0;
}

const char *elf_string(const struct elf_image *image, size_t offset)
{
    return offset < image->strings_size ? image->strings + offset : "";
}

const char *elf_tag_string(const struct elf_image *image, int tag)
{
    const elf_entry *entry = find_entry(image, tag);
    return entry ? elf_string(image, entry->d_un.d_val) : NULL;
}

static bool is_shared_object(const elf_header *header)
{
    return header && memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 && header->e_type == ET_DYN &&
           header->e_ehsize == sizeof *header && header->e_phentsize == sizeof(elf_segment) &&
           header->e_phnum < PN_XNUM;
}

/* The dynamic linker does not check this, and would die of SIGBUS. */
static bool has_whole_segments(const struct elf_image *image)
{
    for (size_t i = 0; i < image->header->e_phnum; i++) {
        const elf_segment *segment = &image->segments[i];
        if (segment->p_type == PT_LOAD &&
            !AT_OFFSET(image, segment->p_offset, segment->p_filesz, char))
            return false;
    }
    return true;
}

static bool find_entries(struct elf_image *image)
{
    for (size_t i = 0; i < image->header->e_phnum; i++) {
        const elf_segment *segment = &image->segments[i];
        if (segment->p_type != PT_DYNAMIC)
            continue;
        size_t room = segment->p_filesz / sizeof(elf_entry);
        image->entries = AT_ADDRESS(image, segment->p_vaddr, room, elf_entry);
        for (; image->entries && image->entry_count < room; image->entry_count++) {
            if (image->entries[image->entry_count].d_tag == DT_NULL)
                return true;
        }
        break;
    }
    return false;
}

static bool find_strings(struct elf_image *image)
{
    image->strings_size = tag_value(image, DT_STRSZ);
    image->strings = AT_ADDRESS(image, tag_value(image, DT_STRTAB), image->strings_size, char);
    return image->strings && image->strings_size && !image->strings[image->strings_size - 1];
}

/* The symbols end with the chain that begins last. Returns SIZE_MAX if the table is damaged. */
static size_t count_by_gnu_hash(const struct elf_image *image, size_t address)
{
    const uint32_t *head = AT_ADDRESS(image, address, 4, uint32_t);
    if (!head)
        return SIZE_MAX;
    size_t bucket_count = head[0], first_hashed = head[1], filter_words = head[2], last = 0;
    size_t buckets_at = address + 4 * sizeof *head + filter_words * sizeof(ElfW(Addr));
    const uint32_t *buckets = AT_ADDRESS(image, buckets_at, bucket_count, uint32_t);
    if (!buckets)
        return SIZE_MAX;
    for (size_t i = 0; i < bucket_count; i++) {
        if (buckets[i] > last)
            last = buckets[i];
    }
    if (last < first_hashed)
        return first_hashed;
    for (;; last++) {
        size_t link_at = buckets_at + (bucket_count + last - first_hashed) * sizeof *buckets;
        const uint32_t *link = AT_ADDRESS(image, link_at, 1, uint32_t);
        if (!link)
            return SIZE_MAX;
        if (*link & 1)
            return last + 1;
    }
}

/* Only a hash table tells how many symbols there are. */
static bool find_symbols(struct elf_image *image)
{
    const Elf_Symndx *old_table = AT_ADDRESS(image, tag_value(image, DT_HASH), 2, Elf_Symndx);
    if (old_table)
        image->symbol_count = old_table[1];
    else
        image->symbol_count = count_by_gnu_hash(image, tag_value(image, DT_GNU_HASH));
    image->symbols =
        AT_ADDRESS(image, tag_value(image, DT_SYMTAB), image->symbol_count, elf_symbol);
    return image->symbols != NULL;
}

bool elf_parse(struct elf_image *image, const void *bytes, size_t size, const char *file,
               struct error *error)
{
    *image = (struct elf_image){.bytes = bytes, .size = size};
    image->header = AT_OFFSET(image, 0, 1, elf_header);
    if (!is_shared_object(image->header))
        return fail(error, ERROR_PLUGIN, "%s is not a shared object for this machine", file);
    image->segments = AT_OFFSET(image, image->header->e_phoff, image->header->e_phnum, elf_segment);
    if (!image->segments || !has_whole_segments(image))
        return fail(error, ERROR_PLUGIN, "%s is cut short", file);
    if (!find_entries(image) || !find_strings(image) || !find_symbols(image))
        return fail(error, ERROR_PLUGIN, "%s has damaged tables for dynamic linking", file);
    return true;
}

/* The place in the edited file that stands for `part` of the image. Valid until the file grows. */
static void *writable(struct elf_edit *edit, const void *part)
{
    if (!edit->bytes) {
        edit->bytes = xmemdup(edit->image->bytes, edit->image->size);
        edit->size = edit->capacity = edit->image->size;
    }
    return edit->bytes + ((const char *)part - edit->image->bytes);
}

static size_t append_to_strings(struct elf_edit *edit, const char *bytes, size_t size)
{
    size_t offset = edit->strings_size;
    edit->strings_size += size;
    RESERVE(edit->strings, edit->strings_capacity, edit->strings_size);
    memcpy(edit->strings + offset, bytes, size);
    return offset;
}

/* Each list of needed symbol versions names its library again. */
static void rename_in_versions(struct elf_edit *edit, const char *library, size_t new_name)
{
    const struct elf_image *image = edit->image;
    size_t address = tag_value(image, DT_VERNEED);
    for (const elf_version_need *need; (need = AT_ADDRESS(image, address, 1, elf_version_need));) {
        if (strcmp(elf_string(image, need->vn_file), library) == 0)
            ((elf_version_need *)writable(edit, need))->vn_file = (uint32_t)new_name;
        if (!need->vn_next)
            break;
        address += need->vn_next;
    }
}

void elf_set_string(struct elf_edit *edit, size_t index, const char *text)
{
    const struct elf_image *image = edit->image;
    const elf_entry *entry = &image->entries[index];
    if (!edit->strings)
        append_to_strings(edit, image->strings, image->strings_size);
    size_t offset = append_to_strings(edit, text, strlen(text) + 1);
    ((elf_entry *)writable(edit, entry))->d_un.d_val = offset;
    if (entry->d_tag == DT_NEEDED)
        rename_in_versions(edit, elf_string(image, entry->d_un.d_val), offset);
}

void elf_weaken_symbol(struct elf_edit *edit, size_t index)
{
    elf_symbol *symbol = writable(edit, &edit->image->symbols[index]);
    symbol->st_info = (unsigned char)ELF64_ST_INFO(STB_WEAK, ELF64_ST_TYPE(symbol->st_info));
}

static size_t round_up(size_t number, size_t unit)
{
    return (number + unit - 1) / unit * unit;
}

/* A segment of `size` behind all others, both in the file and in memory. */
static elf_segment segment_at_end(const struct elf_image *image, size_t size)
{
    size_t page = (size_t)getpagesize(), end = 0;
    for (size_t i = 0; i < image->header->e_phnum; i++) {
        const elf_segment *segment = &image->segments[i];
        if (segment->p_type == PT_LOAD)
            end = round_up(segment->p_vaddr + segment->p_memsz, page);
    }
    return (elf_segment){.p_type = PT_LOAD,
                         .p_flags = PF_R,
                         .p_offset = round_up(image->size, page),
                         .p_vaddr = end,
                         .p_paddr = end,
                         .p_filesz = size,
                         .p_memsz = size,
                         .p_align = page};
}

/* Writes the table of segments, with `added` as its last, to the start of `added`. */
static void move_segment_table(struct elf_edit *edit, const elf_segment *added)
{
    size_t count = edit->image->header->e_phnum;
    elf_segment *table = (void *)(edit->bytes + added->p_offset);
    for (size_t i = 0; i < count; i++) {
        table[i] = edit->image->segments[i];
        if (table[i].p_type == PT_PHDR) {
            table[i] = *added;
            table[i].p_type = PT_PHDR;
            table[i].p_filesz = table[i].p_memsz = (count + 1) * sizeof *table;
        }
    }
    table[count] = *added;
    elf_header *header = writable(edit, edit->image->header);
    header->e_phoff = added->p_offset;
    header->e_phnum++;
}

/* The dynamic linker goes by the dynamic entries, and a debugger by the sections. */
static void move_strings(struct elf_edit *edit, size_t offset, size_t address)
{
    const struct elf_image *image = edit->image;
    memcpy(edit->bytes + offset, edit->strings, edit->strings_size);
    ((elf_entry *)writable(edit, find_entry(image, DT_STRTAB)))->d_un.d_ptr = address;
    ((elf_entry *)writable(edit, find_entry(image, DT_STRSZ)))->d_un.d_val = edit->strings_size;
    const elf_section *sections =
        AT_OFFSET(image, image->header->e_shoff, image->header->e_shnum, elf_section);
    for (size_t i = 0; sections && i < image->header->e_shnum; i++) {
        if (sections[i].sh_type != SHT_STRTAB || sections[i].sh_addr != tag_value(image, DT_STRTAB))
            continue;
        elf_section *section = writable(edit, &sections[i]);
        section->sh_offset = offset;
        section->sh_addr = address;
        section->sh_size = edit->strings_size;
    }
}

/* Neither the strings nor the table of segments have room to grow, so both go to a new segment. */
void elf_finish(struct elf_edit *edit)
{
    if (!edit->strings)
        return;
    size_t table_size = (edit->image->header->e_phnum + 1U) * sizeof(elf_segment);
    elf_segment added = segment_at_end(edit->image, table_size + edit->strings_size);
    size_t size = added.p_offset + added.p_filesz;
    RESERVE(edit->bytes, edit->capacity, size);
    memset(edit->bytes + edit->size, 0, size - edit->size);
    edit->size = size;
    move_segment_table(edit, &added);
    move_strings(edit, added.p_offset + table_size, added.p_vaddr + table_size);
    free(edit->strings);
    edit->strings = NULL;
}

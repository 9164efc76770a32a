#include "xls_stream.h"

#include <endian.h>
#include <libolecf.h>

#include "memory_file.h"

/* Returns NULL if there is none. */
static libolecf_item_t *find_stream(libolecf_item_t *root, const char *name)
{
    libolecf_item_t *item = NULL;
    libolecf_item_get_sub_item_by_utf8_name(root, (const uint8_t *)name, strlen(name), &item, NULL);
    return item;
}

static bool has_stream(libolecf_item_t *root, const char *name)
{
    libolecf_item_t *item = find_stream(root, name);
    bool found = item != NULL;
    libolecf_item_free(&item, NULL);
    return found;
}

static bool report_damage(struct error *error)
{
    return fail(error, ERROR_INVALID,
                "it starts like an .xls workbook, but is damaged or cut short");
}

static bool report_other(libolecf_item_t *root, struct error *error)
{
    if (has_stream(root, "EncryptedPackage"))
        return fail(error, ERROR_INVALID, "the workbook has a password; save it without one");
    if (has_stream(root, "Book"))
        return fail(error, ERROR_INVALID,
                    "it is a workbook of Excel 95 or older; save it as .xlsx");
    return fail(error, ERROR_INVALID, "it is an Office document, but no workbook");
}

static bool read_stream(libolecf_item_t *root, size_t file_size, struct bytes *stream,
                        struct error *error)
{
    libolecf_item_t *item = find_stream(root, "Workbook");
    if (!item)
        return report_other(root, error);
    uint32_t size = 0;
    bool ok = libolecf_item_get_size(item, &size, NULL) == 1 && size && size <= file_size &&
              libolecf_stream_read_buffer(item, bytes_room(stream, size), size, NULL) == size;
    stream->size = ok ? size : 0;
    libolecf_item_free(&item, NULL);
    return ok || report_damage(error);
}

static uint32_t number_at(const struct bytes *file, size_t offset)
{
    uint32_t number;
    memcpy(&number, file->data + offset, sizeof number);
    return le32toh(number);
}

/* libolecf makes room for as many sectors as the header claims, which may be gigabytes. */
static bool has_likely_header(const struct bytes *file)
{
    enum { /* offsets, as [MS-CFB] 2.2 has them */
        SECTOR_SHIFT = 30,
        FAT_SECTORS = 44,
        MINI_FAT_SECTORS = 64,
        DIFAT_SECTORS = 72,
        HEADER_BYTES = 512,
    };
    if (file->size < HEADER_BYTES)
        return false;
    uint32_t shift = number_at(file, SECTOR_SHIFT) & 0xffff;
    if (shift != 9 && shift != 12)
        return false;
    size_t sectors = file->size >> shift;
    return number_at(file, FAT_SECTORS) <= sectors &&
           number_at(file, MINI_FAT_SECTORS) <= sectors &&
           number_at(file, DIFAT_SECTORS) <= sectors;
}

bool xls_stream_read(const struct bytes *file, struct bytes *stream, struct error *error)
{
    struct memory_file cursor = {file, 0, false};
    libbfio_handle_t *memory = memory_file_handle(&cursor);
    libolecf_file_t *compound = NULL;
    libolecf_item_t *root = NULL;
    bool opened =
        memory && has_likely_header(file) && libolecf_file_initialize(&compound, NULL) == 1 &&
        libolecf_file_open_file_io_handle(compound, memory, LIBOLECF_OPEN_READ, NULL) == 1 &&
        libolecf_file_get_root_item(compound, &root, NULL) == 1;
    bool ok = opened ? read_stream(root, file->size, stream, error) : report_damage(error);
    libolecf_item_free(&root, NULL);
    libolecf_file_free(&compound, NULL);
    libbfio_handle_free(&memory, NULL);
    return ok;
}

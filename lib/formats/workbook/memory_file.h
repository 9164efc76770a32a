/* Bytes as a file for libolecf. libbfio has such a handle, but it copies past the end of the bytes
 * when a read is cut short, as it is in a damaged workbook. */
#pragma once

#include <libbfio.h>

#include "bytes.h"

struct memory_file {
    const struct bytes *bytes;
    size_t offset;
    bool is_open;
};

/* Borrows `file`. Returns NULL if it cannot. Free the handle with libbfio_handle_free. */
libbfio_handle_t *memory_file_handle(struct memory_file *file);

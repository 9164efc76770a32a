#include "memory_file.h"

#include <stdio.h>

static struct memory_file *file_of(intptr_t *handle, libbfio_error_t **error)
{
    (void)error; /* none is ever described */
    return (struct memory_file *)handle;
}

static int open_file(intptr_t *handle, int flags, libbfio_error_t **error)
{
    (void)flags;
    file_of(handle, error)->is_open = true;
    return 1;
}

static int close_file(intptr_t *handle, libbfio_error_t **error)
{
    file_of(handle, error)->is_open = false;
    return 0;
}

static int is_open(intptr_t *handle, libbfio_error_t **error)
{
    return file_of(handle, error)->is_open;
}

static ssize_t read_file(intptr_t *handle, uint8_t *buffer, size_t size, libbfio_error_t **error)
{
    struct memory_file *file = file_of(handle, error);
    if (file->offset >= file->bytes->size)
        return 0;
    if (size > file->bytes->size - file->offset)
        size = file->bytes->size - file->offset;
    memcpy(buffer, file->bytes->data + file->offset, size);
    file->offset += size;
    return (ssize_t)size;
}

static off64_t seek(intptr_t *handle, off64_t offset, int whence, libbfio_error_t **error)
{
    struct memory_file *file = file_of(handle, error);
    size_t start = whence == SEEK_END ? file->bytes->size : 0;
    if (whence == SEEK_CUR)
        start = file->offset;
    if (__builtin_add_overflow(start, offset, &offset) || offset < 0)
        return -1;
    file->offset = (size_t)offset;
    return offset;
}

static int get_size(intptr_t *handle, size64_t *size, libbfio_error_t **error)
{
    *size = file_of(handle, error)->bytes->size;
    return 1;
}

libbfio_handle_t *memory_file_handle(struct memory_file *file)
{
    libbfio_handle_t *handle = NULL;
    libbfio_handle_initialize(&handle, (intptr_t *)file, NULL, NULL, open_file, close_file,
                              read_file, NULL, seek, NULL, is_open, get_size,
                              LIBBFIO_FLAG_IO_HANDLE_NON_MANAGED, NULL);
    return handle;
}

/* A shared object's private copy: a file in memory, which ends with the process. */
#pragma once

#include "elf_image.h"

struct object_copy {
    char *file; /* the original */
    int fd;
    char name[48];          /* opens the copy, from any process that may debug this one */
    struct elf_image image; /* the contents of `file` when it was copied */
};

/* Fails with ERROR_PLUGIN if the file is at fault, and ERROR_SYSTEM if no copy can be made here.
 * Either way, close the copy. */
bool object_copy_open(struct object_copy *copy, const char *file, struct error *error);
void object_copy_close(struct object_copy *copy);

/* Makes `name` lead to other contents. `image` stays as it is. */
bool object_copy_replace(struct object_copy *copy, const char *bytes, size_t size,
                         struct error *error);

/* Fails with ERROR_SYSTEM if a security policy forbids running it, which is no fault of the file.
 */
bool object_copy_check_runnable(const struct object_copy *copy, struct error *error);

/* Whether the dynamic linker has it loaded. Until it has not, closing the copy would let the next
 * one get its name, and be taken for it. */
bool object_copy_is_loaded(const struct object_copy *copy);

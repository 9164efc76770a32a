#include "object_copy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "alloc.h"

static bool cannot_copy(const struct object_copy *copy, struct error *error)
{
    return fail(error, ERROR_SYSTEM, "cannot copy %s to memory: %s", copy->file, strerror(errno));
}

/* The label shows in /proc/PID/maps. */
static int create_memory_file(const char *file)
{
    char label[128];
    snprintf(label, sizeof label, "%s", basename(file));
    return memfd_create(label, MFD_CLOEXEC);
}

static bool fill(struct object_copy *copy, int original, struct error *error)
{
    struct stat status;
    if (fstat(original, &status) != 0 || !S_ISREG(status.st_mode))
        return fail(error, ERROR_PLUGIN, "%s is not a regular file", copy->file);
    copy->fd = create_memory_file(copy->file);
    if (copy->fd < 0)
        return cannot_copy(copy, error);
    size_t size = 0;
    for (ssize_t sent; (sent = sendfile(copy->fd, original, NULL, 1 << 30)); size += (size_t)sent) {
        if (sent < 0)
            return cannot_copy(copy, error);
    }
    if (!size)
        return fail(error, ERROR_PLUGIN, "%s is empty", copy->file);
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, copy->fd, 0);
    if (bytes == MAP_FAILED)
        return cannot_copy(copy, error);
    return elf_parse(&copy->image, bytes, size, copy->file, error);
}

/* A debugger would take /proc/self for itself. And in a PID namespace, getpid may not be the number
 * that /proc knows. */
static bool find_name(struct object_copy *copy, struct error *error)
{
    char process[16] = "";
    if (readlink("/proc/self", process, sizeof process - 1) < 0)
        return fail(error, ERROR_SYSTEM, "cannot read /proc/self: %s", strerror(errno));
    snprintf(copy->name, sizeof copy->name, "/proc/%s/fd/%d", process, copy->fd);
    return true;
}

bool object_copy_open(struct object_copy *copy, const char *file, struct error *error)
{
    *copy = (struct object_copy){.file = xstrdup(file), .fd = -1};
    int original = open(file, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (original < 0)
        return fail(error, ERROR_PLUGIN, "cannot read %s: %s", file, strerror(errno));
    bool ok = fill(copy, original, error) && find_name(copy, error);
    close(original);
    return ok;
}

void object_copy_close(struct object_copy *copy)
{
    if (copy->image.bytes)
        munmap((void *)copy->image.bytes, copy->image.size);
    if (copy->fd >= 0)
        close(copy->fd);
    free(copy->file);
}

static bool write_all(int fd, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(fd, bytes + done, size - done);
        if (written < 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

bool object_copy_replace(struct object_copy *copy, const char *bytes, size_t size,
                         struct error *error)
{
    int fd = create_memory_file(copy->file);
    if (fd < 0)
        return cannot_copy(copy, error);
    bool ok = (write_all(fd, bytes, size) && dup3(fd, copy->fd, O_CLOEXEC) >= 0) ||
              cannot_copy(copy, error);
    close(fd);
    return ok;
}

bool object_copy_check_runnable(const struct object_copy *copy, struct error *error)
{
    void *code = mmap(NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE, copy->fd, 0);
    if (code == MAP_FAILED)
        return fail(error, ERROR_SYSTEM, "cannot run code from memory: %s", strerror(errno));
    munmap(code, 1);
    return true;
}

static int has_name(struct dl_phdr_info *object, size_t size, void *name)
{
    (void)size;
    return strcmp(object->dlpi_name, name) == 0;
}

bool object_copy_is_loaded(const struct object_copy *copy)
{
    return dl_iterate_phdr(has_name, (void *)copy->name) != 0;
}

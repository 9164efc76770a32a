#include "memory_vfs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

#define DATABASE_NAME "/memory"

const char *const memory_part_suffixes[MEMORY_PARTS] = {
    [MEMORY_DATABASE] = "",
    [MEMORY_JOURNAL] = "-journal",
    [MEMORY_LOG] = "-wal",
};

struct memory_vfs {
    sqlite3_vfs base; /* first, so that SQLite's pointer leads here */
    char name[40];
    struct memory_file *files;
    sqlite3 *db;
};

struct open_file {
    sqlite3_file base;
    struct memory_file *file;
};

static struct memory_file *file_of(sqlite3_file *handle)
{
    return ((struct open_file *)handle)->file;
}

static int read_file(sqlite3_file *handle, void *bytes, int wanted, sqlite3_int64 offset)
{
    const struct memory_file *file = file_of(handle);
    size_t start = (size_t)offset, size = (size_t)wanted;
    if (start + size <= file->size) {
        memcpy(bytes, file->bytes + start, size);
        return SQLITE_OK;
    }
    memset(bytes, 0, size);
    if (start < file->size)
        memcpy(bytes, file->bytes + start, file->size - start);
    return SQLITE_IOERR_SHORT_READ;
}

/* A damaged journal can ask for any size, so running out of memory is an error and no abort. */
static int resize_file(sqlite3_file *handle, sqlite3_int64 wanted)
{
    struct memory_file *file = file_of(handle);
    size_t size = (size_t)wanted;
    if (size > file->capacity) {
        char *bytes = realloc(file->bytes, size + size / 8);
        if (!bytes)
            return SQLITE_IOERR_NOMEM;
        file->bytes = bytes;
        file->capacity = size + size / 8;
    }
    if (size > file->size)
        memset(file->bytes + file->size, 0, size - file->size);
    file->size = size;
    return SQLITE_OK;
}

static int write_file(sqlite3_file *handle, const void *bytes, int size, sqlite3_int64 offset)
{
    struct memory_file *file = file_of(handle);
    if ((size_t)(offset + size) > file->size && resize_file(handle, offset + size) != SQLITE_OK)
        return SQLITE_IOERR_NOMEM;
    memcpy(file->bytes + offset, bytes, (size_t)size);
    return SQLITE_OK;
}

static int measure_file(sqlite3_file *handle, sqlite3_int64 *size)
{
    *size = (sqlite3_int64)file_of(handle)->size;
    return SQLITE_OK;
}

/* To close, and for the sector size and the properties of the device, where 0 is the default. */
static int do_nothing(sqlite3_file *handle)
{
    (void)handle;
    return 0;
}

/* To sync, lock and unlock. */
static int grant(sqlite3_file *handle, int level)
{
    (void)handle;
    (void)level;
    return SQLITE_OK;
}

/* With no other writer, SQLite takes a journal to be left from a crash. */
static int check_for_writer(sqlite3_file *handle, int *found)
{
    (void)handle;
    *found = false;
    return SQLITE_OK;
}

static int control_file(sqlite3_file *handle, int operation, void *argument)
{
    (void)handle;
    (void)operation;
    (void)argument;
    return SQLITE_NOTFOUND;
}

static const sqlite3_io_methods methods = {
    .iVersion = 1,
    .xClose = do_nothing,
    .xRead = read_file,
    .xWrite = write_file,
    .xTruncate = resize_file,
    .xSync = grant,
    .xFileSize = measure_file,
    .xLock = grant,
    .xUnlock = grant,
    .xCheckReservedLock = check_for_writer,
    .xFileControl = control_file,
    .xSectorSize = do_nothing,
    .xDeviceCharacteristics = do_nothing,
};

static struct memory_file *find_file(sqlite3_vfs *vfs, const char *name)
{
    if (!name || !text_starts_with(name, DATABASE_NAME))
        return NULL;
    for (size_t part = 0; part < MEMORY_PARTS; part++) {
        if (strcmp(name + strlen(DATABASE_NAME), memory_part_suffixes[part]) == 0)
            return &((struct memory_vfs *)vfs)->files[part];
    }
    return NULL;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *handle, int flags,
                     int *granted)
{
    struct memory_file *file = find_file(vfs, name);
    handle->pMethods = NULL;
    if (!file)
        return SQLITE_CANTOPEN;
    file->exists = true;
    *(struct open_file *)handle = (struct open_file){{&methods}, file};
    if (granted)
        *granted = flags;
    return SQLITE_OK;
}

static int delete_file(sqlite3_vfs *vfs, const char *name, int sync_folder)
{
    (void)sync_folder;
    struct memory_file *file = find_file(vfs, name);
    if (!file)
        return SQLITE_IOERR_DELETE_NOENT;
    file->exists = false;
    file->size = 0;
    return SQLITE_OK;
}

/* As on Unix, an empty file counts as none. */
static int check_access(sqlite3_vfs *vfs, const char *name, int flags, int *allowed)
{
    (void)flags;
    const struct memory_file *file = find_file(vfs, name);
    *allowed = file && file->size;
    return SQLITE_OK;
}

static int complete_name(sqlite3_vfs *vfs, const char *name, int size, char *full_name)
{
    (void)vfs;
    snprintf(full_name, (size_t)size, "%s", name);
    return SQLITE_OK;
}

struct memory_vfs *memory_vfs_open(struct memory_file *files)
{
    struct memory_vfs *vfs = xcalloc(1, sizeof *vfs);
    snprintf(vfs->name, sizeof vfs->name, "lightpath-%p", (void *)vfs);
    vfs->files = files;
    vfs->base = *(sqlite3_vfs *)must(sqlite3_vfs_find("unix")); /* for time and random numbers */
    vfs->base.zName = vfs->name;
    vfs->base.szOsFile = sizeof(struct open_file);
    vfs->base.xOpen = open_file;
    vfs->base.xDelete = delete_file;
    vfs->base.xAccess = check_access;
    vfs->base.xFullPathname = complete_name;
    /* These fail only for lack of memory. The locking mode reads a log without a shared index. */
    if (sqlite3_vfs_register(&vfs->base, false) != SQLITE_OK ||
        sqlite3_open_v2(DATABASE_NAME, &vfs->db, SQLITE_OPEN_READWRITE, vfs->name) != SQLITE_OK ||
        sqlite3_exec(vfs->db, "PRAGMA locking_mode = EXCLUSIVE", NULL, NULL, NULL) != SQLITE_OK)
        must(NULL);
    return vfs;
}

sqlite3 *memory_vfs_database(const struct memory_vfs *vfs)
{
    return vfs->db;
}

void memory_vfs_close(struct memory_vfs *vfs)
{
    sqlite3_close(vfs->db);
    sqlite3_vfs_unregister(&vfs->base);
    free(vfs);
}

/* An SQLite VFS that goes wrong on demand. Load it into the daemon with LD_PRELOAD.
 *
 * FAULT_AT=N names the Nth write or sync, and FAULT what happens there:
 *   error  it fails
 *   full   it fails for lack of space, as do all writes after it while the file "full" exists
 *   cut    the power goes: all writes since their file's last sync are lost
 *   torn   the same, but only those to every third page of a file are lost
 * It makes the file "struck" when it gets there. */
#include <sqlite3.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A write that has not been synced, with what it replaced. */
struct unsynced {
    struct unsynced *older;
    sqlite3_file *file; /* NULL once it is safe */
    sqlite3_int64 offset;
    int size;
    char before[];
};

/* The Unix VFS has one table of methods for databases, and another for their logs. */
static struct {
    sqlite3_io_methods ours; /* first, so that a file leads here */
    const sqlite3_io_methods *real;
} tables[2];

static sqlite3_vfs vfs, *real_vfs;
static struct unsynced *newest;
static const char *fault;
static long countdown;

static const sqlite3_io_methods *real(const sqlite3_file *file)
{
    return tables[file->pMethods != &tables[0].ours].real;
}

static bool is_fault(const char *name)
{
    return strcmp(fault, name) == 0;
}

static void lose_power(void)
{
    for (const struct unsynced *write = newest; write; write = write->older) {
        if (write->file && (is_fault("cut") || write->offset / 4096 % 3 == 0))
            real(write->file)->xWrite(write->file, write->before, write->size, write->offset);
    }
    _exit(9);
}

static int next_status(int failure)
{
    if (--countdown != 0)
        return countdown < 0 && is_fault("full") && access("full", F_OK) == 0 ? SQLITE_FULL
                                                                              : SQLITE_OK;
    FILE *mark = fopen("struck", "w");
    if (mark)
        fclose(mark);
    if (is_fault("cut") || is_fault("torn"))
        lose_power();
    return is_fault("full") ? SQLITE_FULL : failure;
}

static void make_safe(const sqlite3_file *file)
{
    for (struct unsynced *write = newest; write; write = write->older)
        write->file = write->file == file ? NULL : write->file;
}

static int faulty_write(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    int status = next_status(SQLITE_IOERR_WRITE);
    struct unsynced *write = status == SQLITE_OK ? malloc(sizeof *write + (size_t)size) : NULL;
    if (!write)
        return status == SQLITE_OK ? SQLITE_NOMEM : status;
    *write = (struct unsynced){newest, file, offset, size};
    real(file)->xRead(file, write->before, size, offset); /* gives zeros past the end */
    newest = write;
    return real(file)->xWrite(file, bytes, size, offset);
}

/* The real disk need not be waited for: only this file can take a write back. */
static int faulty_sync(sqlite3_file *file, int flags)
{
    (void)flags;
    int status = next_status(SQLITE_IOERR_FSYNC);
    if (status == SQLITE_OK)
        make_safe(file);
    return status;
}

static int faulty_close(sqlite3_file *file)
{
    make_safe(file);
    return real(file)->xClose(file);
}

static int faulty_open(sqlite3_vfs *self, const char *name, sqlite3_file *file, int flags,
                       int *out_flags)
{
    (void)self;
    int status = real_vfs->xOpen(real_vfs, name, file, flags, out_flags);
    if (status != SQLITE_OK)
        return status;
    int i = tables[0].real && tables[0].real != file->pMethods;
    tables[i].real = file->pMethods;
    tables[i].ours = *file->pMethods;
    tables[i].ours.xWrite = faulty_write;
    tables[i].ours.xSync = faulty_sync;
    tables[i].ours.xClose = faulty_close;
    file->pMethods = &tables[i].ours;
    return SQLITE_OK;
}

__attribute__((constructor)) static void install(void)
{
    const char *at = getenv("FAULT_AT");
    fault = getenv("FAULT");
    if (!at || !fault)
        return;
    countdown = strtol(at, NULL, 10);
    real_vfs = sqlite3_vfs_find(NULL);
    vfs = *real_vfs;
    vfs.zName = "faulty";
    vfs.xOpen = faulty_open;
    sqlite3_vfs_register(&vfs, true);
}

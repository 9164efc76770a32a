/* A daemon that runs has a write-ahead log and an index of it, and SQLite can read beside it.
 * Otherwise SQLite would have to write first: to make those two files, or to roll a journal back.
 * So it is given copies in memory. They are taken without a lock, which could make a daemon fail to
 * start, and count only if the files were still the same afterwards. */
#include "store_snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "alloc.h"
#include "memory_vfs.h"

enum {
    ATTEMPTS = 10,
    BUSY_TIMEOUT_MS = 250,
    CHUNK_BYTES = 1 << 16,
};

static bool copy_pages(sqlite3 *from, sqlite3 *to)
{
    sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
    bool copied = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    return sqlite3_backup_finish(backup) == SQLITE_OK && copied;
}

/* -1 if there is no such file. */
static off_t size_of(const char *path, const char *suffix)
{
    char *file = xasprintf("%s%s", path, suffix);
    struct stat status;
    bool exists = stat(file, &status) == 0;
    free(file);
    return exists ? status.st_size : -1;
}

/* SQLite would delete the log of an empty database. */
static bool may_have_daemon(const char *path)
{
    return size_of(path, "") > 0 && size_of(path, "-shm") >= 0 && size_of(path, "-wal") >= 0;
}

/* Only a URI can ask SQLite to leave the index as it is. */
static char *read_only_uri(const char *path)
{
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file://");
    for (; *path; path++) {
        if (strchr("%?#", *path))
            sqlite3_str_appendf(uri, "%%%02x", *path);
        else
            sqlite3_str_appendchar(uri, 1, *path);
    }
    sqlite3_str_appendall(uri, "?readonly_shm=1");
    return must(sqlite3_str_finish(uri));
}

static bool read_beside_daemon(struct store *store, const char *path)
{
    char *uri = read_only_uri(path);
    sqlite3 *db;
    int status = sqlite3_open_v2(uri, &db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    sqlite3_busy_timeout(must(db), BUSY_TIMEOUT_MS);
    bool ok = status == SQLITE_OK && copy_pages(db, store->db);
    sqlite3_close(db);
    sqlite3_free(uri);
    return ok;
}

/* Returns -1, with errno set, if it cannot. A pipe of that name must not block it. */
static int open_part(const char *path, enum memory_part part)
{
    char *file = xasprintf("%s%s", path, memory_part_suffixes[part]);
    int fd = open(file, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    free(file);
    return fd;
}

/* Returns 0, or an errno. Reads no more than the file's size, since a device would never end. */
static int read_whole(int fd, struct memory_file *file)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return errno;
    file->exists = true;
    file->capacity = (size_t)status.st_size;
    file->bytes = xmalloc(file->capacity + 1);
    while (file->size < file->capacity) {
        ssize_t got = read(fd, file->bytes + file->size, file->capacity - file->size);
        if (got < 0)
            return errno;
        if (got == 0)
            break;
        file->size += (size_t)got;
    }
    return 0;
}

static bool read_part(const char *path, enum memory_part part, struct memory_file *file,
                      struct error *error)
{
    int fd = open_part(path, part);
    if (fd < 0 && errno == ENOENT && part != MEMORY_DATABASE)
        return true;
    int cause = fd < 0 ? errno : read_whole(fd, file);
    if (fd >= 0)
        close(fd);
    return !cause || fail(error, ERROR_STORAGE, "cannot read the database %s%s: %s", path,
                          memory_part_suffixes[part], strerror(cause));
}

static bool has_contents(int fd, const struct memory_file *file)
{
    struct stat status;
    if (fstat(fd, &status) != 0 || (size_t)status.st_size != file->size)
        return false;
    char chunk[CHUNK_BYTES];
    for (size_t at = 0; at < file->size;) {
        ssize_t got = read(fd, chunk, sizeof chunk);
        if (got <= 0 || (size_t)got > file->size - at ||
            memcmp(chunk, file->bytes + at, (size_t)got) != 0)
            return false;
        at += (size_t)got;
    }
    return true;
}

/* By the contents, since time stamps are too coarse. */
static bool is_unchanged(const char *path, enum memory_part part, const struct memory_file *file)
{
    int fd = open_part(path, part);
    if (fd < 0)
        return errno == ENOENT && !file->exists;
    bool same = file->exists && has_contents(fd, file);
    close(fd);
    return same;
}

/* Files as they all were at one moment are what a crash at that moment would have left. */
static bool recover(struct store *store, struct memory_file *files, struct error *error)
{
    struct memory_vfs *vfs = memory_vfs_open(files);
    bool ok = copy_pages(memory_vfs_database(vfs), store->db) || sql_fail(store, error);
    memory_vfs_close(vfs);
    return ok;
}

/* Sets `changed`, and reads nothing, if the files did not hold still. */
static bool read_copies(struct store *store, const char *path, bool *changed, struct error *error)
{
    struct memory_file files[MEMORY_PARTS] = {0};
    bool ok = true;
    for (enum memory_part part = 0; ok && part < MEMORY_PARTS; part++)
        ok = read_part(path, part, &files[part], error);
    *changed = false;
    for (enum memory_part part = 0; ok && !*changed && part < MEMORY_PARTS; part++)
        *changed = !is_unchanged(path, part, &files[part]);
    ok = ok && (*changed || recover(store, files, error));
    for (enum memory_part part = 0; part < MEMORY_PARTS; part++)
        free(files[part].bytes);
    return ok;
}

static bool read_either_way(struct store *store, const char *path, struct error *error)
{
    bool changed = true;
    for (int attempt = 0; changed && attempt < ATTEMPTS; attempt++) {
        /* It fails if the daemon has just stopped. A lasting cause fails the copies too. */
        if (may_have_daemon(path) && read_beside_daemon(store, path))
            return true;
        if (!read_copies(store, path, &changed, error))
            return false;
    }
    return !changed || fail(error, ERROR_STORAGE,
                            "database %s keeps changing while it is read; if a daemon has it, you "
                            "need the right to read %s-shm too",
                            store->path, path);
}

bool store_read_snapshot(struct store *store, struct error *error)
{
    /* SQLite keeps its other files beside the target of a link. */
    char *path = realpath(store->path, NULL);
    if (!path)
        return fail(error, ERROR_STORAGE, "cannot read the database %s: %s", store->path,
                    strerror(errno));
    bool ok = read_either_way(store, path, error);
    free(path);
    return ok;
}

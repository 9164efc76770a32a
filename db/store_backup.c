/* Checking a database's pages, and copying it while it is in use. */
#include "sql.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "paths.h"

static bool read_verdict(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)context;
    const char *verdict = sql_text(row, 0), *last_line = strrchr(verdict, '\n');
    return strcmp(verdict, "ok") == 0 ||
           fail(error, ERROR_STORAGE, "%s", last_line ? last_line + 1 : verdict);
}

bool store_check_pages(struct store *store, struct error *error)
{
    return sql_query(store, "PRAGMA integrity_check(1)", read_verdict, NULL, error);
}

static bool sync_path(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool synced = fd >= 0 && fsync(fd) == 0;
    if (fd >= 0)
        close(fd);
    return synced;
}

/* Never over another file, and only once it is whole. */
static bool publish(const char *draft, const char *path, struct error *error)
{
    char *folder = path_beside(path, ".");
    bool ok = sync_path(draft) &&
              (renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) == 0 ||
               (errno == EINVAL && link(draft, path) == 0)) &&
              sync_path(folder);
    if (!ok)
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    free(folder);
    return ok;
}

bool store_back_up(const char *source, const char *path, struct error *error)
{
    if (access(path, F_OK) == 0)
        return fail(error, ERROR_CONFLICT, "%s exists; a backup goes to a new file", path);
    char *draft = xasprintf("%s%s.XXXXXX", *path == '/' ? "" : "./", path);
    int fd = mkostemp(draft, O_CLOEXEC);
    bool ok = fd >= 0 || fail(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    if (ok) {
        close(fd);
        struct store *store = store_open(source, STORE_INSPECT, error);
        int64_t bound = 0;
        ok = store && store_check_pages(store, error) &&
             sql_number(store, "SELECT count(*) FROM controller", &bound, error) &&
             (bound || fail(error, ERROR_STORAGE, "%s is empty", source)) &&
             (sql_do(store, error, "VACUUM INTO ?", "t", draft) ||
              fail_in(error, "cannot write %s", path)) &&
             publish(draft, path, error);
        store_close(store);
        unlink(draft);
    }
    free(draft);
    return ok;
}

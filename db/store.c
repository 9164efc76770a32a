/* Opening the database: ownership, identity and schema version. */
#include "sql.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "alloc.h"
#include "store_snapshot.h"

enum {
    APPLICATION_ID = 0x4c505448, /* "LPTH" */
    BUSY_TIMEOUT_MS = 250,       /* the event loop waits with it */
};

static unsigned count_migrations(const char *const *migrations)
{
    unsigned count = 0;
    while (migrations[count])
        count++;
    return count;
}

unsigned store_schema_version(void)
{
    return count_migrations(store_migrations);
}

const char *store_path(const struct store *store)
{
    return sqlite3_db_filename(store->db, "main");
}

/* flock does not interfere with SQLite's own locks, so the sqlite3 shell can still read. */
static bool take_lock(struct store *store, struct error *error)
{
    store->lock = open(store->path, O_RDWR | O_CREAT | O_CLOEXEC, 0640);
    if (store->lock >= 0 && flock(store->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return fail(error, ERROR_CONFLICT,
                    "database %s is in use by another lightpathd; stop that one, or give this one "
                    "its own --db",
                    store->path);
    return fail(error, ERROR_STORAGE, "cannot open the database %s: %s", store->path,
                strerror(errno));
}

static bool connect_to(struct store *store, struct error *error)
{
    /* With "./" in front, no name means anything special to SQLite. */
    char *file = xasprintf("%s%s", *store->path == '/' ? "" : "./", store->path);
    int status =
        sqlite3_open_v2(file, &store->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(file);
    sqlite3_busy_timeout(must(store->db), BUSY_TIMEOUT_MS);
    return status == SQLITE_OK || sql_fail(store, error);
}

static bool refuse_foreign(const struct store *store, struct error *error)
{
    return fail(error, ERROR_STORAGE, "%s is not a lightpathd database; choose another --db",
                store->path);
}

static bool check_identity(struct store *store, int64_t *version, struct error *error)
{
    int64_t application, tables;
    bool read = sql_number(store, "PRAGMA application_id", &application, error) &&
                sql_number(store, "PRAGMA user_version", version, error) &&
                sql_number(store, "SELECT count(*) FROM sqlite_schema", &tables, error);
    if (!read && sqlite3_errcode(store->db) != SQLITE_NOTADB)
        return false;
    if (!read || *version < 0 || (application != APPLICATION_ID && (tables || *version)))
        return refuse_foreign(store, error);
    if (*version > store_schema_version())
        return fail(error, ERROR_STORAGE,
                    "database %s has schema version %" PRId64 ", which is newer than this "
                    "lightpathd (version %u); upgrade lightpathd, or choose another --db",
                    store->path, *version, store_schema_version());
    return true;
}

bool sql_migrate(struct store *store, const char *const *migrations, struct error *error)
{
    int64_t version;
    if (!sql_number(store, "PRAGMA user_version", &version, error))
        return false;
    if (version >= count_migrations(migrations))
        return true;
    bool ok = sql_begin(store, error);
    for (; ok && migrations[version]; version++)
        ok = sql_run(store, migrations[version], error);
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64,
             APPLICATION_ID, version);
    return sql_end(store, ok && sql_run(store, stamp, error), error);
}

static bool open_to_own(struct store *store, struct error *error)
{
    int64_t version;
    return take_lock(store, error) && connect_to(store, error) &&
           check_identity(store, &version, error) &&
           sql_run(store,
                   "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                   "PRAGMA journal_size_limit = 67108864",
                   error) &&
           sql_migrate(store, store_migrations, error);
}

/* Reads a snapshot into memory and migrates that. */
static bool open_to_inspect(struct store *store, struct error *error)
{
    int64_t version;
    sqlite3_open(":memory:", &store->db);
    must(store->db);
    if (store_read_snapshot(store, error))
        return check_identity(store, &version, error) &&
               sql_migrate(store, store_migrations, error);
    if (sqlite3_errcode(store->db) == SQLITE_NOTADB)
        return refuse_foreign(store, error);
    return false;
}

struct store *store_open(const char *path, enum store_access access, struct error *error)
{
    struct store *store = xcalloc(1, sizeof *store);
    store->path = xstrdup(path);
    store->lock = -1;
    if (access == STORE_OWN ? open_to_own(store, error) : open_to_inspect(store, error))
        return store;
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (size_t i = 0; i < STATEMENT_COUNT; i++)
        sqlite3_finalize(store->statements[i]);
    sqlite3_close(store->db);
    /* Last: closing any descriptor of the file drops the locks that SQLite holds on it. */
    if (store->lock >= 0)
        close(store->lock);
    free(store->routes[0].data);
    free(store->routes[1].data);
    free(store->path);
    free(store);
}

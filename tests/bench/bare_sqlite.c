/* The least that a durable store must do: insert and delete rows of a lightpath's size, with WAL
 * and synchronous=FULL. Some thousands are live. They leave oldest first, which dirties the fewest
 * pages, or in no order, as in a replay.
 *
 * usage: bare_sqlite FILE COMMITS OPERATIONS-IN-EACH [shuffled] */
#include <sqlite3.h>

#include "alloc.h"
#include "measure.h"
#include "random.h"

enum {
    LIVE = 6000
};

static bool shuffled;
static sqlite3 *db;
static sqlite3_stmt *begin, *commit, *insert, *delete;

static sqlite3_stmt *prepare(const char *sql)
{
    sqlite3_stmt *statement;
    need(sqlite3_prepare_v2(db, sql, -1, &statement, NULL) == SQLITE_OK, sql);
    return statement;
}

static void step(sqlite3_stmt *statement)
{
    need(sqlite3_step(statement) == SQLITE_DONE, sqlite3_sql(statement));
    sqlite3_reset(statement);
}

static void transact(long operations)
{
    static int64_t ids[LIVE], last;
    static struct random random;
    static uint32_t place;
    step(begin);
    while (operations--) {
        sqlite3_stmt *statement = ids[place] ? delete : insert;
        sqlite3_bind_int64(statement, 1, ids[place] ? ids[place] : ++last);
        step(statement);
        ids[place] = ids[place] ? 0 : last;
        if (ids[place])
            place = shuffled && last >= LIVE ? random_below(&random, LIVE) : (place + 1) % LIVE;
    }
    step(commit);
}

int main(int argc, char **argv)
{
    shuffled = argc == 5;
    need(argc == 4 || shuffled, "usage: bare_sqlite FILE COMMITS OPERATIONS-IN-EACH [shuffled]");
    size_t commits = strtoul(argv[2], NULL, 10);
    long each = strtol(argv[3], NULL, 10);
    need(sqlite3_open_v2(argv[1], &db,
                         SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
                         NULL) == SQLITE_OK &&
             sqlite3_exec(
                 db,
                 "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; DROP TABLE IF EXISTS t;"
                 "CREATE TABLE t (id INTEGER PRIMARY KEY, name, a, b, gbps, route, slot, slots)",
                 NULL, NULL, NULL) == SQLITE_OK,
         "cannot make the database");
    begin = prepare("BEGIN");
    commit = prepare("COMMIT");
    insert = prepare(
        "INSERT INTO t VALUES (?, 'replay-00000000-100000', 3, 9, 100.0, '[10,22,31]', 200, 3)");
    delete = prepare("DELETE FROM t WHERE id = ?");
    transact(LIVE);

    double *seconds = xcalloc(commits, sizeof *seconds), start = clock_seconds();
    for (size_t i = 0; i < commits; i++) {
        double before = clock_seconds();
        transact(each);
        seconds[i] = clock_seconds() - before;
    }
    report((double)commits * (double)each, start, seconds, commits);
    return 0;
}

/* What the parts of the store share: the connection, and statements that report their errors. */
#pragma once

#include <sqlite3.h>

#include "store.h"

enum statement {
    STATEMENT_BEGIN,
    STATEMENT_COMMIT,
    STATEMENT_WRITE_LIGHTPATH,
    STATEMENT_DELETE_LIGHTPATH,
    STATEMENT_WRITE_LOG,
    STATEMENT_WRITE_NODE,
    STATEMENT_WRITE_FIBRE,
    STATEMENT_WRITE_SECTION,
    STATEMENT_COUNT,
};

struct store {
    char *path;
    sqlite3 *db;
    int lock; /* a descriptor of the file, or -1 */
    sqlite3_stmt *statements[STATEMENT_COUNT];
    struct bytes routes[2]; /* to write JSON in */
    uint64_t held_wal_bytes, most_wal_bytes;
    bool is_member; /* of a cluster, as far as has been read */
    bool skips_sync;
};

/* Reports SQLite's last error. Returns false. */
bool sql_fail(const struct store *store, struct error *error);

/* Runs statements that take no parameters. */
bool sql_run(struct store *store, const char *sql, struct error *error);

sqlite3_stmt *sql_prepare(struct store *store, const char *sql, struct error *error);

/* Returns a statement that is prepared once and kept. */
sqlite3_stmt *sql_cached(struct store *store, enum statement slot, const char *sql,
                         struct error *error);

/* Binds `text`, which must last until the statement has run. NULL leaves the parameter alone. */
void sql_bind_text(sqlite3_stmt *statement, int parameter, const char *text);

/* Runs and resets a statement that returns no rows. Returns false for NULL. */
bool sql_step(struct store *store, sqlite3_stmt *statement, struct error *error);

typedef bool sql_reader(sqlite3_stmt *row, void *context, struct error *error);

/* Calls `read_row` for each row of a query, until it fails. */
bool sql_query(struct store *store, const char *sql, sql_reader *read_row, void *context,
               struct error *error);

/* The same for a prepared statement, which it resets. Returns false for NULL. */
bool sql_rows(struct store *store, sqlite3_stmt *statement, sql_reader *read_row, void *context,
              struct error *error);

/* Runs a query whose answer is one number. */
bool sql_number(struct store *store, const char *sql, int64_t *number, struct error *error);

/* A column as text, with "" for NULL. */
char *sql_text(sqlite3_stmt *row, int column);

/* A column as a number, with NaN for NULL. */
double sql_real(sqlite3_stmt *row, int column);

/* A column as an index or a count. What is out of range becomes NO_INDEX, which no check passes. */
uint32_t sql_index(sqlite3_stmt *row, int column);

bool sql_begin(struct store *store, struct error *error);

/* Commits if `ok`. Otherwise, or if that fails, rolls back and returns false. */
bool sql_end(struct store *store, bool ok, struct error *error);

/* Brings the schema up to the last of `migrations`, which end with NULL, all at once or not at
 * all. */
bool sql_migrate(struct store *store, const char *const *migrations, struct error *error);

/* The files of migrations/, in order. */
extern const char *const store_migrations[];

/* Prepares and runs a statement. `types` has a letter for each parameter that follows: 'i' for a
 * uint32_t, where NO_INDEX is NULL, and 't' for text or NULL. */
bool sql_do(struct store *store, struct error *error, const char *sql, const char *types, ...);

/* The parts of a commit. */
bool store_write_change(struct store *store, const struct profile *profile,
                        const struct change *change, struct error *error);
bool store_write_lightpath(struct store *store, const struct profile *profile,
                           const struct change *change, struct error *error);
bool store_write_node(struct store *store, uint32_t index, const struct node *node,
                      struct error *error);
bool store_write_link(struct store *store, uint32_t index, const struct link *link,
                      struct error *error);
bool store_replace_system(struct store *store, const struct system *system, struct error *error);
bool store_check_wal(struct store *store, struct error *error);
bool store_write_log(struct store *store, const struct store_transaction *transaction,
                     struct error *error);

/* And of reading the state. */
bool store_load_lightpaths(struct store *store, struct control *control, struct error *error);

/* Writes `number` in decimal, and returns the end. */
char *sql_put_number(char *at, uint64_t number);

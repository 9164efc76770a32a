#include "sql.h"

#include <math.h>
#include <string.h>

bool sql_fail(const struct store *store, struct error *error)
{
    int code = sqlite3_errcode(store->db), system = sqlite3_system_errno(store->db);
    error_set(error, ERROR_STORAGE, "database %s: %s", store->path, sqlite3_errmsg(store->db));
    if (system && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
        text_append(error->message, sizeof error->message, " (%s)", strerror(system));
    if (code == SQLITE_BUSY)
        text_append(error->message, sizeof error->message, "; another program is writing to it");
    return false;
}

bool sql_run(struct store *store, const char *sql, struct error *error)
{
    return sqlite3_exec(store->db, sql, NULL, NULL, NULL) == SQLITE_OK || sql_fail(store, error);
}

sqlite3_stmt *sql_prepare(struct store *store, const char *sql, struct error *error)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL) != SQLITE_OK)
        sql_fail(store, error);
    return statement;
}

sqlite3_stmt *sql_cached(struct store *store, enum statement slot, const char *sql,
                         struct error *error)
{
    if (!store->statements[slot])
        store->statements[slot] = sql_prepare(store, sql, error);
    return store->statements[slot];
}

void sql_bind_text(sqlite3_stmt *statement, int parameter, const char *text)
{
    if (text)
        sqlite3_bind_text(statement, parameter, text, -1, SQLITE_STATIC);
}

bool sql_step(struct store *store, sqlite3_stmt *statement, struct error *error)
{
    bool ok = statement && (sqlite3_step(statement) == SQLITE_DONE || sql_fail(store, error));
    sqlite3_reset(statement);
    return ok;
}

bool sql_rows(struct store *store, sqlite3_stmt *statement, sql_reader *read_row, void *context,
              struct error *error)
{
    bool ok = statement != NULL;
    for (int status; ok && (status = sqlite3_step(statement)) != SQLITE_DONE;) {
        if (status != SQLITE_ROW)
            ok = sql_fail(store, error);
        else if (!read_row(statement, context, error))
            ok = fail_in(error, "database %s is damaged", store->path);
    }
    sqlite3_reset(statement);
    return ok;
}

bool sql_query(struct store *store, const char *sql, sql_reader *read_row, void *context,
               struct error *error)
{
    sqlite3_stmt *statement = sql_prepare(store, sql, error);
    bool ok = sql_rows(store, statement, read_row, context, error);
    sqlite3_finalize(statement);
    return ok;
}

static bool read_number(sqlite3_stmt *row, void *number, struct error *error)
{
    (void)error;
    *(int64_t *)number = sqlite3_column_int64(row, 0);
    return true;
}

bool sql_number(struct store *store, const char *sql, int64_t *number, struct error *error)
{
    *number = 0;
    return sql_query(store, sql, read_number, number, error);
}

char *sql_text(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (char *)text : "";
}

double sql_real(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? (double)NAN
                                                           : sqlite3_column_double(row, column);
}

uint32_t sql_index(sqlite3_stmt *row, int column)
{
    int64_t value = sqlite3_column_int64(row, column);
    return value >= 0 && value < NO_INDEX ? (uint32_t)value : NO_INDEX;
}

bool sql_begin(struct store *store, struct error *error)
{
    return sql_step(store, sql_cached(store, STATEMENT_BEGIN, "BEGIN IMMEDIATE", error), error);
}

bool sql_end(struct store *store, bool ok, struct error *error)
{
    if (ok && sql_step(store, sql_cached(store, STATEMENT_COMMIT, "COMMIT", error), error))
        return true;
    if (!sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    return false;
}

bool sql_do(struct store *store, struct error *error, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = sql_prepare(store, sql, error);
    va_list arguments;
    va_start(arguments, types);
    for (int i = 0; statement && types[i]; i++) {
        if (types[i] == 't') {
            sql_bind_text(statement, i + 1, va_arg(arguments, const char *));
            continue;
        }
        uint32_t index = va_arg(arguments, uint32_t);
        if (index != NO_INDEX)
            sqlite3_bind_int64(statement, i + 1, index);
    }
    va_end(arguments);
    bool ok = sql_step(store, statement, error);
    sqlite3_finalize(statement);
    return ok;
}

char *sql_put_number(char *at, uint64_t number)
{
    char *end = at + 1;
    for (uint64_t rest = number; rest /= 10;)
        end++;
    for (char *digit = end; digit > at; number /= 10)
        *--digit = (char)('0' + number % 10);
    return end;
}

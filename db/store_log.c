/* The log of changes. A commit adds one row however many changes it has, so that keeping the
 * history costs it little. */
#include "sql.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"

enum {
    MOST_EVENTS_IN_ROW = 1024,
    TRIM_EVERY = 256, /* events */
    MOST_HOPS_SHOWN = 32,
};

#define PUT(room, literal) bytes_put(room, literal, sizeof(literal) - 1)

/* Writes the inside of a JSON string. Names and messages have no control characters. */
static void put_text(struct bytes *room, const char *text)
{
    for (const char *end; text && *text; text = end) {
        end = text + strcspn(text, "\"\\");
        bytes_put(room, text, (size_t)(end - text));
        if (*end)
            bytes_put(room, (char[]){'\\', *end++}, 2);
    }
}

static void put_number(struct bytes *room, uint64_t number)
{
    char digits[20];
    bytes_put(room, digits, (size_t)(sql_put_number(digits, number) - digits));
}

static void put_path(struct bytes *room, const struct network *network, struct path path)
{
    FOR_EACH_SEGMENT (segment, path) {
        if (segment != path.first)
            PUT(room, " and ");
        put_text(room, network_fibre_start(network, segment->fibres[0]));
        for (uint32_t hop = 0; hop < segment->hops && hop < MOST_HOPS_SHOWN; hop++) {
            PUT(room, " > ");
            put_text(room, hop + 1 < MOST_HOPS_SHOWN
                               ? network_fibre_end(network, segment->fibres[hop])
                               : "...");
        }
        PUT(room, " at slot ");
        put_number(room, segment->first_slot);
    }
}

static void put_event(struct bytes *room, const struct control *control, uint64_t sequence,
                      const struct change *change)
{
    const struct lightpath *lightpath = change_lightpath(change);
    const struct lightpath *after = lightpath ? change->after : NULL;
    const struct network *network = after ? control_network_at(control, sequence) : NULL;
    PUT(room, "[");
    put_number(room, lightpath ? lightpath->id : 0);
    PUT(room, ",\"");
    put_text(room, lightpath ? lightpath->intent.name : change->subject);
    PUT(room, "\",\"");
    put_text(room, change_kind_names[change->kind]);
    PUT(room, "\",\"");
    put_text(room, change->detail);
    if (after && after->state == LIGHTPATH_ACTIVE) {
        put_text(room, change->detail ? "; on " : "on ");
        put_path(room, network, after->working);
    }
    if (after && after->backup.first) {
        PUT(room, ", with a backup on ");
        put_path(room, network, after->backup);
    }
    /* A fifth value is the origin, unless that is the usual one. */
    if (lightpath && !text_same(lightpath->intent.origin, "api")) {
        PUT(room, "\",\"");
        put_text(room, lightpath->intent.origin);
    }
    PUT(room, "\"]");
}

/* The text of each row, with a NUL after it. */
void store_describe(struct store_transaction *transaction, const struct control *control)
{
    struct bytes *log = &transaction->log;
    uint64_t first = transaction->last_event - transaction->count + 1;
    log->size = 0;
    for (size_t i = 0; i < transaction->count; i++) {
        put_text(log, i % MOST_EVENTS_IN_ROW ? "," : "[");
        put_event(log, control, first + i, &transaction->changes[i]);
        if (i + 1 == transaction->count || (i + 1) % MOST_EVENTS_IN_ROW == 0)
            bytes_put(log, "]", sizeof "]");
    }
}

static bool write_row(struct store *store, const struct store_transaction *transaction,
                      uint64_t last_event, const char *events, struct error *error)
{
    sqlite3_stmt *row =
        sql_cached(store, STATEMENT_WRITE_LOG, "REPLACE INTO log VALUES (?, ?, ?, ?)", error);
    if (!row)
        return false;
    sqlite3_bind_int64(row, 1, (int64_t)last_event);
    sqlite3_bind_int64(row, 2, (int64_t)transaction->last_lightpath);
    sqlite3_bind_int64(row, 3, transaction->time_ms);
    sql_bind_text(row, 4, events);
    return sql_step(store, row, error);
}

bool store_write_log(struct store *store, const struct store_transaction *transaction,
                     struct error *error)
{
    uint64_t last = transaction->last_event, before = last - transaction->count;
    const char *events = (const char *)transaction->log.data;
    for (uint64_t done = before; done < last; events += strlen(events) + 1) {
        done = last - done > MOST_EVENTS_IN_ROW ? done + MOST_EVENTS_IN_ROW : last;
        if (!write_row(store, transaction, done, events, error))
            return false;
    }
    return last / TRIM_EVERY == before / TRIM_EVERY || last <= STORE_HISTORY_EVENTS ||
           sql_do(store, error,
                  "DELETE FROM log WHERE last_event <= (SELECT max(last_event) FROM log) - ?", "i",
                  STORE_HISTORY_EVENTS);
}

struct history_reading {
    struct store *store;
    struct history_query query;
    sqlite3_stmt *events; /* of one row */
};

static bool read_event(sqlite3_stmt *row, void *context, struct error *error)
{
    struct history_query *query = &((struct history_reading *)context)->query;
    unsigned kind;
    if (!text_choose(sql_text(row, 4), "the kind of an event", change_kind_names, &kind, error))
        return false;
    struct history_entry entry = {(uint64_t)sqlite3_column_int64(row, 0),
                                  (uint64_t)sqlite3_column_int64(row, 2),
                                  sqlite3_column_int64(row, 1),
                                  kind,
                                  sql_text(row, 3),
                                  sql_text(row, 5),
                                  sql_text(row, 6)};
    bool wanted = query->name ? entry.lightpath && strcmp(entry.name, query->name) == 0
                              : !query->id || entry.lightpath == query->id;
    if (wanted && query->limit && entry.sequence > query->after) {
        query->limit--;
        query->visit(&entry, query->context);
    }
    return true;
}

/* Parses a row only if its text has the lightpath's id or name in it. */
static bool read_rows(struct history_reading *reading, sqlite3_stmt *rows, const struct bytes *clue,
                      struct error *error)
{
    int status = SQLITE_DONE;
    while (reading->query.limit && (status = sqlite3_step(rows)) == SQLITE_ROW) {
        const char *text = sql_text(rows, 1);
        if (!memmem(text, (size_t)sqlite3_column_bytes(rows, 1), clue->data, clue->size))
            continue;
        sqlite3_bind_int64(reading->events, 1, sqlite3_column_int64(rows, 0));
        if (!sql_rows(reading->store, reading->events, read_event, reading, error))
            return false;
    }
    return status == SQLITE_ROW || status == SQLITE_DONE || sql_fail(reading->store, error);
}

bool store_read_history(struct store *store, struct history_query query, struct error *error)
{
    struct bytes clue = {0};
    bytes_put(&clue, query.name ? "\"" : "[", 1);
    put_text(&clue, query.name);
    if (query.name)
        PUT(&clue, "\"");
    if (query.id) {
        put_number(&clue, query.id);
        PUT(&clue, ",");
    }
    int order = query.oldest_first ? 1 : -1;
    char *events = xasprintf(
        "SELECT last_event - (count(*) OVER ()) + 1 + key, time_ms, value ->> 0, value ->> 1, "
        "value ->> 2, value ->> 3, coalesce(value ->> 4, 'api') "
        "FROM log, json_each(events) WHERE last_event = ? ORDER BY %d * key",
        order);
    struct history_reading reading = {store, query, sql_prepare(store, events, error)};
    free(events);
    sqlite3_stmt *rows =
        sql_prepare(store,
                    query.oldest_first
                        ? "SELECT last_event, events FROM log WHERE last_event > ? ORDER BY 1"
                        : "SELECT last_event, events FROM log WHERE last_event > ? ORDER BY 1 DESC",
                    error);
    if (rows)
        sqlite3_bind_int64(rows, 1, (int64_t)query.after);
    bool ok = rows && reading.events && read_rows(&reading, rows, &clue, error);
    sqlite3_finalize(rows);
    sqlite3_finalize(reading.events);
    free(clue.data);
    return ok;
}

static bool read_number(sqlite3_stmt *row, void *number, struct error *error)
{
    (void)error;
    *(uint64_t *)number = (uint64_t)sqlite3_column_int64(row, 0);
    return true;
}

/* A row without events marks a gap, and has the time 0. */
bool store_find_in_log(struct store *store, int64_t time_ms, uint64_t *sequence,
                       struct error *error)
{
    sqlite3_stmt *query = sql_prepare(
        store,
        "SELECT max(coalesce((SELECT last_event - json_array_length(events) FROM log "
        "                     ORDER BY last_event LIMIT 1), 0), "
        "           coalesce((SELECT last_event FROM log WHERE time_ms < ? OR time_ms = 0 "
        "                     ORDER BY last_event DESC LIMIT 1), 0))",
        error);
    if (query)
        sqlite3_bind_int64(query, 1, time_ms);
    bool ok = query && sql_rows(store, query, read_number, sequence, error);
    sqlite3_finalize(query);
    return ok;
}

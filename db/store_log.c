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

static void put_raw(struct text_room *room, const char *text, size_t size)
{
    if (room->size + size > room->capacity)
        RESERVE(room->text, room->capacity, room->size + size);
    memcpy(room->text + room->size, text, size);
    room->size += size;
}

#define PUT(room, literal) put_raw(room, literal, sizeof(literal) - 1)

/* Writes the inside of a JSON string. Names and messages have no control characters. */
static void put_text(struct text_room *room, const char *text)
{
    for (const char *end; text && *text; text = end) {
        end = text + strcspn(text, "\"\\");
        put_raw(room, text, (size_t)(end - text));
        if (*end)
            put_raw(room, (char[]){'\\', *end++}, 2);
    }
}

static void put_number(struct text_room *room, uint64_t number)
{
    char digits[20];
    put_raw(room, digits, (size_t)(sql_put_number(digits, number) - digits));
}

static void put_channel(struct text_room *room, const struct network *network,
                        const struct channel *channel)
{
    put_text(room, network_fibre_start(network, channel->fibres[0]));
    for (uint32_t hop = 0; hop < channel->hops && hop < MOST_HOPS_SHOWN; hop++) {
        PUT(room, " > ");
        put_text(room, hop + 1 < MOST_HOPS_SHOWN ? network_fibre_end(network, channel->fibres[hop])
                                                 : "...");
    }
    PUT(room, " at slot ");
    put_number(room, channel->first_slot);
}

static void put_event(struct text_room *room, const struct network *network,
                      const struct change *change)
{
    const struct lightpath *lightpath = change_lightpath(change), *after = change->after;
    put_raw(room, room->size ? ",[" : "[[", 2);
    put_number(room, lightpath ? lightpath->id : 0);
    PUT(room, ",\"");
    put_text(room, lightpath ? lightpath->name : change->subject);
    PUT(room, "\",\"");
    put_text(room, change_kind_names[change->kind]);
    PUT(room, "\",\"");
    put_text(room, change->detail);
    if (after && !after->failed) {
        put_text(room, change->detail ? "; on " : "on ");
        put_channel(room, network, after->channel);
    }
    if (after && after->backup) {
        PUT(room, ", with a backup on ");
        put_channel(room, network, after->backup);
    }
    PUT(room, "\"]");
}

static bool write_row(struct store *store, const struct store_transaction *transaction,
                      uint64_t last_event, struct error *error)
{
    sqlite3_stmt *row =
        sql_cached(store, STATEMENT_WRITE_LOG, "REPLACE INTO log VALUES (?, ?, ?, ?)", error);
    if (!row)
        return false;
    PUT(&store->events, "]");
    sqlite3_bind_int64(row, 1, (int64_t)last_event);
    sqlite3_bind_int64(row, 2, (int64_t)transaction->counters.last_lightpath);
    sqlite3_bind_int64(row, 3, transaction->time_ms);
    sqlite3_bind_text(row, 4, store->events.text, (int)store->events.size, SQLITE_STATIC);
    store->events.size = 0;
    return sql_step(store, row, error);
}

bool store_write_log(struct store *store, const struct store_transaction *transaction,
                     struct error *error)
{
    size_t count = transaction->count;
    uint64_t last = transaction->counters.last_event, before = last - count;
    store->events.size = 0;
    for (size_t done = 1; done <= count; done++) {
        put_event(&store->events, transaction->network, &transaction->changes[done - 1]);
        if ((done == count || done % MOST_EVENTS_IN_ROW == 0) &&
            !write_row(store, transaction, before + done, error))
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
                                  sql_text(row, 5)};
    bool wanted = query->name ? entry.lightpath && strcmp(entry.name, query->name) == 0
                              : !query->id || entry.lightpath == query->id;
    if (wanted && query->limit) {
        query->limit--;
        query->visit(&entry, query->context);
    }
    return true;
}

/* Parses a row only if its text has the lightpath's id or name in it. */
static bool read_rows(struct history_reading *reading, sqlite3_stmt *rows,
                      const struct text_room *clue, struct error *error)
{
    int status = SQLITE_DONE;
    while (reading->query.limit && (status = sqlite3_step(rows)) == SQLITE_ROW) {
        const char *text = sql_text(rows, 1);
        if (!memmem(text, (size_t)sqlite3_column_bytes(rows, 1), clue->text, clue->size))
            continue;
        sqlite3_bind_int64(reading->events, 1, sqlite3_column_int64(rows, 0));
        if (!sql_rows(reading->store, reading->events, read_event, reading, error))
            return false;
    }
    return status == SQLITE_ROW || status == SQLITE_DONE || sql_fail(reading->store, error);
}

bool store_read_history(struct store *store, struct history_query query, struct error *error)
{
    struct text_room clue = {0};
    put_raw(&clue, query.name ? "\"" : "[", 1);
    put_text(&clue, query.name);
    if (query.name)
        PUT(&clue, "\"");
    if (query.id) {
        put_number(&clue, query.id);
        PUT(&clue, ",");
    }
    struct history_reading reading = {
        store, query,
        sql_prepare(store,
                    "SELECT last_event - (count(*) OVER ()) + 1 + key, time_ms, value ->> 0, value "
                    "->> 1, value ->> 2, value ->> 3 "
                    "FROM log, json_each(events) WHERE last_event = ? ORDER BY key DESC",
                    error)};
    sqlite3_stmt *rows =
        sql_prepare(store, "SELECT last_event, events FROM log ORDER BY 1 DESC", error);
    bool ok = rows && reading.events && read_rows(&reading, rows, &clue, error);
    sqlite3_finalize(rows);
    sqlite3_finalize(reading.events);
    free(clue.text);
    return ok;
}

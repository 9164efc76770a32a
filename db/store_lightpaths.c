/* Lightpaths in the database. */
#include "sql.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"

/* In the order of the table. Parameters count from 1, so a column's is its number + 1. */
enum column {
    ID,
    NAME,
    SOURCE,
    DESTINATION,
    GBPS,
    BIDIRECTIONAL,
    ALGORITHM,
    DEFAULT_ALGORITHM,
    CREATED_MS,
    CONSTRAINTS,
    NOTE,
    PRIORITY,
    PROTECT,
    NO_RESTORE,
    FAILED,
    CHANNELS, /* the working one, and then the backup */
};

/* From the start of a channel. */
enum channel_column {
    ROUTE,
    MODULATION,
    CORE,
    FIRST_SLOT,
    SLOTS,
    CHANNEL_COLUMNS,
};

struct route_room {
    uint32_t *fibres;
    size_t capacity;
};

struct reading {
    const struct profile *profile;
    const struct store_reader *reader;
    struct route_room rooms[2];
};

static bool parse_route(struct route_room *room, const char *text, struct lp_route *route,
                        struct error *error)
{
    uint32_t hops = 0;
    const char *at = text;
    for (char opening = '['; *at == opening && isdigit((unsigned char)at[1]); opening = ',') {
        char *end;
        unsigned long fibre = strtoul(at + 1, &end, 10);
        RESERVE(room->fibres, room->capacity, hops + 1);
        room->fibres[hops++] = fibre < NO_INDEX ? (uint32_t)fibre : NO_INDEX;
        at = end;
    }
    *route = (struct lp_route){room->fibres, hops};
    return (at[0] == ']' && !at[1]) ||
           fail(error, ERROR_STORAGE, "the route \"%.60s\" is not a list of fibres", text);
}

static bool read_channel(struct reading *reading, sqlite3_stmt *row, int which,
                         struct stored_lightpath *stored, struct error *error)
{
    int first = CHANNELS + which * CHANNEL_COLUMNS;
    struct lp_placement *placement = &stored->placements[which];
    if (sqlite3_column_type(row, first + ROUTE) == SQLITE_NULL)
        return true;
    placement->core = sql_index(row, first + CORE);
    placement->first_slot = sql_index(row, first + FIRST_SLOT);
    stored->slots[which] = sql_index(row, first + SLOTS);
    return parse_route(&reading->rooms[which], sql_text(row, first + ROUTE), &placement->route,
                       error) &&
           profile_find_format(reading->profile, sql_text(row, first + MODULATION),
                               &placement->format, error);
}

static bool read_lightpath(sqlite3_stmt *row, void *context, struct error *error)
{
    struct reading *reading = context;
    struct stored_lightpath stored = {0};
    stored.lightpath = (struct lightpath){
        .id = (uint64_t)sqlite3_column_int64(row, ID),
        .name = (char *)sqlite3_column_text(row, NAME),
        .demand = {sql_index(row, SOURCE), sql_index(row, DESTINATION),
                   sqlite3_column_double(row, GBPS), sqlite3_column_int(row, BIDIRECTIONAL)},
        .algorithm = (char *)sqlite3_column_text(row, ALGORITHM),
        .default_algorithm = sqlite3_column_int(row, DEFAULT_ALGORITHM),
        .created_ms = sqlite3_column_int64(row, CREATED_MS),
        .constraints = (char *)sqlite3_column_text(row, CONSTRAINTS),
        .note = (char *)sqlite3_column_text(row, NOTE),
        .priority = sqlite3_column_int(row, PRIORITY),
        .protect = sqlite3_column_int(row, PROTECT),
        .no_restore = sqlite3_column_int(row, NO_RESTORE),
        .failed = sqlite3_column_int(row, FAILED),
    };
    return (read_channel(reading, row, 0, &stored, error) &&
            read_channel(reading, row, 1, &stored, error) &&
            reading->reader->lightpath(&stored, reading->reader->context, error)) ||
           fail_in(error, "lightpath %" PRIu64, stored.lightpath.id);
}

bool store_read_lightpaths(struct store *store, const struct profile *profile,
                           const struct store_reader *reader, struct error *error)
{
    struct reading reading = {.profile = profile, .reader = reader};
    bool ok =
        sql_query(store, "SELECT * FROM lightpath ORDER BY id", read_lightpath, &reading, error);
    free(reading.rooms[0].fibres);
    free(reading.rooms[1].fibres);
    return ok;
}

static void bind_channel(struct store *store, sqlite3_stmt *row, const struct profile *profile,
                         const struct channel *channel, int which)
{
    int first = CHANNELS + which * CHANNEL_COLUMNS + 1;
    struct text_room *room = &store->routes[which];
    RESERVE(room->text, room->capacity, channel->hops * sizeof "4294967295" + 2);
    char *at = room->text;
    for (uint32_t hop = 0; hop < channel->hops; hop++) {
        *at++ = hop ? ',' : '[';
        at = sql_put_number(at, channel->fibres[hop]);
    }
    *at++ = ']';
    sqlite3_bind_text(row, first + ROUTE, room->text, (int)(at - room->text), SQLITE_STATIC);
    sql_bind_text(row, first + MODULATION, profile->formats[channel->format].name);
    sqlite3_bind_int64(row, first + CORE, channel->core);
    sqlite3_bind_int64(row, first + FIRST_SLOT, channel->first_slot);
    sqlite3_bind_int64(row, first + SLOTS, channel->slots);
}

static bool replace(struct store *store, const struct profile *profile,
                    const struct lightpath *lightpath, struct error *error)
{
    sqlite3_stmt *row = sql_cached(
        store, STATEMENT_WRITE_LIGHTPATH,
        "REPLACE INTO lightpath VALUES (?,?,?,?,?,?,?,?,?, ?,?,?,?,?,?, ?,?,?,?,?, ?,?,?,?,?)",
        error);
    if (!row)
        return false;
    sqlite3_clear_bindings(row);
    sqlite3_bind_int64(row, ID + 1, (int64_t)lightpath->id);
    sql_bind_text(row, NAME + 1, lightpath->name);
    sqlite3_bind_int64(row, SOURCE + 1, lightpath->demand.source);
    sqlite3_bind_int64(row, DESTINATION + 1, lightpath->demand.destination);
    sqlite3_bind_double(row, GBPS + 1, lightpath->demand.gbps);
    sqlite3_bind_int(row, BIDIRECTIONAL + 1, lightpath->demand.bidirectional);
    sql_bind_text(row, ALGORITHM + 1, lightpath->algorithm);
    sqlite3_bind_int(row, DEFAULT_ALGORITHM + 1, lightpath->default_algorithm);
    sqlite3_bind_int64(row, CREATED_MS + 1, lightpath->created_ms);
    sql_bind_text(row, CONSTRAINTS + 1, lightpath->constraints);
    sql_bind_text(row, NOTE + 1, lightpath->note);
    sqlite3_bind_int(row, PRIORITY + 1, lightpath->priority);
    sqlite3_bind_int(row, PROTECT + 1, lightpath->protect);
    sqlite3_bind_int(row, NO_RESTORE + 1, lightpath->no_restore);
    sqlite3_bind_int(row, FAILED + 1, lightpath->failed);
    if (lightpath->channel)
        bind_channel(store, row, profile, lightpath->channel, 0);
    if (lightpath->backup)
        bind_channel(store, row, profile, lightpath->backup, 1);
    return sql_step(store, row, error);
}

bool store_write_lightpath(struct store *store, const struct profile *profile,
                           const struct change *change, struct error *error)
{
    if (change->after)
        return replace(store, profile, change->after, error);
    sqlite3_stmt *statement =
        sql_cached(store, STATEMENT_DELETE_LIGHTPATH, "DELETE FROM lightpath WHERE id = ?", error);
    if (statement)
        sqlite3_bind_int64(statement, 1, (int64_t)change->before->id);
    return sql_step(store, statement, error);
}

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
    ROUTE,
    MODULATION,
    CORE,
    FIRST_SLOT,
    SLOTS,
};

struct reading {
    const struct profile *profile;
    store_visitor *visit;
    void *context;
    uint32_t *fibres;
    size_t capacity;
};

static bool parse_route(struct reading *reading, const char *text, struct lp_route *route,
                        struct error *error)
{
    uint32_t hops = 0;
    const char *at = text;
    for (char opening = '['; *at == opening && isdigit((unsigned char)at[1]); opening = ',') {
        char *end;
        unsigned long fibre = strtoul(at + 1, &end, 10);
        RESERVE(reading->fibres, reading->capacity, hops + 1);
        reading->fibres[hops++] = fibre < NO_INDEX ? (uint32_t)fibre : NO_INDEX;
        at = end;
    }
    *route = (struct lp_route){reading->fibres, hops};
    return (at[0] == ']' && !at[1]) ||
           fail(error, ERROR_STORAGE, "the route \"%.60s\" is not a list of fibres", text);
}

static bool read_lightpath(sqlite3_stmt *row, void *context, struct error *error)
{
    struct reading *reading = context;
    struct stored_lightpath stored = {
        .lightpath =
            {
                .id = (uint64_t)sqlite3_column_int64(row, ID),
                .name = (char *)sqlite3_column_text(row, NAME),
                .demand = {sql_index(row, SOURCE), sql_index(row, DESTINATION),
                           sqlite3_column_double(row, GBPS),
                           sqlite3_column_int(row, BIDIRECTIONAL)},
                .algorithm = (char *)sqlite3_column_text(row, ALGORITHM),
                .default_algorithm = sqlite3_column_int(row, DEFAULT_ALGORITHM),
                .created_ms = sqlite3_column_int64(row, CREATED_MS),
            },
        .placement = {.core = sql_index(row, CORE), .first_slot = sql_index(row, FIRST_SLOT)},
        .slots = sql_index(row, SLOTS),
    };
    return (parse_route(reading, sql_text(row, ROUTE), &stored.placement.route, error) &&
            profile_find_format(reading->profile, sql_text(row, MODULATION),
                                &stored.placement.format, error) &&
            reading->visit(&stored, reading->context, error)) ||
           fail_in(error, "lightpath %" PRIu64, stored.lightpath.id);
}

static bool read_counters(sqlite3_stmt *row, void *counters, struct error *error)
{
    (void)error;
    *(struct store_counters *)counters = (struct store_counters){
        (uint64_t)sqlite3_column_int64(row, 0), (uint64_t)sqlite3_column_int64(row, 1)};
    return true;
}

bool store_read_lightpaths(struct store *store, const struct profile *profile,
                           struct store_counters *counters, store_visitor *visit, void *context,
                           struct error *error)
{
    struct reading reading = {.profile = profile, .visit = visit, .context = context};
    *counters = (struct store_counters){0};
    bool ok =
        sql_query(store, "SELECT last_lightpath, last_event FROM counter", read_counters, counters,
                  error) &&
        sql_query(store, "SELECT * FROM lightpath ORDER BY id", read_lightpath, &reading, error);
    free(reading.fibres);
    return ok;
}

/* Writes a JSON array, backwards, since that is the order in which digits come. */
static const char *format_route(struct store *store, const struct channel *channel)
{
    RESERVE(store->route, store->route_capacity, channel->hops * sizeof "4294967295" + 2);
    char *at = store->route + store->route_capacity;
    *--at = '\0';
    *--at = ']';
    for (uint32_t hop = channel->hops; hop--;) {
        uint32_t rest = channel->fibres[hop];
        do
            *--at = (char)('0' + rest % 10);
        while (rest /= 10);
        *--at = hop ? ',' : '[';
    }
    return at;
}

static bool insert(struct store *store, const struct profile *profile,
                   const struct lightpath *lightpath, struct error *error)
{
    sqlite3_stmt *row =
        sql_cached(store, STATEMENT_INSERT_LIGHTPATH,
                   "INSERT INTO lightpath VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)", error);
    if (!row)
        return false;
    const struct channel *channel = lightpath->channel;
    sqlite3_bind_int64(row, ID + 1, (int64_t)lightpath->id);
    sql_bind_text(row, NAME + 1, lightpath->name);
    sqlite3_bind_int64(row, SOURCE + 1, lightpath->demand.source);
    sqlite3_bind_int64(row, DESTINATION + 1, lightpath->demand.destination);
    sqlite3_bind_double(row, GBPS + 1, lightpath->demand.gbps);
    sqlite3_bind_int(row, BIDIRECTIONAL + 1, lightpath->demand.bidirectional);
    sql_bind_text(row, ALGORITHM + 1, lightpath->algorithm);
    sqlite3_bind_int(row, DEFAULT_ALGORITHM + 1, lightpath->default_algorithm);
    sqlite3_bind_int64(row, CREATED_MS + 1, lightpath->created_ms);
    sql_bind_text(row, ROUTE + 1, format_route(store, channel));
    sql_bind_text(row, MODULATION + 1, profile->formats[channel->format].name);
    sqlite3_bind_int64(row, CORE + 1, channel->core);
    sqlite3_bind_int64(row, FIRST_SLOT + 1, channel->first_slot);
    sqlite3_bind_int64(row, SLOTS + 1, channel->slots);
    return sql_step(store, row, error);
}

static bool erase(struct store *store, const struct lightpath *lightpath, struct error *error)
{
    sqlite3_stmt *statement =
        sql_cached(store, STATEMENT_DELETE_LIGHTPATH, "DELETE FROM lightpath WHERE id = ?", error);
    if (statement)
        sqlite3_bind_int64(statement, 1, (int64_t)lightpath->id);
    return sql_step(store, statement, error);
}

static bool write_counters(struct store *store, const struct store_counters *counters,
                           struct error *error)
{
    sqlite3_stmt *statement = sql_cached(store, STATEMENT_UPDATE_COUNTERS,
                                         "REPLACE INTO counter VALUES (1, ?, ?)", error);
    if (statement) {
        sqlite3_bind_int64(statement, 1, (int64_t)counters->last_lightpath);
        sqlite3_bind_int64(statement, 2, (int64_t)counters->last_event);
    }
    return sql_step(store, statement, error);
}

bool store_commit(struct store *store, const struct profile *profile, const struct change *changes,
                  size_t count, const struct store_counters *counters, struct error *error)
{
    bool ok = sql_begin(store, error);
    for (size_t i = 0; ok && i < count; i++) {
        const struct lightpath *lightpath = changes[i].lightpath;
        ok = changes[i].kind == CHANGE_CREATED ? insert(store, profile, lightpath, error)
                                               : erase(store, lightpath, error);
    }
    return sql_end(store, ok && write_counters(store, counters, error), error);
}

/* Reading the whole state at the start, and committing changes to it. */
#include "sql.h"

#include <stdio.h>

static bool load_identity(sqlite3_stmt *row, void *control, struct error *error)
{
    struct resumption resumption = {
        .sequence = (uint64_t)sqlite3_column_int64(row, 1),
        .last_id = (uint64_t)sqlite3_column_int64(row, 2),
        .network_digest = (uint64_t)sqlite3_column_int64(row, 3),
    };
    if (!uuid_parse(sql_text(row, 0), &resumption.uuid) ||
        sqlite3_column_type(row, 1) == SQLITE_NULL)
        return fail(error, ERROR_STORAGE, "its uuid or its log is missing");
    control_resume(control, &resumption);
    return true;
}

static bool load_fault(sqlite3_stmt *row, void *control, struct error *error)
{
    unsigned kind;
    return text_choose(sql_text(row, 0), "the kind of a fault", fault_kind_names, &kind, error) &&
           control_load(control, &(struct change){CHANGE_DOWN, sql_text(row, 1), .fault = kind},
                        error);
}

static bool load_reservation(sqlite3_stmt *row, void *control, struct error *error)
{
    struct reservation stored = {sql_index(row, 0), sql_index(row, 1), sql_index(row, 2),
                                 sql_index(row, 3), (const char *)sqlite3_column_text(row, 4)};
    return control_load(control, &(struct change){CHANGE_RESERVED, .reservation = &stored},
                        error) ||
           fail_in(error, "a reservation");
}

bool store_load(struct store *store, struct control *control, struct error *error)
{
    bool ok = sql_query(store,
                        "SELECT uuid, last_event, last_lightpath, network_digest FROM controller "
                        "LEFT JOIN log ON last_event = (SELECT max(last_event) FROM log)",
                        load_identity, control, error) &&
              sql_query(store, "SELECT kind, name FROM fault", load_fault, control, error) &&
              sql_query(store,
                        "SELECT link, coalesce(core, -1), first_slot, slots, note FROM reservation "
                        "ORDER BY rowid",
                        load_reservation, control, error) &&
              store_load_lightpaths(store, control, error) &&
              store_read_membership(store, &(struct membership){0}, error);
    if (!ok)
        error->code = ERROR_STORAGE;
    return ok;
}

static bool delete_link(struct store *store, uint32_t link, struct error *error)
{
    return sql_do(store, error, "DELETE FROM section WHERE fibre IN (2 * ?1, 2 * ?1 + 1)", "i",
                  link) &&
           sql_do(store, error, "DELETE FROM fibre WHERE id IN (2 * ?1, 2 * ?1 + 1)", "i", link) &&
           sql_do(store, error, "DELETE FROM risk_group WHERE link = ?", "i", link) &&
           sql_do(store, error, "DELETE FROM link WHERE id = ?", "i", link);
}

bool store_write_change(struct store *store, const struct profile *profile,
                        const struct change *change, struct error *error)
{
    const struct reservation *range = change->reservation;
    switch (change->kind) {
    case CHANGE_DOWN:
        return sql_do(store, error, "INSERT INTO fault VALUES (?, ?)", "tt",
                      fault_kind_names[change->fault], change->subject);
    case CHANGE_UP:
        return sql_do(store, error, "DELETE FROM fault WHERE kind = ? AND name = ?", "tt",
                      fault_kind_names[change->fault], change->subject);
    case CHANGE_NODE_ADDED:
        return store_write_node(store, change->index, change->node, error);
    case CHANGE_NODE_REMOVED:
        return sql_do(store, error, "DELETE FROM node WHERE id = ?", "i", change->index);
    case CHANGE_LINK_ADDED:
        return store_write_link(store, change->index, change->link, error);
    case CHANGE_LINK_REMOVED:
        return delete_link(store, change->index, error);
    case CHANGE_RESERVED:
        return sql_do(store, error, "INSERT INTO reservation VALUES (?, ?, ?, ?, ?)", "iiiit",
                      range->link, range->core, range->first_slot, range->slots, range->note);
    case CHANGE_UNRESERVED:
        return sql_do(store, error,
                      "DELETE FROM reservation WHERE link = ? AND core IS ? AND first_slot = ?",
                      "iii", range->link, range->core, range->first_slot);
    case CHANGE_RECONFIGURED:
        return store_replace_system(store, change->system, error);
    case CHANGE_PENDING:
    case CHANGE_INSTALLED:
    case CHANGE_NOT_INSTALLED:
        return true; /* only the log has them */
    default:
        return store_write_lightpath(store, profile, change, error);
    }
}

/* What a standby loses with the power, it gets from the cluster again. */
static bool choose_sync(struct store *store, enum store_origin origin, struct error *error)
{
    bool skips = origin == STORE_FROM_LEADER;
    if (skips != store->skips_sync &&
        !sql_run(store, skips ? "PRAGMA synchronous = NORMAL" : "PRAGMA synchronous = FULL", error))
        return false;
    store->skips_sync = skips;
    return true;
}

bool store_commit(struct store *store, struct store_transaction *transaction, struct error *error)
{
    bool leaves_cluster = store->is_member && transaction->origin == STORE_ALONE;
    bool ok = store_check_wal(store, error) && choose_sync(store, transaction->origin, error) &&
              sql_begin(store, error) &&
              (!leaves_cluster || sql_run(store, "DELETE FROM membership", error));
    for (size_t i = 0; ok && i < transaction->count; i++)
        ok = store_write_change(store, transaction->profiles[i], &transaction->changes[i], error);
    ok = ok && store_write_log(store, transaction, error);
    bool committed = sql_end(store, ok, error);
    transaction->held_wal_bytes = store->held_wal_bytes;
    store->is_member &= !(committed && leaves_cluster);
    if (committed)
        return true;
    /* If only the sync failed, the whole transaction is in the log, and a start after a crash would
     * find it. Any other write takes its place there. */
    if (ok) {
        char stamp[48];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %u", store_schema_version());
        sql_run(store, stamp, &(struct error){0});
    }
    return false;
}

struct copying {
    struct store *store;
    const struct profile *profile;
};

static bool write_part(void *context, const struct change *change, struct error *error)
{
    const struct copying *copying = context;
    return store_write_change(copying->store, copying->profile, change, error);
}

/* A row without events carries the counters. */
static bool write_counters(struct store *store, const struct control *control, struct error *error)
{
    sqlite3_stmt *row = sql_prepare(store, "REPLACE INTO log VALUES (?, ?, 0, '[]')", error);
    if (!row)
        return false;
    sqlite3_bind_int64(row, 1, (int64_t)control_sequence(control));
    sqlite3_bind_int64(row, 2, (int64_t)control_status(control).last_id);
    bool ok = sql_step(store, row, error);
    sqlite3_finalize(row);
    return ok;
}

bool store_replace_state(struct store *store, const struct control *control,
                         const struct membership *membership, struct error *error)
{
    struct copying copying = {store, engine_profile(control_engine(control))};
    bool ok = sql_begin(store, error) &&
              sql_run(store, "DELETE FROM lightpath; DELETE FROM reservation; DELETE FROM fault",
                      error) &&
              control_each_part(control, write_part, &copying, error) &&
              write_counters(store, control, error) &&
              store_write_membership(store, membership, error);
    return sql_end(store, ok, error);
}

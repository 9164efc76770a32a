/* The database as a copy of a cluster's state. */
#include "sql.h"

#include <stdio.h>

static bool read_row(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)error;
    struct membership *membership = context;
    snprintf(membership->cluster, sizeof membership->cluster, "%s", sql_text(row, 0));
    snprintf(membership->id, sizeof membership->id, "%s", sql_text(row, 1));
    return true;
}

bool store_read_membership(struct store *store, struct membership *membership, struct error *error)
{
    *membership = (struct membership){0};
    bool ok =
        sql_query(store, "SELECT cluster, cluster_id FROM membership", read_row, membership, error);
    store->is_member = *membership->id;
    return ok;
}

bool store_write_membership(struct store *store, const struct membership *membership,
                            struct error *error)
{
    store->is_member = true;
    return sql_do(store, error, "REPLACE INTO membership VALUES (1, ?, ?)", "tt",
                  membership->cluster, membership->id);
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

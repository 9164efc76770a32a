/* Which cluster the database belongs to. */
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

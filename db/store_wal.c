/* The write-ahead log. SQLite can empty it only while no other program reads an older state, and
 * otherwise lets it grow without a word. */
#include "sql.h"

#include <inttypes.h>

enum {
    CHECKPOINT_FRAMES = 1000, /* as SQLite has it */
    FRAME_BYTES = 4096 + 24,
};

/* Copies the log into the database as far as the readers allow. It never waits for them. */
static void checkpoint(struct store *store)
{
    int frames = 0, copied = 0;
    sqlite3_wal_checkpoint_v2(store->db, NULL, SQLITE_CHECKPOINT_PASSIVE, &frames, &copied);
    store->held_wal_bytes = copied < frames ? (uint64_t)frames * FRAME_BYTES : 0;
}

static int after_commit(void *context, sqlite3 *db, const char *name, int frames)
{
    (void)db;
    (void)name;
    struct store *store = context;
    store->held_wal_bytes = 0;
    if (frames >= CHECKPOINT_FRAMES)
        checkpoint(store);
    return SQLITE_OK;
}

void store_limit_wal(struct store *store, uint64_t most_bytes)
{
    store->most_wal_bytes = most_bytes;
    sqlite3_wal_hook(store->db, after_commit, store);
}

bool store_check_wal(struct store *store, struct error *error)
{
    if (store->held_wal_bytes > store->most_wal_bytes)
        checkpoint(store);
    return store->held_wal_bytes <= store->most_wal_bytes ||
           fail(error, ERROR_STORAGE,
                "%s-wal has passed the limit of %" PRIu64 " MiB, because another program keeps a "
                "read transaction open; end that, or the program",
                store->path, store->most_wal_bytes >> 20);
}

#include <stdlib.h>

#include "fixtures.h"
#include "sql.h"

TEST(a_network_comes_back_whole)
{
    for (uint64_t seed = 0; seed < 5; seed++) {
        struct error error;
        struct random random = {seed};
        struct network *network = fixture_random_network(&random, 100);
        CHECK_WORKS(network_add_risk_group(network, 1, "it's a duct", &error));
        CHECK_WORKS(network_locate_node(network, 2, -33.9, 151.2, &error));
        char name[] = {(char)('a' + seed), '\0'};
        struct store *store = store_open(fixture_path(name), STORE_OWN, &error);
        CHECK_WORKS(store && store_write_system(store, network, "{}", &error));
        store_close(store);

        store = store_open(fixture_path(name), STORE_INSPECT, &error);
        struct system system;
        CHECK_WORKS(store && store_read_system(store, &system, &error));
        struct network *loaded = system.network;
        char *profile = system.profile_document;
        CHECK(system.network_digest == network_digest(loaded));
        CHECK_WORKS(network_same(network, loaded, &error));
        CHECK(!loaded->nodes[1].located && loaded->nodes[2].longitude == 151.2);
        CHECK_TEXT(profile, "{}");
        free(profile);
        network_destroy(loaded);
        network_destroy(network);
        store_close(store);
    }
}

static int64_t number(struct store *store, const char *sql)
{
    struct error error;
    int64_t value;
    CHECK_WORKS(sql_number(store, sql, &value, &error));
    return value;
}

TEST(migrations_run_once_and_all_or_nothing)
{
    struct error error;
    struct store *store = store_open(fixture_path("migrated"), STORE_OWN, &error);
    CHECK_WORKS(store);
    unsigned version = store_schema_version();
    const char **steps = xcalloc(version + 3, sizeof *steps);
    memcpy(steps, store_migrations, version * sizeof *steps);
    steps[version] = "CREATE TABLE added (x); INSERT INTO added VALUES (1)";

    steps[version + 1] = "UPDATE missing SET x = 0";
    CHECK_FAILS(sql_migrate(store, steps, &error), "no such table: missing");
    CHECK_EQUAL(number(store, "PRAGMA user_version"), version);
    CHECK_EQUAL(number(store, "SELECT count(*) FROM sqlite_schema WHERE name = 'added'"), 0);

    steps[version + 1] = "UPDATE added SET x = x + 1";
    CHECK_WORKS(sql_migrate(store, steps, &error) && sql_migrate(store, steps, &error));
    CHECK_EQUAL(number(store, "PRAGMA user_version"), version + 2);
    CHECK_EQUAL(number(store, "SELECT sum(x) FROM added"), 2);
    free(steps);
    store_close(store);
}

TEST(commits_are_synced)
{
    struct error error;
    struct store *store = store_open(fixture_path("synced"), STORE_OWN, &error);
    CHECK_WORKS(store);
    CHECK_EQUAL(number(store, "SELECT synchronous FROM pragma_synchronous"), 2); /* FULL */
    CHECK_EQUAL(number(store, "SELECT journal_mode = 'wal' FROM pragma_journal_mode"), 1);
    store_close(store);
}

static bool commit_note(struct store *store, uint64_t number, struct error *error)
{
    static char detail[100000];
    memset(detail, 'x', sizeof detail - 1);
    struct change change = {number % 2 ? CHANGE_DOWN : CHANGE_UP, "a", detail, .fault = FAULT_NODE};
    struct store_transaction transaction = {.changes = &change,
                                            .profiles = (const struct profile *[]){NULL},
                                            .count = 1,
                                            .last_event = number};
    store_describe(&transaction, NULL);
    bool committed = store_commit(store, &transaction, error);
    free(transaction.log.data);
    return committed;
}

TEST(a_held_log_stops_at_its_limit_and_recovers)
{
    struct error error;
    struct store *store = store_open(fixture_path("held"), STORE_OWN, &error);
    CHECK_WORKS(store);
    store_limit_wal(store, 8 << 20);
    uint64_t number = 1;
    for (; number <= 200; number++) /* 20 MB, with nobody reading */
        CHECK_WORKS(commit_note(store, number, &error));

    sqlite3 *reader;
    CHECK(sqlite3_open(fixture_path("held"), &reader) == SQLITE_OK);
    CHECK(sqlite3_exec(reader, "BEGIN; SELECT * FROM fault", NULL, NULL, NULL) == SQLITE_OK);
    while (number < 400 && commit_note(store, number, &error))
        number++;
    CHECK(number > 230 && number < 290);
    CHECK_HAS(error.message, "limit of 8 MiB, because another program");
    sqlite3_close(reader);
    CHECK_WORKS(commit_note(store, number, &error));
    store_close(store);
}

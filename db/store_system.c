/* The network and the profile in the database. */
#include "sql.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "alloc.h"

static char *text_or_null(sqlite3_stmt *row, int column)
{
    return (char *)sqlite3_column_text(row, column);
}

static struct optional read_optional(sqlite3_stmt *row, int column)
{
    bool given = sqlite3_column_type(row, column) != SQLITE_NULL;
    return (struct optional){given, given ? sql_index(row, column) : 0};
}

static bool read_controller(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)error;
    struct system *system = context;
    *system = (struct system){network_create(sql_text(row, 0), sql_text(row, 1)),
                              xstrdup(sql_text(row, 2)),
                              .network_digest = (uint64_t)sqlite3_column_int64(row, 3)};
    system->network->equipment = xstrdup(text_or_null(row, 4));
    return true;
}

static bool read_node(sqlite3_stmt *row, void *network, struct error *error)
{
    struct node node = {
        .name = sql_text(row, 1),
        .located = sqlite3_column_type(row, 2) != SQLITE_NULL,
        .latitude = sqlite3_column_double(row, 2),
        .longitude = sqlite3_column_double(row, 3),
        .transceivers = read_optional(row, 4),
        .regenerators = read_optional(row, 5),
        .roadm = text_or_null(row, 6),
    };
    return network_put_node(network, sql_index(row, 0), &node, error);
}

static bool read_section(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)error;
    struct fibre *fibre = context;
    fibre->sections =
        must(reallocarray(fibre->sections, fibre->section_count + 1, sizeof *fibre->sections));
    struct section *section = &fibre->sections[fibre->section_count++];
    section->length_m = sql_index(row, 2);
    for (int i = 0; i < SPAN_VALUES; i++)
        section->params.values[i] = sql_real(row, 3 + i);
    return true;
}

struct topology {
    struct store *store;
    struct network *network;
    sqlite3_stmt *sections; /* of one fibre */
};

static bool read_link(sqlite3_stmt *row, void *context, struct error *error)
{
    const struct topology *topology = context;
    struct network *network = topology->network;
    struct link link = {
        .name = sql_text(row, 1),
        .ends = {sql_index(row, 2), sql_index(row, 3)},
        .one_way = sqlite3_column_int(row, 4),
        .bands = text_or_null(row, 5),
    };
    uint32_t index = sql_index(row, 0);
    bool ok = true;
    for (int back = 0, first = 6; ok && back < 2; back++, first += 4) {
        link.fibres[back] = (struct fibre){sql_index(row, first), sql_index(row, first + 1),
                                           .cores = sql_index(row, first + 2),
                                           .elements = text_or_null(row, first + 3)};
        sqlite3_bind_int64(topology->sections, 1, 2 * (int64_t)index + back);
        ok = sql_rows(topology->store, topology->sections, read_section, &link.fibres[back], error);
    }
    ok = ok && network_put_link(network, index, &link, error);
    free(link.fibres[0].sections);
    free(link.fibres[1].sections);
    return ok;
}

static bool read_risk_group(sqlite3_stmt *row, void *context, struct error *error)
{
    struct network *network = context;
    uint32_t link = sql_index(row, 0);
    if (!network_has_link(network, link))
        return fail(error, ERROR_STORAGE, "link %u is missing", link);
    return network_add_risk_group(network, link, sql_text(row, 1), error);
}

static bool read_topology(struct store *store, struct network *network, struct error *error)
{
    struct topology topology = {
        store, network,
        sql_prepare(store, "SELECT * FROM section WHERE fibre = ? ORDER BY number", error)};
    bool ok = topology.sections &&
              sql_query(store,
                        "SELECT id, name, latitude, longitude, transceivers, regenerators, roadm "
                        "FROM node ORDER BY id",
                        read_node, network, error) &&
              sql_query(store,
                        "SELECT link.id, name, f.from_node, f.to_node, r.id IS NULL, bands,"
                        "       f.length_m, f.slots, f.cores, f.elements,"
                        "       r.length_m, r.slots, r.cores, r.elements "
                        "FROM link JOIN fibre f ON f.id = 2 * link.id "
                        "LEFT JOIN fibre r ON r.id = 2 * link.id + 1 ORDER BY link.id",
                        read_link, &topology, error) &&
              sql_query(store, "SELECT link, name FROM risk_group ORDER BY rowid", read_risk_group,
                        network, error);
    sqlite3_finalize(topology.sections);
    return ok;
}

bool store_read_system(struct store *store, struct system *system, struct error *error)
{
    *system = (struct system){0};
    if (sql_query(store,
                  "SELECT network_name, network_description, profile, network_digest, equipment "
                  "FROM controller",
                  read_controller, system, error) &&
        (!system->network || read_topology(store, system->network, error)))
        return true;
    network_destroy(system->network);
    free(system->profile_document);
    *system = (struct system){0};
    return false;
}

/* Returns a kept statement with `index` as its first parameter, and the others NULL. */
static sqlite3_stmt *start_row(struct store *store, enum statement slot, const char *sql,
                               uint32_t index, struct error *error)
{
    sqlite3_stmt *insert = sql_cached(store, slot, sql, error);
    if (insert) {
        sqlite3_clear_bindings(insert);
        sqlite3_bind_int64(insert, 1, index);
    }
    return insert;
}

bool store_write_node(struct store *store, uint32_t index, const struct node *node,
                      struct error *error)
{
    sqlite3_stmt *insert = start_row(store, STATEMENT_WRITE_NODE,
                                     "INSERT INTO node VALUES (?, ?, ?, ?, ?, ?, ?)", index, error);
    if (!insert)
        return false;
    sql_bind_text(insert, 2, node->name);
    if (node->located) {
        sqlite3_bind_double(insert, 3, node->latitude);
        sqlite3_bind_double(insert, 4, node->longitude);
    }
    sql_bind_text(insert, 5, node->roadm);
    if (node->transceivers.given)
        sqlite3_bind_int64(insert, 6, node->transceivers.value);
    if (node->regenerators.given)
        sqlite3_bind_int64(insert, 7, node->regenerators.value);
    return sql_step(store, insert, error);
}

static bool write_section(struct store *store, uint32_t fibre, uint32_t number,
                          const struct section *section, struct error *error)
{
    sqlite3_stmt *insert =
        start_row(store, STATEMENT_WRITE_SECTION,
                  "INSERT INTO section VALUES (?,?,?,?,?,?,?,?,?,?,?)", fibre, error);
    if (!insert)
        return false;
    sqlite3_bind_int64(insert, 2, number);
    sqlite3_bind_int64(insert, 3, section->length_m);
    for (int i = 0; i < SPAN_VALUES; i++) /* SQLite stores NaN as NULL */
        sqlite3_bind_double(insert, 4 + i, section->params.values[i]);
    return sql_step(store, insert, error);
}

static bool write_fibre(struct store *store, uint32_t index, const struct link *link,
                        struct error *error)
{
    const struct fibre *fibre = &link->fibres[index % 2];
    sqlite3_stmt *insert = start_row(
        store, STATEMENT_WRITE_FIBRE,
        "INSERT INTO fibre VALUES (?1, ?1 / 2, ?2, ?3, ?4, nullif(?5, 0), nullif(?6, 0), ?7)",
        index, error);
    if (!insert)
        return false;
    sqlite3_bind_int64(insert, 2, link->ends[index % 2]);
    sqlite3_bind_int64(insert, 3, link->ends[1 - index % 2]);
    sqlite3_bind_int64(insert, 4, fibre->length_m);
    sqlite3_bind_int64(insert, 5, fibre->slots);
    sqlite3_bind_int64(insert, 6, fibre->cores);
    sql_bind_text(insert, 7, fibre->elements);
    bool ok = sql_step(store, insert, error);
    for (uint32_t number = 0; ok && number < fibre->section_count; number++)
        ok = write_section(store, index, number, &fibre->sections[number], error);
    return ok;
}

bool store_write_link(struct store *store, uint32_t index, const struct link *link,
                      struct error *error)
{
    bool ok = sql_do(store, error, "INSERT INTO link VALUES (?, ?, ?)", "itt", index, link->name,
                     link->bands) &&
              write_fibre(store, 2 * index, link, error) &&
              (link->one_way || write_fibre(store, 2 * index + 1, link, error));
    for (size_t i = 0; ok && i < link->risk_group_count; i++)
        ok = sql_do(store, error, "INSERT INTO risk_group VALUES (?, ?)", "it", index,
                    link->risk_groups[i]);
    return ok;
}

/* Without a `uuid` it gets a random one. */
static bool write_system(struct store *store, const struct system *system, const char *uuid,
                         struct error *error)
{
    const struct network *network = system->network;
    char digest[24];
    snprintf(digest, sizeof digest, "%" PRId64, (int64_t)system->network_digest);
    bool ok = sql_do(store, error,
                     "REPLACE INTO controller "
                     "VALUES (1, coalesce(?, lower(hex(randomblob(16)))), ?, ?, ?, ?, ?)",
                     "tttttt", uuid, network->name, network->description, digest,
                     system->profile_document, network->equipment);
    for (uint32_t i = 0; ok && i < network->node_count; i++)
        ok = network->nodes[i].removed || store_write_node(store, i, &network->nodes[i], error);
    for (uint32_t i = 0; ok && i < network->link_count; i++)
        ok = network->links[i].removed || store_write_link(store, i, &network->links[i], error);
    return ok;
}

bool store_write_system(struct store *store, const struct network *network,
                        const char *profile_document, struct error *error)
{
    const struct system system = {(struct network *)network, (char *)profile_document,
                                  .network_digest = network_digest(network)};
    bool ok = sql_begin(store, error) && write_system(store, &system, NULL, error) &&
              sql_run(store, "INSERT INTO log VALUES (0, 0, 0, '[]')", error);
    return sql_end(store, ok, error);
}

/* What stays keeps its index, so no lightpath or reservation need be written again. */
bool store_replace_system(struct store *store, const struct system *system, struct error *error)
{
    return sql_run(store,
                   "DELETE FROM section; DELETE FROM fibre; DELETE FROM risk_group;"
                   "DELETE FROM link; DELETE FROM node",
                   error) &&
           write_system(store, system, uuid_format(&system->uuid).text, error);
}

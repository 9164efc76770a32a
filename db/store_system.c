/* The network and the profile in the database. */
#include "sql.h"

#include <stdlib.h>

#include "alloc.h"

struct system {
    struct network *network;
    char *profile_document;
};

static bool read_controller(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)error;
    *(struct system *)context = (struct system){network_create(sql_text(row, 0), sql_text(row, 1)),
                                                xstrdup(sql_text(row, 2))};
    return true;
}

static bool check_id(sqlite3_stmt *row, uint32_t expected, const char *kind, struct error *error)
{
    return sql_index(row, 0) == expected ||
           fail(error, ERROR_STORAGE, "%s %u is missing", kind, expected);
}

static bool read_node(sqlite3_stmt *row, void *context, struct error *error)
{
    struct network *network = context;
    uint32_t node = network->node_count;
    return check_id(row, node, "node", error) &&
           network_add_node(network, sql_text(row, 1), error) &&
           (sqlite3_column_type(row, 2) == SQLITE_NULL ||
            network_locate_node(network, node, sqlite3_column_double(row, 2),
                                sqlite3_column_double(row, 3), error));
}

static bool read_section(sqlite3_stmt *row, void *context, struct error *error)
{
    (void)error;
    struct fibre *fibre = context;
    fibre->sections =
        must(reallocarray(fibre->sections, fibre->section_count + 1, sizeof *fibre->sections));
    struct section *section = &fibre->sections[fibre->section_count++];
    section->length_m = sql_index(row, 2);
    for (int i = 0; i < PLANT_VALUES; i++)
        section->plant.values[i] = sql_real(row, 3 + i);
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
    };
    bool ok = check_id(row, network->link_count, "link", error);
    for (int back = 0, first = 5; ok && back < 2; back++, first += 3) {
        link.fibres[back] = (struct fibre){sql_index(row, first), sql_index(row, first + 1),
                                           .cores = sql_index(row, first + 2)};
        sqlite3_bind_int64(topology->sections, 1, 2 * (int64_t)network->link_count + back);
        ok = sql_rows(topology->store, topology->sections, read_section, &link.fibres[back], error);
    }
    ok = ok && network_add_link(network, &link, error);
    free(link.fibres[0].sections);
    free(link.fibres[1].sections);
    return ok;
}

static bool read_risk_group(sqlite3_stmt *row, void *context, struct error *error)
{
    struct network *network = context;
    uint32_t link = sql_index(row, 0);
    if (link >= network->link_count)
        return fail(error, ERROR_STORAGE, "link %u is missing", link);
    return network_add_risk_group(network, link, sql_text(row, 1), error);
}

static bool read_topology(struct store *store, struct network *network, struct error *error)
{
    struct topology topology = {
        store, network,
        sql_prepare(store, "SELECT * FROM section WHERE fibre = ? ORDER BY number", error)};
    bool ok = topology.sections &&
              sql_query(store, "SELECT id, name, latitude, longitude FROM node ORDER BY id",
                        read_node, network, error) &&
              sql_query(store,
                        "SELECT link.id, name, f.from_node, f.to_node, r.id IS NULL,"
                        "       f.length_m, f.slots, f.cores, r.length_m, r.slots, r.cores "
                        "FROM link JOIN fibre f ON f.id = 2 * link.id "
                        "LEFT JOIN fibre r ON r.id = 2 * link.id + 1 ORDER BY link.id",
                        read_link, &topology, error) &&
              sql_query(store, "SELECT link, name FROM risk_group ORDER BY rowid", read_risk_group,
                        network, error);
    sqlite3_finalize(topology.sections);
    return ok;
}

bool store_read_system(struct store *store, struct network **network, char **profile_document,
                       struct error *error)
{
    struct system system = {0};
    bool ok = sql_query(store, "SELECT network_name, network_description, profile FROM controller",
                        read_controller, &system, error) &&
              (!system.network || read_topology(store, system.network, error));
    if (!ok) {
        network_destroy(system.network);
        free(system.profile_document);
        system = (struct system){0};
    }
    *network = system.network;
    *profile_document = system.profile_document;
    return ok;
}

static bool write_controller(struct store *store, const struct network *network,
                             const char *profile_document, struct error *error)
{
    sqlite3_stmt *insert = sql_prepare(
        store, "INSERT INTO controller VALUES (1, lower(hex(randomblob(16))), ?, ?, ?)", error);
    if (!insert)
        return false;
    sql_bind_text(insert, 1, network->name);
    sql_bind_text(insert, 2, network->description);
    sql_bind_text(insert, 3, profile_document);
    bool ok = sql_step(store, insert, error);
    sqlite3_finalize(insert);
    return ok && sql_run(store, "INSERT INTO counter VALUES (1, 0, 0)", error);
}

static bool write_node(struct store *store, sqlite3_stmt *insert, const struct network *network,
                       uint32_t index, struct error *error)
{
    const struct node *node = &network->nodes[index];
    sql_bind_text(insert, 2, node->name);
    if (node->located) {
        sqlite3_bind_double(insert, 3, node->latitude);
        sqlite3_bind_double(insert, 4, node->longitude);
    }
    return sql_step(store, insert, error);
}

static bool write_link(struct store *store, sqlite3_stmt *insert, const struct network *network,
                       uint32_t index, struct error *error)
{
    sql_bind_text(insert, 2, network->links[index].name);
    return sql_step(store, insert, error);
}

static bool write_fibre(struct store *store, sqlite3_stmt *insert, const struct network *network,
                        uint32_t index, struct error *error)
{
    const struct link *link = &network->links[lp_link_of(index)];
    const struct fibre *fibre = network_fibre(network, index);
    sqlite3_bind_int64(insert, 2, link->ends[index % 2]);
    sqlite3_bind_int64(insert, 3, link->ends[1 - index % 2]);
    sqlite3_bind_int64(insert, 4, fibre->length_m);
    sqlite3_bind_int64(insert, 5, fibre->slots);
    sqlite3_bind_int64(insert, 6, fibre->cores);
    return !network_has_fibre(network, index) || sql_step(store, insert, error);
}

static bool write_sections(struct store *store, sqlite3_stmt *insert, const struct network *network,
                           uint32_t index, struct error *error)
{
    const struct fibre *fibre = network_fibre(network, index);
    for (uint32_t number = 0; network_has_fibre(network, index) && number < fibre->section_count;
         number++) {
        sqlite3_bind_int64(insert, 2, number);
        sqlite3_bind_int64(insert, 3, fibre->sections[number].length_m);
        for (int i = 0; i < PLANT_VALUES; i++) /* SQLite stores NaN as NULL */
            sqlite3_bind_double(insert, 4 + i, fibre->sections[number].plant.values[i]);
        if (!sql_step(store, insert, error))
            return false;
    }
    return true;
}

static bool write_risk_groups(struct store *store, sqlite3_stmt *insert,
                              const struct network *network, uint32_t index, struct error *error)
{
    const struct link *link = &network->links[index];
    for (size_t i = 0; i < link->risk_group_count; i++) {
        sql_bind_text(insert, 2, link->risk_groups[i]);
        if (!sql_step(store, insert, error))
            return false;
    }
    return true;
}

/* Calls `write` for each index below `count`, with that index as the first parameter of `sql`. */
static bool write_each(struct store *store, const struct network *network, uint32_t count,
                       const char *sql,
                       bool (*write)(struct store *, sqlite3_stmt *, const struct network *,
                                     uint32_t, struct error *),
                       struct error *error)
{
    sqlite3_stmt *insert = sql_prepare(store, sql, error);
    bool ok = insert != NULL;
    for (uint32_t i = 0; ok && i < count; i++) {
        sqlite3_clear_bindings(insert);
        sqlite3_bind_int64(insert, 1, i);
        ok = write(store, insert, network, i, error);
    }
    sqlite3_finalize(insert);
    return ok;
}

bool store_write_system(struct store *store, const struct network *network,
                        const char *profile_document, struct error *error)
{
    uint32_t links = network->link_count;
    bool ok =
        sql_begin(store, error) && write_controller(store, network, profile_document, error) &&
        write_each(store, network, network->node_count, "INSERT INTO node VALUES (?, ?, ?, ?)",
                   write_node, error) &&
        write_each(store, network, links, "INSERT INTO link VALUES (?, ?)", write_link, error) &&
        write_each(store, network, 2 * links,
                   "INSERT INTO fibre VALUES (?1, ?1 / 2, ?2, ?3, ?4, nullif(?5, 0), "
                   "nullif(?6, 0))",
                   write_fibre, error) &&
        write_each(store, network, 2 * links, "INSERT INTO section VALUES (?,?,?,?,?,?,?,?,?,?,?)",
                   write_sections, error) &&
        write_each(store, network, links, "INSERT INTO risk_group VALUES (?, ?)", write_risk_groups,
                   error);
    return sql_end(store, ok, error);
}

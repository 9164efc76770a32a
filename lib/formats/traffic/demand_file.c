#include "demand_file.h"

#include <stdlib.h>

#include "alloc.h"
#include "csv_table.h"
#include "network_readers.h"
#include "text.h"

enum {
    SOURCE,
    DESTINATION,
    GBPS,
    BIDIRECTIONAL
};

static const struct csv_column columns[] = {
    [SOURCE] = {"source", CSV_SOURCE_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [DESTINATION] = {"destination", CSV_DESTINATION_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [GBPS] = {"gbps", CSV_RATE_SYNONYMS " weight value share load erlang", QUANTITY_GBPS,
              CSV_REQUIRED},
    [BIDIRECTIONAL] = {"bidirectional", "bidir duplex", QUANTITY_NONE, CSV_OPTIONAL},
    {0},
};

struct reader {
    struct demand_list *list;
    const struct network *network;
    struct csv_table *table;
    uint32_t *destinations; /* of a matrix, by cell */
    size_t cells;
};

bool demand_list_add(struct demand_list *list, const struct network *network, struct demand demand,
                     struct error *error)
{
    if (demand.gbps == 0)
        return true;
    struct demand ends = {demand.source, demand.destination,
                          .gbps = demand.gbps > 1 ? 1 : demand.gbps};
    if (!demand_check(&ends, network, error))
        return false;
    if (list->count == DEMANDS_MAX)
        return fail(error, ERROR_LIMIT, "more than the limit of %d demands", DEMANDS_MAX);
    RESERVE(list->items, list->capacity, list->count + 1);
    list->items[list->count++] = demand;
    return true;
}

static bool read_list_row(const struct reader *reader, struct error *error)
{
    const struct csv_table *table = reader->table;
    struct demand demand = {0};
    return demand_find_ends(&demand, reader->network, csv_table_text(table, SOURCE),
                            csv_table_text(table, DESTINATION), error) &&
           csv_table_number(table, GBPS, &demand.gbps, error) &&
           csv_table_flag(table, BIDIRECTIONAL, &demand.bidirectional, error) &&
           demand_list_add(reader->list, reader->network, demand, error);
}

static bool read_matrix_row(const struct reader *reader, struct error *error)
{
    const struct csv_table *table = reader->table;
    struct demand demand = {
        .source = network_find_node(reader->network, csv_table_cell(table, 0), error)};
    if (demand.source == NO_INDEX)
        return false;
    if (csv_table_cell_count(table) > reader->cells)
        return fail(error, ERROR_INVALID, "the row has a cell under no destination");
    for (size_t cell = 1; cell < reader->cells; cell++) {
        const char *text = csv_table_cell(table, cell);
        demand.destination = reader->destinations[cell];
        if (!*text || text_is_among(text, "- x n/a na"))
            continue;
        if (!csv_table_cell_number(table, cell, QUANTITY_GBPS, &demand.gbps, error) ||
            !demand_list_add(reader->list, reader->network, demand, error))
            return false;
    }
    return true;
}

static bool is_node(const char *text, const void *network)
{
    return network_find_node(network, text, NULL) != NO_INDEX;
}

static bool read_table(struct demand_list *list, struct input *input, const struct network *network,
                       struct error *error)
{
    struct csv_table *table = csv_table_open_or_grid(input, columns, is_node, network, error);
    if (!table) {
        text_append(error->message, sizeof error->message,
                    ", or for a matrix, a corner cell and then nodes of %s", network->name);
        return false;
    }
    struct reader reader = {list, network, table, .cells = csv_table_cell_count(table)};
    reader.destinations = xcalloc(reader.cells, sizeof *reader.destinations);
    for (size_t cell = 0; cell < reader.cells; cell++)
        reader.destinations[cell] = network_find_node(network, csv_table_cell(table, cell), NULL);
    bool ok = true, more = true;
    while (ok && (ok = csv_table_next(table, &more, error)) && more)
        ok = (csv_table_is_grid(table) ? read_matrix_row : read_list_row)(&reader, error) ||
             csv_table_blame(table, error);
    free(reader.destinations);
    csv_table_close(table);
    return ok;
}

static bool read_sndlib(struct demand_list *list, const json_t *graph, const char *file,
                        const struct network *network, struct error *error)
{
    size_t i;
    const json_t *item;
    json_array_foreach (json_object_get(graph, "demands"), i, item) {
        const char *source = json_string_value(json_object_get(item, "source"));
        const char *target = json_string_value(json_object_get(item, "target"));
        struct demand demand = {.gbps = json_text_to_number(json_object_get(item, "value"))};
        if (!demand_find_ends(&demand, network, source ? source : "", target ? target : "",
                              error) ||
            !demand_list_add(list, network, demand, error))
            return graph_blame(item, file, error);
    }
    return true;
}

bool demand_list_read(struct demand_list *list, const char *path, const struct network *network,
                      struct error *error)
{
    struct input *input = input_open(path, error);
    json_t *graph = NULL;
    bool ok = input && graph_recognise(input, &graph, error) &&
              (graph ? read_sndlib(list, graph, input_name(input), network, error)
                     : read_table(list, input, network, error)) &&
              (list->count || fail(error, ERROR_INVALID, "%s has no demands", input_name(input)));
    json_decref(graph);
    input_close(input);
    return ok;
}

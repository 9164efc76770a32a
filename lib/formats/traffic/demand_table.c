/* Demands from a table: a list, or a matrix with sources down the side. */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "csv_table.h"
#include "demand_readers.h"
#include "log.h"
#include "node_alias.h"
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
    [GBPS] = {"gbps", CSV_RATE_SYNONYMS " weight value share load erlang pathbandwidth",
              QUANTITY_GBPS, CSV_REQUIRED},
    [BIDIRECTIONAL] = {"bidirectional", "bidir duplex", QUANTITY_NONE, CSV_OPTIONAL},
    {0},
};

struct reader {
    struct demand_list *list;
    const struct network *network;
    uint32_t *nodes; /* of a matrix, by cell */
    size_t cells, rows;
};

static bool is_node(const struct network *network, const char *text)
{
    return network_find_node(network, text, NULL) != NO_INDEX;
}

static bool is_blank(const char *text)
{
    return !*text || text_is_among(text, "- x n/a na");
}

static bool is_rate(const char *text)
{
    return quantity_is_number(text, QUANTITY_GBPS);
}

/* Nodes may be named by numbers, so the corner and the width tell names from rates. A header may
 * have a mistyped name, as long as half are right. */
static enum csv_shape recognise(const struct csv_row *row, const void *context)
{
    const struct network *network = context;
    const char *corner = csv_row_cell(row, 0);
    size_t nodes = 0, words = 0, rates = 0;
    for (size_t cell = 1; cell < row->count; cell++) {
        const char *text = csv_row_cell(row, cell);
        nodes += is_node(network, text);
        rates += is_rate(text) || is_blank(text);
        words += !is_node(network, text) && !is_rate(text) && *text;
    }
    size_t labels = row->count - 1;
    bool all_rates = row->count > 1 && rates == labels && (is_rate(corner) || is_blank(corner));
    if (all_rates && is_rate(corner) && row->count == network->node_count)
        return CSV_BARE_GRID;
    if (row->count == 3 && is_node(network, corner) && is_node(network, csv_row_cell(row, 1)) &&
        is_rate(csv_row_cell(row, 2)))
        return CSV_BARE_LIST;
    if (row->count > 2 && nodes == labels && (!is_rate(corner) || labels == network->node_count))
        return CSV_GRID;
    if (row->count > 2 && words && nodes + words == labels && nodes >= words &&
        !is_node(network, corner))
        return CSV_GRID;
    return all_rates && (is_rate(corner) || row->count == network->node_count) ? CSV_BARE_GRID
                                                                               : CSV_UNKNOWN;
}

static bool read_list_row(const struct csv_table *table, void *context, struct error *error)
{
    const struct reader *reader = context;
    struct demand demand = {0};
    return node_alias_find_ends(&demand, reader->network, csv_table_text(table, SOURCE),
                                csv_table_text(table, DESTINATION), error) &&
           csv_table_number(table, GBPS, &demand.gbps, error) &&
           csv_table_flag(table, BIDIRECTIONAL, &demand.bidirectional, error) &&
           demand_list_add(reader->list, reader->network, demand, error);
}

static bool read_rates(const struct reader *reader, const struct csv_table *table, uint32_t source,
                       size_t first_cell, struct error *error)
{
    if (csv_table_cell_count(table) > reader->cells)
        return fail(error, ERROR_INVALID, "the row has a cell under no destination");
    for (size_t cell = first_cell; cell < reader->cells; cell++) {
        struct demand demand = {source, .destination = reader->nodes[cell]};
        if (!is_blank(csv_table_cell(table, cell)) &&
            (!csv_table_cell_number(table, cell, QUANTITY_GBPS, &demand.gbps, error) ||
             !demand_list_add(reader->list, reader->network, demand, error)))
            return false;
    }
    return true;
}

static bool read_named_row(const struct csv_table *table, void *context, struct error *error)
{
    const struct reader *reader = context;
    uint32_t source = network_find_node(reader->network, csv_table_cell(table, 0), error);
    return source != NO_INDEX && read_rates(reader, table, source, 1, error);
}

static bool read_named_matrix(struct reader *reader, struct csv_table *table, struct error *error)
{
    for (size_t cell = 1; cell < reader->cells; cell++) {
        reader->nodes[cell] =
            network_find_node(reader->network, csv_table_cell(table, cell), error);
        if (reader->nodes[cell] == NO_INDEX)
            return csv_table_blame(table, error);
    }
    return csv_table_each(table, read_named_row, reader, error);
}

static bool report_size(const struct network *network, const char *what, size_t count,
                        struct error *error)
{
    return fail(error, ERROR_INVALID,
                "a matrix without names needs a row and a column for each of the %u nodes of %s, "
                "but this has %zu %s",
                network->node_count - network->vacant_nodes, network->name, count, what);
}

static bool read_bare_row(const struct csv_table *table, void *context, struct error *error)
{
    struct reader *reader = context;
    size_t row = reader->rows++;
    return row >= reader->cells || read_rates(reader, table, reader->nodes[row], 0, error);
}

static int compare_numbers(const void *left, const void *right, void *network)
{
    const struct node *nodes = ((const struct network *)network)->nodes;
    return strverscmp(nodes[*(const uint32_t *)left].name, nodes[*(const uint32_t *)right].name);
}

/* An edge list mentions its nodes in any order, so those named by numbers go by their numbers.
 * Returns how many there are. */
static size_t order_nodes(const struct network *network, uint32_t *nodes)
{
    size_t count = 0;
    bool numbered = true;
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (network->nodes[node].removed)
            continue;
        nodes[count++] = node;
        numbered &= text_is_digits(network->nodes[node].name);
    }
    if (numbered)
        qsort_r(nodes, count, sizeof *nodes, compare_numbers, (void *)network);
    return count;
}

static bool read_bare_matrix(struct reader *reader, struct csv_table *table, const char *file,
                             struct error *error)
{
    const struct network *network = reader->network;
    if (order_nodes(network, reader->nodes) != reader->cells)
        return report_size(network, "columns", reader->cells, error) ||
               csv_table_blame(table, error);
    if (!csv_table_each(table, read_bare_row, reader, error))
        return false;
    if (reader->rows != reader->cells)
        return report_size(network, "rows", reader->rows, error) || fail_in(error, "%s", file);
    log_info(
        "%s is a matrix without names; taking its rows and columns in node order: %s, %s ... %s",
        file, network->nodes[reader->nodes[0]].name, network->nodes[reader->nodes[1]].name,
        network->nodes[reader->nodes[reader->cells - 1]].name);
    return true;
}

bool demands_read_table(struct demand_list *list, struct input *input,
                        const struct network *network, struct error *error)
{
    struct csv_layout layout = {columns, "demands demand service services traffic matrix",
                                recognise, network};
    struct csv_table *table = csv_table_open(input, &layout, error);
    if (!table) {
        if (strstr(error->message, " like "))
            text_append(error->message, sizeof error->message,
                        ", or for a matrix, a corner cell and then nodes of %s", network->name);
        return false;
    }
    csv_table_notice(table);
    input_notice_sheets(input, "nodes links eqpt roadms");
    struct reader reader = {list, network, .cells = csv_table_cell_count(table)};
    reader.nodes = xcalloc(reader.cells + network->node_count, sizeof *reader.nodes);
    bool ok;
    if (csv_table_shape(table) == CSV_GRID)
        ok = read_named_matrix(&reader, table, error);
    else if (csv_table_shape(table) == CSV_BARE_GRID)
        ok = read_bare_matrix(&reader, table, input_name(input), error);
    else
        ok = csv_table_each(table, read_list_row, &reader, error);
    free(reader.nodes);
    csv_table_close(table);
    return ok;
}

/* A network as a table: one link a row. The nodes' coordinates, transceivers and regenerators may
 * be in a sheet Nodes, or in a file like NAME.nodes.csv beside it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "csv_table.h"
#include "link_list.h"
#include "network_file.h"
#include "network_readers.h"
#include "notice.h"
#include "paths.h"
#include "text.h"

enum {
    A,
    B,
    KM,
    SLOTS,
    CORES,
    SRLG,
    LINK,
    ONE_WAY,
    BANDS,
    SPAN_PARAMS, /* and on, by span_value */
};

static const struct csv_column link_columns[SPAN_PARAMS] = {
    [A] = {"a", "source " CSV_SOURCE_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [B] = {"b", "destination " CSV_DESTINATION_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [KM] = {"km", "length distance dist len linklength fibrelength fiberlength", QUANTITY_KM,
            CSV_SPARSE},
    [SLOTS] = {"slots", "numslots nslots fsus", QUANTITY_PLAIN, CSV_OPTIONAL},
    [CORES] = {"cores", "numcores ncores", QUANTITY_PLAIN, CSV_OPTIONAL},
    [SRLG] = {"srlg", "srlgs riskgroup riskgroups", QUANTITY_NONE, CSV_OPTIONAL},
    [LINK] = {"link_name", "", QUANTITY_NONE, CSV_OPTIONAL},
    [ONE_WAY] = {"one_way", "", QUANTITY_NONE, CSV_OPTIONAL},
    [BANDS] = {"bands", "", QUANTITY_NONE, CSV_OPTIONAL},
};

/* Each spells out its unit, or is a name that only one unit goes with. */
static const char *const span_synonyms[SPAN_VALUES] = {
    [SPAN_KM] = "amplifierspacingkm",
    [SPAN_LOSS_DB_KM] = ("attenuationdbkm attenuationdbperkm attdbkm alphadbkm lossdbperkm "
                         "fibrelossdbkm fiberlossdbkm fibreattenuationdbkm fiberattenuationdbkm "
                         "losscoefdbkm losscoefficientdbkm lineicatt"),
    [SPAN_EXTRA_LOSS_DB] = "",
    [SPAN_DISPERSION] = "cdpsnmkm chromaticdispersionpsnmkm",
    [SPAN_GAMMA] = "gamma1wkm gammawkm",
    [SPAN_NOISE_FIGURE_DB] = "noisefigure nfdb",
    [SPAN_LAUNCH_DBM] = "",
    [SPAN_COUPLING_DB_KM] = "",
};

enum {
    NAME,
    LATITUDE,
    LONGITUDE,
    TRANSCEIVERS,
    REGENERATORS,
    NODE_COLUMNS,
};

static const struct csv_column node_columns[NODE_COLUMNS + 1] = {
    [NAME] = {"name", "node label city site", QUANTITY_NONE, CSV_REQUIRED},
    [LATITUDE] = {"lat", "latitude", QUANTITY_PLAIN, CSV_SPARSE},
    [LONGITUDE] = {"lon", "longitude long lng", QUANTITY_PLAIN, CSV_SPARSE},
    [TRANSCEIVERS] = {"transceivers", "transponders", QUANTITY_PLAIN, CSV_OPTIONAL},
    [REGENERATORS] = {"regenerators", "regens", QUANTITY_PLAIN, CSV_OPTIONAL},
};

static bool mention_node(struct network *network, const char *name, uint32_t *node,
                         struct error *error)
{
    *node = network_find_node(network, name, NULL);
    if (*node != NO_INDEX)
        return true;
    *node = network->node_count;
    return network_add_node(network, name, error);
}

struct reading {
    struct network *network;
    double default_km; /* or 0 */
    struct link_list links;
    struct notice defaulted;
};

static bool read_link(const struct csv_table *table, void *context, struct error *error)
{
    struct reading *reading = context;
    const char *name = csv_table_text(table, LINK);
    struct listed_link item = {
        .link.name = *name ? (char *)name : NULL,
        .link.bands = (char *)csv_table_text(table, BANDS),
        .risk_groups = (char *)csv_table_text(table, SRLG),
        .line = csv_table_line(table),
    };
    struct fibre *fibre = &item.link.fibres[0];
    struct section section = {.params = span_params_unset()};
    for (size_t i = 0; i < SPAN_VALUES; i++) {
        if (!csv_table_number(table, SPAN_PARAMS + i, &section.params.values[i], error))
            return false;
    }
    fibre->sections = &section;
    fibre->section_count = 1;
    double km = reading->default_km;
    if (!*csv_table_text(table, KM)) {
        if (km == 0)
            return fail(error, ERROR_INVALID,
                        "the row has no value for km; give one, or --default-km");
        notice_add(&reading->defaulted, "%s to %s", csv_table_text(table, A),
                   csv_table_text(table, B));
    }
    return mention_node(reading->network, csv_table_text(table, A), &item.link.ends[0], error) &&
           mention_node(reading->network, csv_table_text(table, B), &item.link.ends[1], error) &&
           csv_table_number(table, KM, &km, error) &&
           network_length_m(km, &section.length_m, error) &&
           network_length_m(km, &fibre->length_m, error) &&
           csv_table_count(table, SLOTS, LP_MAX_SLOTS, &fibre->slots, error) &&
           csv_table_count(table, CORES, NETWORK_MAX_CORES, &fibre->cores, error) &&
           csv_table_flag(table, ONE_WAY, &item.link.one_way, error) &&
           link_list_add(&reading->links, &item, error);
}

static bool read_limit(const struct csv_table *table, size_t column, struct optional *limit,
                       struct error *error)
{
    double count = NAN;
    if (!csv_table_number(table, column, &count, error))
        return false;
    if (isnan(count))
        return true;
    if (count < 0 || count > NODE_MAX_TRANSCEIVERS || count != floor(count))
        return fail(error, ERROR_INVALID, "%s must be a whole number from 0 to %d, not %.15g",
                    node_columns[column].name, NODE_MAX_TRANSCEIVERS, count);
    *limit = (struct optional){true, (uint32_t)count};
    return true;
}

struct node_reading {
    struct network *network;
    bool needs_places; /* the table has no other purpose */
    struct notice strangers;
};

static bool read_node(const struct csv_table *table, void *context, struct error *error)
{
    struct node_reading *reading = context;
    struct node read = {0};
    uint32_t index = network_find_node(reading->network, csv_table_text(table, NAME), NULL);
    read.located = *csv_table_text(table, LATITUDE) || *csv_table_text(table, LONGITUDE);
    if (!read_limit(table, TRANSCEIVERS, &read.transceivers, error) ||
        !read_limit(table, REGENERATORS, &read.regenerators, error) ||
        !csv_table_number(table, LATITUDE, &read.latitude, error) ||
        !csv_table_number(table, LONGITUDE, &read.longitude, error))
        return false;
    if ((read.located || (reading->needs_places && !node_has_limits(&read))) &&
        !(csv_table_require(table, LATITUDE, error) && csv_table_require(table, LONGITUDE, error)))
        return false;
    if (index == NO_INDEX) {
        if (node_has_limits(&read))
            notice_add(&reading->strangers, "%s", csv_table_text(table, NAME));
        return true;
    }
    reading->network->nodes[index].transceivers = read.transceivers;
    reading->network->nodes[index].regenerators = read.regenerators;
    return !read.located ||
           network_locate_node(reading->network, index, read.latitude, read.longitude, error);
}

static char *nodes_path(const char *links_path, const char *extension)
{
    char *stem = path_stem(links_path), *name = xasprintf("%s.nodes.%s", stem, extension);
    char *path = path_beside(links_path, name);
    free(name);
    free(stem);
    return path;
}

char *network_nodes_csv_path(const char *links_path)
{
    return nodes_path(links_path, "csv");
}

struct node_table {
    struct csv_column columns[NODE_COLUMNS + 1];
    struct csv_layout layout;
    bool found, for_places;
};

/* A table of nodes has coordinates, or else transceivers or regenerators. If none is found, the
 * layout is that of the first kind. */
static bool find_node_table(struct input *input, struct node_table *table, struct error *error)
{
    static const size_t leading[] = {LATITUDE, TRANSCEIVERS, REGENERATORS};
    table->layout = (struct csv_layout){table->columns, .sheets = "nodes sites"};
    for (size_t i = 0; i < COUNT_OF(leading); i++) {
        memcpy(table->columns, node_columns, sizeof node_columns);
        table->for_places = leading[i] == LATITUDE;
        if (!table->for_places)
            table->columns[LATITUDE].need = table->columns[LONGITUDE].need = CSV_OPTIONAL;
        table->columns[leading[i]].need = CSV_SPARSE;
        struct csv_start start = {.shape = CSV_UNKNOWN};
        if (!csv_search(input, &table->layout, &start, error))
            return false;
        table->found = start.shape;
        if (table->found)
            return true;
    }
    memcpy(table->columns, node_columns, sizeof node_columns);
    return true;
}

static bool read_nodes(struct input *input, const struct node_table *found, struct network *network,
                       struct error *error)
{
    struct node_reading reading = {network, .needs_places = found->for_places};
    struct csv_table *table = csv_table_open(input, &found->layout, error);
    bool ok = table && csv_table_each(table, read_node, &reading, error);
    csv_table_close(table);
    if (ok)
        notice_log(&reading.strangers, input_name(input),
                   "no link has these nodes, so their limits are not used");
    return ok;
}

static bool read_nodes_beside(const char *links_path, struct network *network, struct error *error)
{
    static const char *const extensions[] = {"csv", "xlsx", "xls"};
    bool ok = true, found = false;
    for (size_t i = 0; !found && i < COUNT_OF(extensions); i++) {
        char *path = nodes_path(links_path, extensions[i]);
        found = access(path, F_OK) == 0;
        struct input *input = found ? input_open(path, error) : NULL;
        struct node_table table;
        ok = !found || (input && find_node_table(input, &table, error) &&
                        read_nodes(input, &table, network, error));
        input_close(input);
        free(path);
    }
    return ok;
}

/* Takes what is known of the nodes from a sheet that has it, or else from a file. */
static bool describe_nodes(struct input *input, struct network *network, struct error *error)
{
    struct node_table table = {.found = false};
    if (input_sheet_count(input) && !find_node_table(input, &table, error))
        return false;
    return table.found ? read_nodes(input, &table, network, error)
                       : read_nodes_beside(input_file(input), network, error);
}

/* An edge list has two nodes and a length in each row, or just two numbered nodes. */
static enum csv_shape recognise(const struct csv_row *row, const void *context)
{
    (void)context;
    const char *a = csv_row_cell(row, 0), *b = csv_row_cell(row, 1);
    if (row->count == 3 && *a && *b && quantity_is_number(csv_row_cell(row, KM), QUANTITY_KM))
        return CSV_BARE_LIST;
    return row->count == 2 && text_is_digits(a) && text_is_digits(b) ? CSV_BARE_LIST : CSV_UNKNOWN;
}

static bool read_links(struct input *input, struct reading *reading, struct error *error)
{
    struct csv_column columns[SPAN_PARAMS + SPAN_VALUES + 1] = {0};
    memcpy(columns, link_columns, sizeof link_columns);
    for (size_t i = 0; i < SPAN_VALUES; i++)
        columns[SPAN_PARAMS + i] = (struct csv_column){span_fields[i].name, span_synonyms[i],
                                                       QUANTITY_PLAIN, CSV_OPTIONAL};
    if (reading->default_km != 0)
        columns[KM].need = CSV_OPTIONAL;
    struct csv_layout layout = {columns, "links edges fibres fibers", .recognise = recognise};
    struct csv_table *table = csv_table_open(input, &layout, error);
    if (!table && strstr(error->message, "no column for km;"))
        text_append(error->message, sizeof error->message, ", unless you give --default-km");
    if (!table)
        return false;
    csv_table_notice(table);
    input_notice_sheets(input, "nodes sites demands service traffic matrix trace");
    bool ok = csv_table_each(table, read_link, reading, error);
    csv_table_close(table);
    return ok;
}

bool network_read_table(struct input *input, const struct network_source *source,
                        struct network *network, struct error *error)
{
    struct reading reading = {network, .default_km = source->default_km};
    bool ok =
        read_links(input, &reading, error) &&
        link_list_finish(&reading.links, LISTING_UNKNOWN, network, input_name(input), error) &&
        describe_nodes(input, network, error);
    if (ok)
        notice_log(&reading.defaulted, source->file, "a link without a length gets --default-km");
    link_list_free(&reading.links);
    return ok;
}

/* A network as CSV: one link a row, and coordinates in an optional NAME.nodes.csv beside it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "alloc.h"
#include "csv_table.h"
#include "link_list.h"
#include "network_file.h"
#include "network_readers.h"
#include "paths.h"

enum {
    A,
    B,
    KM,
    SLOTS,
    CORES,
    SRLG,
    LINK,
    ONE_WAY,
    SPAN_PARAMS, /* and on, by span_value */
};

static const struct csv_column link_columns[SPAN_PARAMS] = {
    [A] = {"a", "source " CSV_SOURCE_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [B] = {"b", "destination " CSV_DESTINATION_SYNONYMS, QUANTITY_NONE, CSV_REQUIRED},
    [KM] = {"km", "length distance dist len linklength fibrelength fiberlength", QUANTITY_KM,
            CSV_REQUIRED},
    [SLOTS] = {"slots", "numslots nslots fsus", QUANTITY_PLAIN, CSV_OPTIONAL},
    [CORES] = {"cores", "numcores ncores", QUANTITY_PLAIN, CSV_OPTIONAL},
    [SRLG] = {"srlg", "srlgs riskgroup riskgroups", QUANTITY_NONE, CSV_OPTIONAL},
    [LINK] = {"link_name", "", QUANTITY_NONE, CSV_OPTIONAL},
    [ONE_WAY] = {"one_way", "", QUANTITY_NONE, CSV_OPTIONAL},
};

enum {
    NAME,
    LATITUDE,
    LONGITUDE
};

static const struct csv_column node_columns[] = {
    [NAME] = {"name", "node label city site", QUANTITY_NONE, CSV_REQUIRED},
    [LATITUDE] = {"lat", "latitude", QUANTITY_PLAIN, CSV_REQUIRED},
    [LONGITUDE] = {"lon", "longitude long lng", QUANTITY_PLAIN, CSV_REQUIRED},
    {0},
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
    struct link_list links;
};

static bool read_link(const struct csv_table *table, void *context, struct error *error)
{
    struct reading *reading = context;
    const char *name = csv_table_text(table, LINK);
    struct listed_link item = {
        .link.name = *name ? (char *)name : NULL,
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
    double km = 0;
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

static bool read_location(const struct csv_table *table, void *network, struct error *error)
{
    double latitude = 0, longitude = 0;
    uint32_t node = network_find_node(network, csv_table_text(table, NAME), NULL);
    return csv_table_number(table, LATITUDE, &latitude, error) &&
           csv_table_number(table, LONGITUDE, &longitude, error) &&
           (node == NO_INDEX || network_locate_node(network, node, latitude, longitude, error));
}

char *network_nodes_csv_path(const char *links_path)
{
    char *stem = path_stem(links_path), *name = xasprintf("%s.nodes.csv", stem);
    char *path = path_beside(links_path, name);
    free(name);
    free(stem);
    return path;
}

static bool read_locations(const char *links_path, struct network *network, struct error *error)
{
    char *path = network_nodes_csv_path(links_path);
    bool ok = true;
    if (access(path, F_OK) == 0) {
        struct input *input = input_open(path, error);
        ok = input && csv_table_read(input, node_columns, read_location, network, error);
        input_close(input);
    }
    free(path);
    return ok;
}

bool network_read_csv(struct input *input, struct network *network, struct error *error)
{
    struct reading reading = {.network = network};
    const char *file = input_name(input);
    struct csv_column columns[SPAN_PARAMS + SPAN_VALUES + 1] = {0};
    memcpy(columns, link_columns, sizeof link_columns);
    for (size_t i = 0; i < SPAN_VALUES; i++)
        columns[SPAN_PARAMS + i] =
            (struct csv_column){span_fields[i].name, "", QUANTITY_PLAIN, CSV_OPTIONAL};
    bool ok = csv_table_read(input, columns, read_link, &reading, error) &&
              link_list_finish(&reading.links, LISTING_UNKNOWN, network, file, error) &&
              read_locations(file, network, error);
    link_list_free(&reading.links);
    return ok;
}

/* A network from GNPy's workbook, or from its sheet Links alone. Like GNPy, this first turns the
 * sheets into elements and connections. */
#include <math.h>
#include <string.h>

#include "alloc.h"
#include "csv_table.h"
#include "gnpy_document.h"
#include "network_readers.h"
#include "notice.h"
#include "text.h"

/* GNPy's values for empty cells. */
#define DEFAULT_KM 80
#define DEFAULT_LOSS_DB_KM 0.2
#define DEFAULT_FIBRE "SSMF"

enum {
    KM,
    FIBRE_TYPE,
    LOSS,
    CONNECTOR_IN,
    CONNECTOR_OUT,
    WEST, /* the same again, for the fibre from Z to A */
    NODE_A = 2 * WEST,
    NODE_Z,
};

/* clang-format off */
#define FIBRE_COLUMNS(need)                                                                        \
    {"distance", "length km", QUANTITY_KM, need},                                                  \
    {"fiber type", "fibretype", QUANTITY_NONE, need},                                              \
    {"lineic att", "", QUANTITY_PLAIN, need},                                                      \
    {"con_in", "", QUANTITY_PLAIN, need},                                                          \
    {"con_out", "", QUANTITY_PLAIN, need}
/* clang-format on */

static const struct csv_column link_columns[] = {
    FIBRE_COLUMNS(CSV_FIRST),
    FIBRE_COLUMNS(CSV_SECOND),
    {"Node A", "", QUANTITY_NONE, CSV_REQUIRED},
    {"Node Z", "", QUANTITY_NONE, CSV_REQUIRED},
    {0},
};

enum {
    CITY,
    SITE_TYPE,
    LATITUDE,
    LONGITUDE,
};

static const struct csv_column site_columns[] = {
    [CITY] = {"City", "", QUANTITY_NONE, CSV_REQUIRED},
    [SITE_TYPE] = {"Type", "", QUANTITY_NONE, CSV_OPTIONAL},
    [LATITUDE] = {"Latitude", "lat", QUANTITY_PLAIN, CSV_OPTIONAL},
    [LONGITUDE] = {"Longitude", "lon", QUANTITY_PLAIN, CSV_OPTIONAL},
    {"State", "", QUANTITY_NONE, CSV_OPTIONAL},
    {"Country", "", QUANTITY_NONE, CSV_OPTIONAL},
    {"Region", "", QUANTITY_NONE, CSV_OPTIONAL},
    {0},
};

static const struct csv_layout link_layout = {link_columns, .sheets = "links"};
static const struct csv_layout site_layout = {site_columns, .sheets = "nodes"};

struct reader {
    const struct network_source *source;
    /* By name: {"type", "latitude", "longitude", "in", "out"}. The last two list the uids of the
     * fibres that end and start there, one for each link. */
    json_t *sites;
    bool sites_listed;
    json_t *elements, *connections;
    struct notice unmeasured, amplified, promoted;
};

static json_t *add_site(struct reader *reader, const char *name, const char *type)
{
    json_t *site = must(json_pack("{ss s[] s[]}", "type", type, "in", "out"));
    json_object_set_new(reader->sites, name, site);
    return site;
}

static bool check_room(const struct reader *reader, struct error *error)
{
    size_t count = json_object_size(reader->sites) + json_array_size(reader->elements);
    return count < 3 * (size_t)NETWORK_MAX_LINKS ||
           fail(error, ERROR_LIMIT, "more than the limit of %d links", NETWORK_MAX_LINKS);
}

static bool read_site(const struct csv_table *table, void *context, struct error *error)
{
    struct reader *reader = context;
    const char *name = csv_table_text(table, CITY);
    double latitude = 0, longitude = 0;
    if (json_object_get(reader->sites, name))
        return fail(error, ERROR_INVALID, "the city \"%.100s\" is listed twice", name);
    if (!check_room(reader, error) || !text_check_name(name, "node", error) ||
        !csv_table_number(table, LATITUDE, &latitude, error) ||
        !csv_table_number(table, LONGITUDE, &longitude, error))
        return false;
    const char *type = csv_table_text(table, SITE_TYPE);
    json_t *site = add_site(reader, name, text_is_among(type, "ROADM ILA FUSED") ? type : "");
    json_object_set_new(site, "latitude", json_real(latitude));
    json_object_set_new(site, "longitude", json_real(longitude));
    return true;
}

static json_t *find_site(struct reader *reader, const char *name, struct error *error)
{
    json_t *site = json_object_get(reader->sites, name);
    if (site || !text_check_name(name, "node", error))
        return site;
    if (!reader->sites_listed)
        return add_site(reader, name, "ROADM");
    struct suggestion suggestion = {.typed = name};
    const char *city;
    json_object_foreach (reader->sites, city, site)
        suggestion_offer(&suggestion, city);
    error_set(error, ERROR_INVALID, "no city \"%s\" in the sheet Nodes%s", name,
              suggestion_phrase(&suggestion));
    return NULL;
}

/* Reads one direction. Its empty cells leave `values` and `*type` as they are. */
static bool read_fibre(const struct csv_table *table, size_t side, double *values,
                       const char **type, struct error *error)
{
    if (*csv_table_text(table, side + FIBRE_TYPE))
        *type = csv_table_text(table, side + FIBRE_TYPE);
    for (size_t column = 0; column < WEST; column++) {
        if (column != FIBRE_TYPE && !csv_table_number(table, side + column, &values[column], error))
            return false;
    }
    uint32_t length_m;
    return values[KM] == 0 || network_length_m(values[KM], &length_m, error);
}

/* Takes over `uid`. */
static void add_fibre(struct reader *reader, json_t *uid, const double *values, const char *type,
                      json_t *from, json_t *to)
{
    json_array_append(json_object_get(from, "out"), uid);
    json_array_append(json_object_get(to, "in"), uid);
    json_array_append_new(reader->elements,
                          json_pack("{so ss ss s{so ss so so so}}", "uid", uid, "type", "Fiber",
                                    "type_variety", type, "params", "length",
                                    json_text_number(values[KM]), "length_units", "km", "loss_coef",
                                    json_text_number(values[LOSS]), "con_in",
                                    json_text_number(values[CONNECTOR_IN]), "con_out",
                                    json_text_number(values[CONNECTOR_OUT])));
}

static bool read_link(const struct csv_table *table, void *context, struct error *error)
{
    struct reader *reader = context;
    const char *names[] = {csv_table_text(table, NODE_A), csv_table_text(table, NODE_Z)};
    json_t *ends[2] = {find_site(reader, names[0], error)};
    ends[1] = ends[0] ? find_site(reader, names[1], error) : NULL;
    if (!ends[1] || !check_room(reader, error))
        return false;
    if (ends[0] == ends[1])
        return fail(error, ERROR_INVALID, "a link joins \"%s\" to itself", names[0]);
    double default_km = reader->source->default_km;
    double values[WEST] = {[KM] = default_km != 0 ? default_km : DEFAULT_KM,
                           [LOSS] = DEFAULT_LOSS_DB_KM,
                           [CONNECTOR_IN] = NAN,
                           [CONNECTOR_OUT] = NAN};
    const char *type = DEFAULT_FIBRE;
    if (!*csv_table_text(table, KM))
        notice_add(&reader->unmeasured, "%s to %s", names[0], names[1]);
    for (size_t side = 0; side < 2; side++) {
        if (!read_fibre(table, side * WEST, values, &type, error))
            return false;
        json_t *uid = json_sprintf("%s to %s in row %zu", names[side], names[1 - side],
                                   csv_table_line(table));
        add_fibre(reader, uid, values, type, ends[side], ends[1 - side]);
    }
    return true;
}

static void join(struct reader *reader, json_t *from, json_t *to)
{
    json_array_append_new(reader->connections,
                          json_pack("{sO sO}", "from_node", from, "to_node", to));
}

static void add_roadm(struct reader *reader, const char *name, json_t *site)
{
    json_t *uid = json_sprintf("roadm %s", name);
    json_array_append_new(reader->elements, json_pack("{so ss s{sO}}", "uid", uid, "type", "Roadm",
                                                      "metadata", "location", site));
    for (size_t i = 0; i < json_array_size(json_object_get(site, "in")); i++) {
        join(reader, json_array_get(json_object_get(site, "in"), i), uid);
        join(reader, uid, json_array_get(json_object_get(site, "out"), i));
    }
}

/* Leads each of a site's two links into the other, through an element of `type`. */
static void add_in_line(struct reader *reader, const json_t *site, const char *type)
{
    for (size_t side = 0; side < 2; side++) {
        json_t *fibre = json_array_get(json_object_get(site, "in"), side);
        json_t *uid = json_sprintf("after %s", json_string_value(fibre));
        json_array_append_new(reader->elements, json_pack("{so ss}", "uid", uid, "type", type));
        join(reader, fibre, uid);
        join(reader, uid, json_array_get(json_object_get(site, "out"), 1 - side));
    }
}

static bool is_in_line(const json_t *site)
{
    return json_array_size(json_object_get(site, "in")) == 2 &&
           !text_is_among(gnpy_text(site, "type"), "ROADM");
}

static void add_sites(struct reader *reader)
{
    const char *name;
    json_t *site;
    bool plain_ring = true; /* which would have no nodes at all */
    json_object_foreach (reader->sites, name, site)
        plain_ring &= is_in_line(site) && !*gnpy_text(site, "type");
    json_object_foreach (reader->sites, name, site) {
        const char *type = gnpy_text(site, "type");
        if (plain_ring || !is_in_line(site)) {
            add_roadm(reader, name, site);
            if (text_is_among(type, "ILA FUSED"))
                notice_add(&reader->promoted, "%s", name);
        } else {
            add_in_line(reader, site, text_is_among(type, "FUSED") ? "Fused" : "Edfa");
            if (!*type)
                notice_add(&reader->amplified, "%s", name);
        }
    }
}

/* Whether the table of `layout` is there, and if `column` is not CSV_ABSENT, has that one. */
static bool has_table(struct input *input, const struct csv_layout *layout, size_t column)
{
    struct csv_start start;
    struct error ignored;
    if (!csv_search(input, layout, &start, &ignored) || start.shape != CSV_LIST)
        return false;
    struct csv_row row = {0};
    struct csv_header header = {.columns = layout->columns};
    csv_split_line(&row, start.text, start.separator);
    csv_header_bind(&header, &row);
    csv_row_free(&row);
    return column == CSV_ABSENT || header.bindings[column].match;
}

static bool lists_sites(struct input *input)
{
    return input_find_sheet(input, "nodes") && has_table(input, &site_layout, CSV_ABSENT);
}

bool network_is_gnpy_sheets(struct input *input)
{
    return has_table(input, &link_layout, WEST + KM) ||
           (has_table(input, &link_layout, CSV_ABSENT) && lists_sites(input));
}

static bool read_table(struct reader *reader, struct input *input, const struct csv_layout *layout,
                       bool (*read_row)(const struct csv_table *, void *, struct error *),
                       struct error *error)
{
    struct csv_table *table = csv_table_open(input, layout, error);
    if (table)
        csv_table_notice(table);
    bool ok = table && csv_table_each(table, read_row, reader, error);
    csv_table_close(table);
    return ok;
}

bool network_read_gnpy_sheets(struct input *input, const struct network_source *source,
                              struct network *network, struct error *error)
{
    json_t *topology = must(json_pack("{s[] s[]}", "elements", "connections"));
    struct reader reader = {source, must(json_object()), lists_sites(input),
                            .elements = json_object_get(topology, "elements"),
                            .connections = json_object_get(topology, "connections")};
    bool ok =
        (!reader.sites_listed || read_table(&reader, input, &site_layout, read_site, error)) &&
        read_table(&reader, input, &link_layout, read_link, error);
    if (ok) {
        add_sites(&reader);
        input_notice_sheets(input, "nodes service");
        notice_log(&reader.unmeasured, source->file,
                   source->default_km != 0 ? "a link without a length gets --default-km"
                                           : "a link without a length gets GNPy's 80 km");
        notice_log(&reader.amplified, source->file,
                   "as in GNPy, a site with two links and no Type is an amplifier, and not a node");
        notice_log(&reader.promoted, source->file,
                   "an ILA or FUSED site that has not two links is taken as a ROADM");
        ok = network_read_gnpy(topology, source, network, error);
    }
    json_decref(reader.sites);
    json_decref(topology);
    return ok;
}

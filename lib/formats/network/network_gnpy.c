/* A network from GNPy's JSON. Each ROADM is a node, and each chain of elements from one to the next
 * is a fibre, with a section from each amplifier to the next. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "equipment_file.h"
#include "gnpy_document.h"
#include "gnpy_unused.h"
#include "link_list.h"
#include "log.h"
#include "network_readers.h"
#include "notice.h"
#include "text.h"

/* Keys that this reader adds to elements. */
#define NEXT "#next"
#define NODE "#node"
#define PASSED "#passed"

/* The values of GNPy's stock equipment file. */
static const char stock_equipment[] =
    "{\"Span\": [{\"max_length\": 150}], \"Fiber\": ["
    "{\"type_variety\": \"SSMF\", \"dispersion\": 16.7e-6, \"effective_area\": 83e-12},"
    "{\"type_variety\": \"NZDF\", \"dispersion\": 5e-6, \"effective_area\": 72e-12},"
    "{\"type_variety\": \"LOF\", \"dispersion\": 22e-6, \"effective_area\": 125e-12}]}";

struct reader {
    struct network *network;
    const char *file;
    json_t *elements; /* by uid */
    json_t *equipment;
    bool keeps_elements, stock, told_of_type;
    struct link_list links;
    struct notice bare_losses, stray_chains, mixed_types;
};

/* Fibres that are joined without an amplifier. */
struct stretch {
    double km, fibre_loss_db, extra_loss_db;
    struct span_params params; /* that of the first, where the light is strongest */
    const char *type;          /* of that fibre */
    const char *last;          /* the uid of its last element */
};

/* The number at `key` in the first of two objects that has one, or else `fallback`. */
static double number_at(const json_t *first, const json_t *second, const char *key, double fallback)
{
    double value = json_text_to_number(json_object_get(first, key));
    value = isnan(value) ? json_text_to_number(json_object_get(second, key)) : value;
    return isnan(value) ? fallback : value;
}

static bool is_a(const json_t *element, const char *types)
{
    return text_is_among(gnpy_type(element), types);
}

static const json_t *span_rules(const struct reader *reader)
{
    return json_array_get(json_object_get(reader->equipment, "Span"), 0);
}

static const json_t *find_type(const struct reader *reader, const json_t *fibre)
{
    for (const char *const *list = (const char *[]){"Fiber", "RamanFiber", NULL}; *list; list++) {
        const json_t *types = json_object_get(reader->equipment, *list);
        for (size_t i = 0; i < json_array_size(types); i++) {
            if (strcmp(gnpy_text(json_array_get(types, i), "type_variety"),
                       gnpy_text(fibre, "type_variety")) == 0)
                return json_array_get(types, i);
        }
    }
    return NULL;
}

static bool read_glass(struct reader *reader, const json_t *fibre, struct span_params *span,
                       struct error *error)
{
    const json_t *type = find_type(reader, fibre), *params = json_object_get(fibre, "params");
    if (!type && !reader->stock)
        return fail(
            error, ERROR_INVALID,
            "the equipment file has no fibre type \"%.100s\", which is its \"type_variety\"",
            gnpy_text(fibre, "type_variety"));
    if (!type && !reader->told_of_type && !reader->keeps_elements)
        log_info("%s: the fibre type \"%.100s\" is unknown, so the profile's dispersion and gamma "
                 "stand in; give --equipment",
                 reader->file, gnpy_text(fibre, "type_variety"));
    reader->told_of_type |= !type;
    double area = number_at(params, type, "effective_area", NAN);
    *span = span_params_unset();
    span->values[SPAN_DISPERSION] = fabs(number_at(params, type, "dispersion", NAN)) * 1e6;
    span->values[SPAN_GAMMA] = 1e3 * (isnan(area) ? number_at(params, type, "gamma", NAN)
                                                  : 2 * M_PI * 2.6e-20 / (1550e-9 * area));
    return true;
}

/* The loss is one number, or a table, of which this takes the entry nearest to mid-band. */
static double loss_coefficient(const json_t *params)
{
    const json_t *table = json_object_get(params, "loss_coef");
    const json_t *rows = json_object_get(params, "loss_coef_per_frequency");
    const json_t *frequencies = json_object_get(table, "frequency");
    double loss = json_text_to_number(table), nearest = INFINITY;
    for (size_t i = 0; i < json_array_size(rows ? rows : frequencies); i++) {
        const json_t *row = json_array_get(rows, i);
        double distance = fabs(
            number_at(row, NULL, "frequency", json_text_to_number(json_array_get(frequencies, i))) -
            193.5e12);
        if (distance < nearest) {
            nearest = distance;
            loss =
                number_at(row, NULL, "loss_coef_value",
                          json_text_to_number(json_array_get(json_object_get(table, "value"), i)));
        }
    }
    return loss;
}

static double length_km(const json_t *object, const char *key)
{
    return number_at(object, NULL, key, NAN) /
           (strcmp(gnpy_text(object, "length_units"), "m") == 0 ? 1000 : 1);
}

static bool add_fibre(struct reader *reader, const json_t *fibre, struct stretch *stretch,
                      struct error *error)
{
    const json_t *params = json_object_get(fibre, "params"),
                 *lumps = json_object_get(params, "lumped_losses");
    double km = length_km(params, "length"), loss = loss_coefficient(params);
    if (!(km >= 0 && km <= NETWORK_MAX_KM) ||
        !text_is_among(gnpy_text(params, "length_units"), "km m"))
        return fail(error, ERROR_INVALID,
                    "it needs a length of up to %d km, and length_units of km or m",
                    NETWORK_MAX_KM);
    if (isnan(loss))
        return fail(error, ERROR_INVALID, "it has no loss_coef");
    if (stretch->km == 0 && !read_glass(reader, fibre, &stretch->params, error))
        return false;
    if (stretch->km == 0)
        stretch->type = gnpy_text(fibre, "type_variety");
    else if (!text_same(stretch->type, gnpy_text(fibre, "type_variety")))
        notice_add(&reader->mixed_types, "%s", gnpy_text(fibre, "uid"));
    stretch->km += km;
    stretch->fibre_loss_db += km * loss;
    stretch->extra_loss_db += number_at(params, NULL, "att_in", 0) +
                              number_at(params, span_rules(reader), "con_in", 0) +
                              number_at(params, span_rules(reader), "con_out", 0);
    for (size_t i = 0; i < json_array_size(lumps); i++)
        stretch->extra_loss_db += number_at(json_array_get(lumps, i), NULL, "loss", 0);
    return true;
}

/* Like GNPy, cuts a stretch that is too long for one span into equal ones of about 90 km. */
static double span_km(const struct reader *reader, double km)
{
    double longest = length_km(span_rules(reader), "max_length");
    longest = longest >= 1 ? longest : 150;
    double target = fmin(90, longest), fewer = floor(km / target);
    if (km < longest)
        return fmax(ceil(km), 1);
    bool take_fewer = km / fewer <= longest && km / fewer - target <= target - km / (fewer + 1);
    return ceil(km / (take_fewer ? fewer : fewer + 1) * 1000) / 1000;
}

/* Ends a stretch at an amplifier or a node. `fibre` has room for the most sections and one more. */
static bool end_stretch(struct reader *reader, struct stretch *stretch, struct fibre *fibre,
                        struct error *error)
{
    struct section section = {.params = stretch->params};
    double km = stretch->km;
    section.params.values[SPAN_LOSS_DB_KM] = stretch->fibre_loss_db / km;
    section.params.values[SPAN_EXTRA_LOSS_DB] = stretch->extra_loss_db;
    if (km < 0.0005 && stretch->extra_loss_db != 0)
        notice_add(&reader->bare_losses, "%g dB in %s", stretch->extra_loss_db, stretch->last);
    *stretch = (struct stretch){0};
    if (km < 0.0005)
        return true;
    if (!network_length_m(km + fibre->length_m / 1000.0, &section.length_m, error))
        return false;
    section.length_m -= fibre->length_m;
    section.params.values[SPAN_KM] = span_km(reader, section.length_m / 1000.0);
    fibre->length_m += section.length_m;
    fibre->sections[fibre->section_count++] = section;
    return fibre->section_count <= FIBRE_MAX_SECTIONS ||
           fail(error, ERROR_LIMIT, "more than the limit of %d amplifiers on a link",
                FIBRE_MAX_SECTIONS);
}

static bool pass_element(struct reader *reader, json_t *element, struct stretch *stretch,
                         struct fibre *fibre, struct error *error)
{
    size_t successors = json_array_size(json_object_get(element, NEXT));
    if (json_object_get(element, PASSED))
        return fail(error, ERROR_INVALID, "two chains of elements, or a loop, pass through it");
    if (successors != 1)
        return fail(error, ERROR_INVALID, "it is connected to %zu next elements, and not to one",
                    successors);
    json_object_set_new(element, PASSED, json_true());
    if (is_a(element, "Edfa Multiband_amplifier"))
        return end_stretch(reader, stretch, fibre, error);
    stretch->last = gnpy_text(element, "uid");
    if (is_a(element, "Fiber RamanFiber"))
        return add_fibre(reader, element, stretch, error);
    stretch->extra_loss_db += number_at(json_object_get(element, "params"), NULL, "loss", 1);
    return is_a(element, "Fused") ||
           fail(error, ERROR_INVALID, "its type \"%.60s\" cannot be part of a link",
                gnpy_text(element, "type"));
}

static json_t *successor(const struct reader *reader, const json_t *element, size_t index)
{
    return json_object_get(
        reader->elements, json_string_value(json_array_get(json_object_get(element, NEXT), index)));
}

static uint32_t node_of(const json_t *element)
{
    const json_t *node = json_object_get(element, NODE);
    return node ? (uint32_t)json_integer_value(node) : NO_INDEX;
}

/* Follows the chain that leaves `node` through `element`. */
static bool read_chain(struct reader *reader, uint32_t node, json_t *element, struct error *error)
{
    struct section *sections = xmalloc((FIBRE_MAX_SECTIONS + 1) * sizeof *sections);
    struct listed_link item = {.link = {.ends[0] = node, .fibres[0].sections = sections}};
    struct fibre *fibre = &item.link.fibres[0];
    struct stretch stretch = {0};
    bool ok = true;
    json_t *chain = must(json_array());
    for (; ok && !is_a(element, "Roadm Transceiver"); element = successor(reader, element, 0)) {
        ok = pass_element(reader, element, &stretch, fibre, error) ||
             fail_in(error, "element \"%.300s\"", gnpy_text(element, "uid"));
        if (reader->keeps_elements)
            json_array_append_new(chain, gnpy_bare_element(element));
    }
    if (reader->keeps_elements)
        fibre->elements = gnpy_to_text(chain);
    bool has_elements = json_array_size(chain);
    json_decref(chain);
    item.link.ends[1] = node_of(element);
    ok = ok && end_stretch(reader, &stretch, fibre, error);
    if (ok && (fibre->length_m || has_elements) &&
        (item.link.ends[1] == NO_INDEX || item.link.ends[1] == node))
        notice_add(&reader->stray_chains, "from %s to %s", reader->network->nodes[node].name,
                   gnpy_text(element, "uid"));
    if (!fibre->length_m) /* two ROADMs back to back */
        fibre->length_m = 1;
    if (ok && item.link.ends[1] != NO_INDEX && item.link.ends[1] != node)
        ok = link_list_add(&reader->links, &item, error);
    fibre_free(fibre);
    return ok;
}

static bool add_node(struct reader *reader, json_t *element, struct error *error)
{
    struct network *network = reader->network;
    const char *uid = gnpy_text(element, "uid"), *name = uid;
    if (text_starts_with(uid, "roadm ") || text_starts_with(uid, "trx "))
        name = strchr(uid, ' ') + 1;
    if (network_find_node(network, name, NULL) != NO_INDEX ||
        json_object_get(reader->elements, name))
        name = uid;
    json_object_set_new(element, NODE, json_integer(network->node_count));
    const json_t *place = json_object_get(json_object_get(element, "metadata"), "location");
    double latitude = number_at(place, NULL, "latitude", 0),
           longitude = number_at(place, NULL, "longitude", 0);
    bool located =
        (latitude != 0 || longitude != 0) && fabs(latitude) <= 90 && fabs(longitude) <= 180;
    if (!network_add_node(network, name, error))
        return false;
    if (reader->keeps_elements) {
        json_t *bare = gnpy_bare_element(element);
        network->nodes[network->node_count - 1].roadm = gnpy_to_text(bare);
        json_decref(bare);
    }
    return !located ||
           network_locate_node(network, network->node_count - 1, latitude, longitude, error);
}

static bool index_elements(struct reader *reader, const json_t *document, struct error *error)
{
    size_t i;
    json_t *item;
    json_array_foreach (json_object_get(document, "elements"), i, item) {
        const char *uid = gnpy_text(item, "uid");
        if (!*uid || json_object_get(reader->elements, uid))
            return fail(error, ERROR_INVALID, "element %zu needs a uid of its own, not \"%.300s\"",
                        i + 1, uid);
        json_object_set(reader->elements, uid, item);
        json_object_set_new(item, NEXT, json_array());
        json_object_del(item, NODE);
        json_object_del(item, PASSED);
    }
    json_array_foreach (json_object_get(document, "connections"), i, item) {
        const char *from = gnpy_text(item, "from_node"), *to = gnpy_text(item, "to_node");
        const json_t *start = json_object_get(reader->elements, from);
        if (!start || !json_object_get(reader->elements, to))
            return fail(error, ERROR_INVALID, "a connection names \"%.300s\", which is no element",
                        start ? to : from);
        json_array_append_new(json_object_get(start, NEXT), json_string(to));
    }
    return true;
}

static bool add_nodes(struct reader *reader, const char *type, struct error *error)
{
    const char *uid;
    json_t *element;
    json_object_foreach (reader->elements, uid, element) {
        if (is_a(element, type) && !add_node(reader, element, error))
            return false;
    }
    return true;
}

static bool read_chains(struct reader *reader, struct error *error)
{
    const char *uid;
    json_t *element;
    json_object_foreach (reader->elements, uid, element) {
        for (size_t i = 0; node_of(element) != NO_INDEX && successor(reader, element, i); i++) {
            if (!read_chain(reader, node_of(element), successor(reader, element, i), error))
                return false;
        }
    }
    return true;
}

/* Fibres that no node leads to. */
static void find_stray_fibres(struct reader *reader)
{
    const char *uid;
    const json_t *element;
    json_object_foreach (reader->elements, uid, element) {
        bool counts = reader->keeps_elements ? !is_a(element, "Roadm Transceiver")
                                             : is_a(element, "Fiber RamanFiber");
        if (counts && !json_object_get(element, PASSED))
            notice_add(&reader->stray_chains, "%s", uid);
    }
}

static void log_notices(struct reader *reader, const json_t *topology)
{
    find_stray_fibres(reader);
    if (reader->keeps_elements) {
        gnpy_notice_unmodelled(topology, reader->file);
        notice_log(&reader->stray_chains, reader->file,
                   "an element that is not on a link between two nodes is left out");
        return;
    }
    gnpy_notice_unused(topology, reader->file);
    notice_log(&reader->bare_losses, reader->file,
               "a loss with no fibre in its span is not counted");
    notice_log(&reader->stray_chains, reader->file,
               "a fibre that does not join two nodes is left out");
    notice_log(&reader->mixed_types, reader->file,
               "a fibre that is fused to one of another type takes its dispersion and gamma");
}

static json_t *read_equipment(const char *path, const json_t *document, struct error *error)
{
    if (!path && json_object_get(gnpy_equipment(document), "Fiber"))
        return json_incref(gnpy_equipment(document));
    if (!path)
        return json_text_parse(stock_equipment, "", error);
    return equipment_file_read(path, error);
}

/* Keeps the equipment that the network's own file holds, if no other is named. */
static bool keep_own_equipment(const json_t *document, const struct network_source *source,
                               struct network *network, struct error *error)
{
    if (!source->keeps_elements || source->equipment || !gnpy_equipment(document))
        return true;
    network->equipment = equipment_file_settle(gnpy_equipment(document), source->file, error);
    return network->equipment != NULL;
}

bool network_read_gnpy(const json_t *document, const struct network_source *source,
                       struct network *network, struct error *error)
{
    const char *file = source->file;
    const json_t *topology = gnpy_topology(document);
    struct reader reader = {network,
                            file,
                            must(json_object()),
                            read_equipment(source->equipment, document, error),
                            source->keeps_elements,
                            .stock = !source->equipment};
    /* A file without ROADMs is a line from one transceiver to another. */
    bool ok = reader.equipment && keep_own_equipment(document, source, network, error) &&
              ((index_elements(&reader, topology, error) && add_nodes(&reader, "Roadm", error) &&
                (network->node_count || add_nodes(&reader, "Transceiver", error)) &&
                read_chains(&reader, error)) ||
               fail_in(error, "%s", file)) &&
              link_list_finish(&reader.links, LISTING_DIRECTED, network, file, error);
    if (ok)
        log_notices(&reader, topology);
    link_list_free(&reader.links);
    json_decref(reader.elements);
    json_decref(reader.equipment);
    return ok;
}

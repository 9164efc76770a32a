/* A network from a graph document, with what such files often lack put right. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "link_list.h"
#include "log.h"
#include "network_readers.h"
#include "text.h"

#define EARTH_RADIUS_KM 6371.0
#define LENGTH_KEYS "km length length_km distance distance_km dist len"

/* Something that was put right, reported once for the whole file. */
struct notice {
    size_t count;
    char first[2 * NAME_MAX_BYTES + 8];
};

/* Where a node is, for working out lengths: in degrees, or on a plane. */
struct position {
    double x, y; /* NaN if it is not known */
};

struct reader {
    struct network *network;
    json_t *ids; /* the index of each node, by its id */
    struct position *positions;
    bool planar;
    struct link_list links;
    struct notice renamed, loops, weighed, measured, coincident, unplaced;
};

json_t *graph_create(void)
{
    return must(json_pack("{sb s[] s[] s[]}", "directed", false, "nodes", "links", "demands"));
}

json_t *graph_add(json_t *graph, const char *list, size_t line)
{
    json_t *object = must(json_pack("{sI}", GRAPH_LINE, (json_int_t)line));
    json_array_append_new(json_object_get(graph, list), object);
    return object;
}

bool graph_blame(const json_t *object, const char *file, struct error *error)
{
    json_int_t line = json_integer_value(json_object_get(object, GRAPH_LINE));
    return line ? fail_in(error, "%s:%" JSON_INTEGER_FORMAT, file, line)
                : fail_in(error, "%s", file);
}

static void notice_add(struct notice *notice, const char *name, const char *other)
{
    if (!notice->count++)
        text_append(notice->first, sizeof notice->first, "%s%s%s", name, other ? " to " : "",
                    other ? other : "");
}

static void notice_log(const struct notice *notice, const char *file, const char *what)
{
    if (notice->count == 1)
        log_info("%s: %s: %s", file, what, notice->first);
    else if (notice->count)
        log_info("%s: %s: %s and %zu more", file, what, notice->first, notice->count - 1);
}

/* The first attribute that is one of `keys`, in any letter case, and has a value. */
static const json_t *attribute(const json_t *object, const char *keys)
{
    const char *key;
    const json_t *value;
    json_object_foreach ((json_t *)object, key, value) {
        if (text_is_among(key, keys) && !json_is_null(value) &&
            !(json_is_string(value) && !json_string_length(value)))
            return value;
    }
    return NULL;
}

struct word {
    char text[2 * NAME_MAX_BYTES];
};

/* An id or a label, whatever its type; "" if there is none. */
static struct word as_word(const json_t *value)
{
    struct word word = {""};
    if (json_is_number(value))
        snprintf(word.text, sizeof word.text, "%.15g", json_number_value(value));
    else if (json_is_string(value))
        snprintf(word.text, sizeof word.text, "%s", json_string_value(value));
    else if (value)
        json_dumpb(value, word.text, sizeof word.text - 1,
                   JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    return word;
}

static bool name_node(struct reader *reader, const json_t *node, const char *id,
                      struct error *error)
{
    struct word label = as_word(attribute(node, "label name"));
    for (char *at = label.text; (at = strpbrk(at, "\t\n\r"));)
        *at = ' ';
    const char *name = *text_trim(label.text) ? text_trim(label.text) : id;
    char unique[sizeof label.text * 2 + 4];
    if (network_find_node(reader->network, name, NULL) != NO_INDEX) {
        snprintf(unique, sizeof unique, "%s (%s)", name, id);
        notice_add(&reader->renamed, name = unique, NULL);
    }
    return network_add_node(reader->network, name, error);
}

static void find_position(struct reader *reader, const json_t *node, struct position *position)
{
    const json_t *pair = attribute(node, "pos position coordinates");
    const json_t *x = attribute(node, "longitude lon long lng"),
                 *y = attribute(node, "latitude lat");
    if (!x && !y) {
        x = pair ? json_array_get(pair, 0) : attribute(node, "x");
        y = pair ? json_array_get(pair, 1) : attribute(node, "y");
    }
    *position = (struct position){json_text_to_number(x), json_text_to_number(y)};
    if (isnan(position->x) || isnan(position->y))
        *position = (struct position){NAN, NAN};
    reader->planar |= fabs(position->x) > 180 || fabs(position->y) > 90;
}

static bool read_node(struct reader *reader, const json_t *node, size_t index, struct error *error)
{
    const json_t *given = json_is_object(node) ? json_object_get(node, "id") : node;
    struct word id = as_word(given);
    if (!given)
        snprintf(id.text, sizeof id.text, "%zu", index);
    if (json_object_get(reader->ids, id.text))
        return fail(error, ERROR_INVALID, "two nodes have the id \"%s\"", id.text);
    json_object_set_new_nocheck(reader->ids, id.text, json_integer((json_int_t)index));
    if (!name_node(reader, node, id.text, error))
        return false;
    find_position(reader, node, &reader->positions[index]);
    return true;
}

static bool find_end(const struct reader *reader, const json_t *link, const char *keys,
                     uint32_t *node, struct error *error)
{
    const json_t *given = attribute(link, keys);
    struct word id = as_word(given);
    const json_t *index = json_object_get(reader->ids, id.text);
    *node = (uint32_t)json_integer_value(index);
    if (!given)
        return fail(error, ERROR_INVALID, "a link has no %.6s", keys);
    return index ||
           fail(error, ERROR_INVALID, "a link ends at \"%s\", which is no node's id", id.text);
}

static bool read_count(const json_t *link, const char *key, uint32_t most, uint32_t *count,
                       struct error *error)
{
    const json_t *given = attribute(link, key);
    double value = json_text_to_number(given);
    if (given && !(value >= 1 && value <= most && value == floor(value)))
        return fail(error, ERROR_INVALID, "%s must be a whole number from 1 to %u", key, most);
    *count = given ? (uint32_t)value : 0;
    return true;
}

/* A length of 0 stands for one that is missing. */
static bool read_link(struct reader *reader, const json_t *link, struct error *error)
{
    struct listed_link item = {.line =
                                   (size_t)json_integer_value(json_object_get(link, GRAPH_LINE))};
    uint32_t *ends = item.link.ends;
    struct fibre *fibre = &item.link.fibres[0];
    if (!find_end(reader, link, "source src from", &ends[0], error) ||
        !find_end(reader, link, "target dst to", &ends[1], error))
        return false;
    const char *a = reader->network->nodes[ends[0]].name, *b = reader->network->nodes[ends[1]].name;
    if (ends[0] == ends[1]) {
        notice_add(&reader->loops, a, NULL);
        return true;
    }
    const json_t *length = attribute(link, LENGTH_KEYS);
    if (!length && (length = attribute(link, "weight")))
        notice_add(&reader->weighed, a, b);
    double km = length ? json_text_to_number(length) : 0;
    if (isnan(km))
        return fail(error, ERROR_INVALID, "the length \"%s\" from %s to %s is not a number of km",
                    as_word(length).text, a, b);
    return (km == 0 || network_length_m(km, &fibre->length_m, error) ||
            fail_in(error, "link from %s to %s", a, b)) &&
           read_count(link, "slots", LP_MAX_SLOTS, &fibre->slots, error) &&
           read_count(link, "cores", NETWORK_MAX_CORES, &fibre->cores, error) &&
           link_list_add(&reader->links, &item, error);
}

/* Puts each node without a position amid those of its neighbours that have one. Returns whether
 * any was placed. */
static bool guess_positions(struct reader *reader)
{
    struct sum {
        double x, y, count;
    } *sums = xcalloc(reader->network->node_count, sizeof *sums);
    for (size_t i = 0; i < 2 * reader->links.count; i++) {
        const uint32_t *ends = reader->links.items[i / 2].link.ends;
        struct position known = reader->positions[ends[i % 2]];
        struct sum *sum = &sums[ends[1 - i % 2]];
        if (!isnan(known.x))
            *sum = (struct sum){sum->x + known.x, sum->y + known.y, sum->count + 1};
    }
    size_t before = reader->unplaced.count;
    for (uint32_t node = 0; node < reader->network->node_count; node++) {
        if (isnan(reader->positions[node].x) && sums[node].count > 0) {
            reader->positions[node] =
                (struct position){sums[node].x / sums[node].count, sums[node].y / sums[node].count};
            notice_add(&reader->unplaced, reader->network->nodes[node].name, NULL);
        }
    }
    free(sums);
    return reader->unplaced.count > before;
}

static double distance_km(const struct reader *reader, const uint32_t *ends)
{
    struct position a = reader->positions[ends[0]], b = reader->positions[ends[1]];
    if (reader->planar)
        return hypot(a.x - b.x, a.y - b.y);
    double degree = M_PI / 180, north = sin((a.y - b.y) * degree / 2),
           east = sin((a.x - b.x) * degree / 2);
    double chord = sqrt(north * north + cos(a.y * degree) * cos(b.y * degree) * east * east);
    return 2 * EARTH_RADIUS_KM * asin(chord > 1 ? 1 : chord);
}

static bool measure(struct reader *reader, struct link *link, struct error *error)
{
    const char *a = reader->network->nodes[link->ends[0]].name;
    const char *b = reader->network->nodes[link->ends[1]].name;
    while (isnan(distance_km(reader, link->ends)) && guess_positions(reader))
        continue;
    double km = distance_km(reader, link->ends);
    if (isnan(km))
        return fail(error, ERROR_INVALID,
                    "the link from %s to %s has no length, and its nodes have no coordinates; give "
                    "it a \"length\" in km, or them a \"latitude\" and \"longitude\"",
                    a, b);
    notice_add(km < 0.001 ? &reader->coincident : &reader->measured, a, b);
    return network_length_m(km < 0.001 ? 1 : km, &link->fibres[0].length_m, error);
}

static bool read_lists(struct reader *reader, const json_t *nodes, const json_t *links,
                       const char *file, struct error *error)
{
    for (size_t i = 0; i < json_array_size(nodes); i++) {
        if (!read_node(reader, json_array_get(nodes, i), i, error))
            return graph_blame(json_array_get(nodes, i), file, error);
    }
    for (uint32_t i = 0; i < reader->network->node_count && !reader->planar; i++) {
        struct position at = reader->positions[i];
        if (!isnan(at.x) && !network_locate_node(reader->network, i, at.y, at.x, error))
            return false;
    }
    for (size_t i = 0; i < json_array_size(links); i++) {
        if (!read_link(reader, json_array_get(links, i), error))
            return graph_blame(json_array_get(links, i), file, error);
    }
    for (size_t i = 0; i < reader->links.count; i++) {
        struct link *link = &reader->links.items[i].link;
        if (!link->fibres[0].length_m && !measure(reader, link, error))
            return fail_in(error, "%s", file);
    }
    return true;
}

static enum link_listing listing_of(const json_t *graph, const json_t *links)
{
    const json_t *directed = json_object_get(graph, "directed");
    if (json_is_true(directed) ||
        json_object_get(json_array_get(links, 0), "src")) /* Flex Net Sim */
        return LISTING_DIRECTED;
    return directed ? LISTING_UNDIRECTED : LISTING_UNKNOWN;
}

bool network_read_graph(const json_t *graph, const char *file, struct network *network,
                        struct error *error)
{
    const json_t *nodes = json_object_get(graph, "nodes"), *links = attribute(graph, "links edges");
    struct reader reader = {network, must(json_object()),
                            .positions = xcalloc(json_array_size(nodes), sizeof *reader.positions),
                            .planar = json_is_true(json_object_get(graph, "planar"))};
    bool ok = read_lists(&reader, nodes, links, file, error) &&
              link_list_finish(&reader.links, listing_of(graph, links), network, file, error);
    if (ok) {
        notice_log(&reader.renamed, file, "a repeated label gets the node's id added");
        notice_log(&reader.loops, file, "a link from a node to itself is left out");
        notice_log(&reader.weighed, file, "a link without a length has its weight taken as km");
        notice_log(
            &reader.measured, file,
            reader.planar
                ? "missing lengths come from coordinates that are not on the globe, taken as km"
                : "missing lengths come from coordinates, along the great circle");
        notice_log(&reader.unplaced, file,
                   "a node without coordinates is taken to lie amid its neighbours");
        notice_log(&reader.coincident, file, "a link whose ends are in one place is taken as 1 km");
    }
    link_list_free(&reader.links);
    json_decref(reader.ids);
    free(reader.positions);
    return ok;
}

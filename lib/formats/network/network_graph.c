/* A network from a graph document, with what such files often lack put right. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "graph_length.h"
#include "link_list.h"
#include "network_readers.h"
#include "notice.h"
#include "text.h"

#define EARTH_RADIUS_KM 6371.0

/* Where a node is, for working out lengths: in degrees, or on a plane. */
struct position {
    double x, y; /* NaN if it is not known */
};

struct reader {
    struct network *network;
    const json_t *graph;
    double default_km; /* or 0 */
    json_t *ids;       /* the index of each node, by its id */
    struct position *positions;
    bool planar;
    struct link_list links;
    struct notice renamed, loops, weighed, measured, coincident, unplaced, defaulted, unused;
};

static bool name_node(struct reader *reader, const json_t *node, const char *id,
                      struct error *error)
{
    struct graph_word label = graph_word(graph_attribute(node, "label name"));
    for (char *at = label.text; (at = strpbrk(at, "\t\n\r"));)
        *at = ' ';
    const char *name = *text_trim(label.text) ? text_trim(label.text) : id;
    char unique[sizeof label.text * 2 + 4];
    if (network_find_node(reader->network, name, NULL) != NO_INDEX) {
        snprintf(unique, sizeof unique, "%s (%s)", name, id);
        name = unique;
        notice_add(&reader->renamed, "%s", name);
    }
    return network_add_node(reader->network, name, error);
}

static void find_position(struct reader *reader, const json_t *node, struct position *position)
{
    const json_t *pair = graph_attribute(node, "pos position coordinates");
    const json_t *x = graph_attribute(node, "longitude lon long lng"),
                 *y = graph_attribute(node, "latitude lat");
    if (!x && !y) {
        x = pair ? json_array_get(pair, 0) : graph_attribute(node, "x");
        y = pair ? json_array_get(pair, 1) : graph_attribute(node, "y");
    }
    *position = (struct position){json_text_to_number(x), json_text_to_number(y)};
    if (isnan(position->x) || isnan(position->y))
        *position = (struct position){NAN, NAN};
    reader->planar |= fabs(position->x) > 180 || fabs(position->y) > 90;
}

static bool read_node(struct reader *reader, const json_t *node, size_t index, struct error *error)
{
    const json_t *given = json_is_object(node) ? json_object_get(node, "id") : node;
    struct graph_word id = graph_word(given);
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
    const json_t *given = graph_attribute(link, keys);
    struct graph_word id = graph_word(given);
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
    const json_t *given = graph_attribute(link, key);
    double value = json_text_to_number(given);
    if (given && !(value >= 1 && value <= most && value == floor(value)))
        return fail(error, ERROR_INVALID, "%s must be a whole number from 1 to %u", key, most);
    *count = given ? (uint32_t)value : 0;
    return true;
}

/* The name of the attribute that a link's length comes from, or NULL. */
static const char *find_length(struct reader *reader, const json_t *link, bool *is_weight)
{
    const char *length = graph_length_key(link), *key;
    const json_t *weight = length ? NULL : graph_attribute(link, "weight"), *value;
    json_object_foreach ((json_t *)link, key, value) {
        if (value == weight && text_is_among(key, "weight"))
            length = key;
        else if (!text_same(key, length) && graph_key_is_physical(key))
            notice_add_once(&reader->unused, key);
    }
    *is_weight = weight != NULL;
    return length;
}

static bool add_link(struct reader *reader, const json_t *link, const struct listed_link *item,
                     struct error *error)
{
    const json_t *groups = json_object_get(link, GRAPH_RISK_GROUPS);
    char names[LINK_MAX_RISK_GROUPS * 32] = "";
    for (size_t i = 0; i < json_array_size(groups) && i <= LINK_MAX_RISK_GROUPS; i++)
        text_append(names, sizeof names, "%.30s ", graph_word(json_array_get(groups, i)).text);
    struct listed_link grouped = *item;
    grouped.risk_groups = *names ? names : NULL;
    return link_list_add(&reader->links, &grouped, error);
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
        notice_add(&reader->loops, "%s", a);
        return true;
    }
    bool is_weight;
    const char *length = find_length(reader, link, &is_weight);
    if (is_weight)
        notice_add(&reader->weighed, "%s to %s", a, b);
    double km = 0;
    if (length && !graph_length_km(reader->graph, link, length, &km, error))
        return fail_in(error, "link from %s to %s", a, b);
    return (km == 0 || network_length_m(km, &fibre->length_m, error) ||
            fail_in(error, "link from %s to %s", a, b)) &&
           read_count(link, "slots", LP_MAX_SLOTS, &fibre->slots, error) &&
           read_count(link, "cores", NETWORK_MAX_CORES, &fibre->cores, error) &&
           add_link(reader, link, &item, error);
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
            notice_add(&reader->unplaced, "%s", reader->network->nodes[node].name);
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
    if (reader->default_km != 0 && isnan(distance_km(reader, link->ends))) {
        notice_add(&reader->defaulted, "%s to %s", a, b);
        return network_length_m(reader->default_km, &link->fibres[0].length_m, error);
    }
    while (isnan(distance_km(reader, link->ends)) && guess_positions(reader))
        continue;
    double km = distance_km(reader, link->ends);
    if (isnan(km))
        return fail(
            error, ERROR_INVALID,
            "the link from %s to %s has no length, and its nodes have no coordinates; give "
            "it a \"length\" in km, or them a \"latitude\" and \"longitude\", or give --default-km",
            a, b);
    notice_add(km < 0.001 ? &reader->coincident : &reader->measured, "%s to %s", a, b);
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

static bool check_links(const json_t *graph, const json_t *links, const char *file,
                        struct error *error)
{
    return json_array_size(links) ||
           fail(error, ERROR_INVALID, "%s is %s, and has no links%s", file, graph_kind(graph),
                json_array_size(json_object_get(graph, "demands")) ? ", but only demands" : "");
}

bool network_read_graph(const json_t *graph, const struct network_source *source,
                        struct network *network, struct error *error)
{
    const json_t *nodes = json_object_get(graph, "nodes"),
                 *links = graph_attribute(graph, "links edges");
    const char *file = source->file;
    struct reader reader = {network,
                            graph,
                            source->default_km,
                            must(json_object()),
                            .positions = xcalloc(json_array_size(nodes), sizeof *reader.positions),
                            .planar = json_is_true(json_object_get(graph, "planar"))};
    bool ok = read_lists(&reader, nodes, links, file, error) &&
              check_links(graph, links, file, error) &&
              link_list_finish(&reader.links, listing_of(graph, links), network, file, error);
    if (ok) {
        graph_log_remark(graph, GRAPH_LINKS_REMARK, file);
        notice_log(&reader.unused, file, "these attributes of links are not used");
        notice_log(&reader.defaulted, file, "a link without a length gets --default-km");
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

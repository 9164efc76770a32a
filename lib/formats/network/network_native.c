/* A network in the project's own format: yang/lightpath-network.yang. */
#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "document.h"
#include "network_readers.h"
#include "text.h"

static bool read_node(const struct lyd_node *entry, struct network *network, struct error *error)
{
    struct node node = {
        .name = (char *)document_text(entry, "name"),
        .located = document_child(entry, "latitude") != NULL,
        .latitude = document_number(entry, "latitude", 0),
        .longitude = document_number(entry, "longitude", 0),
        .transceivers = document_optional(entry, "transceivers"),
        .regenerators = document_optional(entry, "regenerators"),
        .roadm = (char *)document_text(entry, "roadm"),
    };
    return network_put_node(network, network_next_node(network), &node, error);
}

/* Reads a fibre whose values are in `entry`, or else in `base`. Either may be NULL. The caller
 * frees its sections. */
static struct fibre read_fibre(const struct lyd_node *entry, const struct lyd_node *base)
{
    double km = document_number(entry, "km", document_number(base, "km", 0));
    base = base && entry && document_flag(entry, "standalone") ? NULL : base;
    struct fibre fibre = {
        (uint32_t)lround(km * 1e3),
        .slots = document_count(entry, "slots", document_count(base, "slots", 0)),
        .cores = document_count(entry, "cores", document_count(base, "cores", 0)),
        .elements =
            (char *)document_text(document_child(entry, "elements") ? entry : base, "elements"),
    };
    struct span_params own = document_span_params(entry), inherited = document_span_params(base);
    struct span_params params = span_params_over(&own, &inherited);
    const struct lyd_node *part = document_child(entry, "section");
    size_t capacity = 0;
    for (part = part ? part : document_child(base, "section"); part || !fibre.section_count;
         part = part ? document_next(part) : NULL) {
        own = document_span_params(part);
        RESERVE(fibre.sections, capacity, fibre.section_count + 1);
        fibre.sections[fibre.section_count++] = (struct section){
            (uint32_t)lround(document_number(part, "km", fibre.length_m / 1e3) * 1e3),
            span_params_over(&own, &params)};
    }
    return fibre;
}

static bool read_link(const struct lyd_node *entry, struct network *network, struct error *error)
{
    struct link link = {
        .name = (char *)document_text(entry, "name"),
        .one_way = document_flag(entry, "one-way"),
    };
    for (int end = 0; end < 2; end++) {
        link.ends[end] = network_find_node(network, document_text(entry, end ? "b" : "a"), error);
        if (link.ends[end] == NO_INDEX)
            return false;
    }
    char bands[LINK_MAX_BANDS * (BAND_NAME_MAX_BYTES + 1) + 1] = "";
    for (const struct lyd_node *band = document_child(entry, "band"); band;
         band = document_next(band))
        text_append(bands, sizeof bands, "%s ", lyd_get_value(band));
    link.bands = bands;
    link.fibres[0] = read_fibre(entry, NULL);
    link.fibres[1] = read_fibre(document_child(entry, "reverse"), entry);
    bool ok = network_add_link(network, &link, error) != NO_INDEX;
    free(link.fibres[0].sections);
    free(link.fibres[1].sections);
    for (const struct lyd_node *group = document_child(entry, "srlg"); ok && group;
         group = document_next(group))
        ok = network_add_risk_group(network, network->link_count - 1, lyd_get_value(group), error);
    return ok;
}

static void replace(char **text, const char *replacement)
{
    if (replacement) {
        free(*text);
        *text = xstrdup(replacement);
    }
}

static bool read_tree(const struct lyd_node *tree, struct network *network, struct error *error)
{
    replace(&network->name, document_text(tree, "name"));
    replace(&network->description, document_text(tree, "description"));
    replace(&network->equipment, document_text(tree, "equipment"));
    if (!text_check_name(network->name, "network", error))
        return false;
    const struct lyd_node *entry;
    for (entry = document_child(tree, "node"); entry; entry = document_next(entry)) {
        if (!read_node(entry, network, error))
            return false;
    }
    for (entry = document_child(tree, "link"); entry; entry = document_next(entry)) {
        if (!read_link(entry, network, error))
            return fail_in(error, "link \"%s\"", document_text(entry, "name"));
    }
    return true;
}

bool network_read_native(const char *text, const char *file, struct network *network,
                         struct error *error)
{
    struct lyd_node *tree = document_parse(text, file, "lightpath-network:network", error);
    bool ok = tree && (read_tree(tree, network, error) || fail_in(error, "%s", file));
    lyd_free_all(tree);
    return ok;
}

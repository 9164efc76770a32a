/* A network in the project's own format: yang/lightpath-network.yang. */
#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "document.h"
#include "network_readers.h"
#include "text.h"

static bool read_node(const struct lyd_node *entry, struct network *network, struct error *error)
{
    double latitude = document_number(entry, "latitude", NAN);
    return network_add_node(network, document_text(entry, "name"), error) &&
           (isnan(latitude) || network_locate_node(network, network->node_count - 1, latitude,
                                                   document_number(entry, "longitude", 0), error));
}

/* Overrides the values of `fibre` that `entry`, which may be NULL, gives. */
static void read_fibre(const struct lyd_node *entry, struct fibre *fibre)
{
    fibre->length_m = (uint32_t)lround(document_number(entry, "km", fibre->length_m / 1e3) * 1e3);
    fibre->slots = document_count(entry, "slots", fibre->slots);
    fibre->cores = document_count(entry, "cores", fibre->cores);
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
    read_fibre(entry, &link.fibres[0]);
    link.fibres[1] = link.fibres[0];
    read_fibre(document_child(entry, "reverse"), &link.fibres[1]);
    bool ok = network_add_link(network, &link, error);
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

bool network_read_native(struct input *input, struct network *network, struct error *error)
{
    const char *text = input_all(input, error), *file = input_name(input);
    struct lyd_node *tree =
        text ? document_parse(text, file, "lightpath-network:network", error) : NULL;
    bool ok = tree && (read_tree(tree, network, error) || fail_in(error, "%s", file));
    lyd_free_all(tree);
    return ok;
}

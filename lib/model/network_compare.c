/* Whether two networks are the same. */
#include "network.h"

#include <math.h>
#include <string.h>

#include "random.h"
#include "text.h"

bool link_same(const struct link *a, const struct link *b)
{
    for (size_t i = 0; i < a->risk_group_count; i++) {
        if (!link_risk_group(b, a->risk_groups[i]))
            return false;
    }
    return strcmp(a->name, b->name) == 0 && a->ends[0] == b->ends[0] && a->ends[1] == b->ends[1] &&
           a->one_way == b->one_way && a->risk_group_count == b->risk_group_count &&
           text_same(a->bands, b->bands) && fibre_same(&a->fibres[0], &b->fibres[0]) &&
           fibre_same(&a->fibres[1], &b->fibres[1]);
}

static bool same_but_for_elements(const struct link *a, struct link b)
{
    b.fibres[0].elements = a->fibres[0].elements;
    b.fibres[1].elements = a->fibres[1].elements;
    return link_same(a, &b);
}

bool node_same_limits(const struct node *a, const struct node *b)
{
    return optional_same(a->transceivers, b->transceivers) &&
           optional_same(a->regenerators, b->regenerators);
}

bool network_same(const struct network *a, const struct network *b, struct error *error)
{
    if (a->node_count != b->node_count || a->link_count != b->link_count)
        return fail(error, ERROR_CONFLICT, "%u nodes and %u links against %u and %u", a->node_count,
                    a->link_count, b->node_count, b->link_count);
    if (a->vacant_nodes || a->vacant_links || b->vacant_nodes || b->vacant_links)
        return fail(error, ERROR_CONFLICT, "nodes or links have been removed");
    for (uint32_t i = 0; i < a->node_count; i++) {
        if (strcmp(a->nodes[i].name, b->nodes[i].name) != 0)
            return fail(error, ERROR_CONFLICT, "node \"%s\" against \"%s\"", a->nodes[i].name,
                        b->nodes[i].name);
        if (!node_same_limits(&a->nodes[i], &b->nodes[i]))
            return fail(error, ERROR_CONFLICT, "node \"%s\" has other transceivers or regenerators",
                        a->nodes[i].name);
    }
    for (uint32_t i = 0; i < a->link_count; i++) {
        if (!same_but_for_elements(&a->links[i], b->links[i]))
            return fail(error, ERROR_CONFLICT, "link \"%s\" differs", a->links[i].name);
    }
    return true;
}

static bool same_elements(const struct network *network, const struct link *link,
                          const struct network *named, const struct link *twin)
{
    bool turned = !text_same(network->nodes[link->ends[0]].name, named->nodes[twin->ends[0]].name);
    return text_same(link->fibres[0].elements, twin->fibres[turned].elements) &&
           text_same(link->fibres[1].elements, twin->fibres[!turned].elements);
}

bool network_same_equipment(const struct network *network, const struct network *named,
                            struct error *error)
{
    if (named->equipment && !text_same(network->equipment, named->equipment))
        return fail(error, ERROR_CONFLICT, "the equipment file differs");
    for (const struct node *node = named->nodes; node < named->nodes + named->node_count; node++) {
        uint32_t own = node->roadm ? network_find_node(network, node->name, NULL) : NO_INDEX;
        if (own != NO_INDEX && !text_same(network->nodes[own].roadm, node->roadm))
            return fail(error, ERROR_CONFLICT, "the ROADM of node \"%s\" differs", node->name);
    }
    for (const struct link *link = named->links; link < named->links + named->link_count; link++) {
        uint32_t own =
            link->fibres[0].elements ? network_find_link(network, link->name, NULL) : NO_INDEX;
        if (own != NO_INDEX && !same_elements(network, &network->links[own], named, link))
            return fail(error, ERROR_CONFLICT, "the elements of link \"%s\" differ", link->name);
    }
    return true;
}

static uint64_t digest_optional(struct optional count)
{
    return count.given ? (uint64_t)count.value + 1 : 0;
}

static uint64_t digest_text(const char *text)
{
    uint64_t digest = 1;
    for (; text && *text; text++)
        digest = random_mix(digest + (unsigned char)*text);
    return digest;
}

static uint64_t digest_fibre(uint64_t digest, const struct fibre *fibre)
{
    digest =
        random_mix(digest + ((uint64_t)fibre->length_m << 32 | fibre->slots << 8 | fibre->cores));
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        digest = random_mix(digest + fibre->sections[i].length_m);
        for (int j = 0; j < SPAN_VALUES; j++) {
            double value = fibre->sections[i].params.values[j];
            digest = random_mix(digest + (isnan(value) ? 1 : 2 * (uint64_t)llround(value * 1e6)));
        }
    }
    return digest;
}

/* Databases keep this number, so what it is for a network must never change. */
uint64_t network_digest(const struct network *network)
{
    uint64_t digest = 0;
    for (const struct node *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        digest += digest_optional(node->transceivers) << 32 | digest_optional(node->regenerators);
        digest = random_mix(digest + digest_text(node->name));
    }
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++) {
        digest += digest_text(link->name) +
                  ((uint64_t)link->ends[0] << 32 | link->ends[1] << 1 | link->one_way);
        for (size_t i = 0; i < link->risk_group_count; i++)
            digest += digest_text(link->risk_groups[i]);
        if (link->bands)
            digest += digest_text(link->bands);
        digest = digest_fibre(digest_fibre(digest, &link->fibres[0]), &link->fibres[1]);
    }
    return digest;
}

#include "network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "text.h"

struct fibre fibre_copy(const struct fibre *fibre)
{
    struct fibre copy = *fibre;
    copy.sections = fibre->section_count
                        ? xmemdup(fibre->sections, fibre->section_count * sizeof *fibre->sections)
                        : NULL;
    return copy;
}

bool fibre_same(const struct fibre *a, const struct fibre *b)
{
    bool same = a->length_m == b->length_m && a->slots == b->slots && a->cores == b->cores &&
                a->section_count == b->section_count;
    for (uint32_t i = 0; same && i < a->section_count; i++)
        same = a->sections[i].length_m == b->sections[i].length_m &&
               plant_same(&a->sections[i].plant, &b->sections[i].plant);
    return same;
}

static void free_link(struct link *link)
{
    for (size_t group = 0; group < link->risk_group_count; group++)
        free(link->risk_groups[group]);
    free(link->risk_groups);
    free(link->fibres[0].sections);
    free(link->fibres[1].sections);
    free(link->name);
}

struct network *network_create(const char *name, const char *description)
{
    struct network *network = xcalloc(1, sizeof *network);
    network->name = xstrdup(name);
    network->description = xstrdup(description ? description : "");
    return network;
}

void network_destroy(struct network *network)
{
    if (!network)
        return;
    for (uint32_t i = 0; i < network->node_count; i++)
        free(network->nodes[i].name);
    for (uint32_t i = 0; i < network->link_count; i++)
        free_link(&network->links[i]);
    map_clear(&network->node_names);
    map_clear(&network->link_names);
    free(network->nodes);
    free(network->links);
    free(network->name);
    free(network->description);
    free(network);
}

static uint32_t index_of(const struct map *names, const char *name)
{
    const union map_value *found = map_find(names, name, strlen(name));
    return found ? found->index : NO_INDEX;
}

/* Copies `name` and enters it in `names`. Returns NULL if it is invalid or taken. */
static char *claim_name(struct map *names, const char *name, const char *kind, uint32_t index,
                        struct error *error)
{
    if (!text_check_name(name, kind, error))
        return NULL;
    if (index_of(names, name) != NO_INDEX) {
        error_set(error, ERROR_CONFLICT, "there is already a %s \"%s\"", kind, name);
        return NULL;
    }
    char *copy = xstrdup(name);
    map_add(names, copy, strlen(name))->index = index;
    return copy;
}

bool network_add_node(struct network *network, const char *name, struct error *error)
{
    if (network->node_count == NETWORK_MAX_NODES)
        return fail(error, ERROR_LIMIT, "more than the limit of %d nodes", NETWORK_MAX_NODES);
    char *copy = claim_name(&network->node_names, name, "node", network->node_count, error);
    if (!copy)
        return false;
    RESERVE(network->nodes, network->node_capacity, network->node_count + 1);
    network->nodes[network->node_count++] = (struct node){.name = copy};
    return true;
}

bool network_locate_node(struct network *network, uint32_t node, double latitude, double longitude,
                         struct error *error)
{
    struct node *located = &network->nodes[node];
    if (!(fabs(latitude) <= 90 && fabs(longitude) <= 180))
        return fail(error, ERROR_INVALID, "node \"%s\" is not on Earth: latitude %g, longitude %g",
                    located->name, latitude, longitude);
    *located = (struct node){located->name, true, latitude, longitude};
    return true;
}

static bool settle_sections(struct fibre *fibre, struct error *error)
{
    if (fibre->section_count > FIBRE_MAX_SECTIONS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d sections", FIBRE_MAX_SECTIONS);
    uint64_t sum_m = 0;
    for (uint32_t i = 0; i < fibre->section_count; i++) {
        sum_m += fibre->sections[i].length_m;
        if (!fibre->sections[i].length_m)
            return fail(error, ERROR_INVALID, "a section has no length");
        if (!plant_settle(&fibre->sections[i].plant, error))
            return false;
    }
    if (fibre->section_count && sum_m != fibre->length_m)
        return fail(error, ERROR_INVALID,
                    "the sections add up to %.15g km, but the fibre has %.15g",
                    (double)sum_m / 1000, fibre->length_m / 1000.0);
    if (fibre->section_count == 1 && plant_is_unset(&fibre->sections[0].plant))
        fibre->section_count = 0;
    return true;
}

static bool settle_fibre(struct fibre *fibre, struct error *error)
{
    if (fibre->length_m == 0 || fibre->length_m > NETWORK_MAX_KM * 1000U)
        return fail(error, ERROR_INVALID, "a link must be from 1 m to %d km long", NETWORK_MAX_KM);
    if (fibre->slots > LP_MAX_SLOTS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d slots", LP_MAX_SLOTS);
    if (fibre->cores > NETWORK_MAX_CORES)
        return fail(error, ERROR_LIMIT, "more than the limit of %d cores", NETWORK_MAX_CORES);
    return settle_sections(fibre, error);
}

static void invent_link_name(const struct network *network, const struct link *link, char *name,
                             size_t size)
{
    enum {
        TRIES = 100,
        NUMBER_BYTES = 12
    };
    name[0] = '\0';
    text_append(name, size - NUMBER_BYTES, "%s--%s", network->nodes[link->ends[0]].name,
                network->nodes[link->ends[1]].name);
    size_t stem = strlen(name);
    for (uint32_t number = 2; index_of(&network->link_names, name) != NO_INDEX; number++) {
        name[stem] = '\0';
        text_append(name, size, ".%u", number < TRIES ? number : number + network->link_count);
    }
}

bool network_add_link(struct network *network, const struct link *link, struct error *error)
{
    if (network->link_count == NETWORK_MAX_LINKS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d links", NETWORK_MAX_LINKS);
    if (link->ends[0] >= network->node_count || link->ends[1] >= network->node_count)
        return fail(error, ERROR_INVALID, "a link ends at a node that does not exist");
    if (link->ends[0] == link->ends[1])
        return fail(error, ERROR_INVALID, "a link joins \"%s\" to itself",
                    network->nodes[link->ends[0]].name);
    struct link added = {
        .ends = {link->ends[0], link->ends[1]},
        .fibres = {fibre_copy(&link->fibres[0]), fibre_copy(&link->fibres[link->one_way ? 0 : 1])},
        .one_way = link->one_way,
    };
    char invented[NAME_MAX_BYTES + 1];
    if (!link->name)
        invent_link_name(network, link, invented, sizeof invented);
    if (settle_fibre(&added.fibres[0], error) && settle_fibre(&added.fibres[1], error))
        added.name = claim_name(&network->link_names, link->name ? link->name : invented, "link",
                                network->link_count, error);
    if (!added.name) {
        free_link(&added);
        return false;
    }
    RESERVE(network->links, network->link_capacity, network->link_count + 1);
    network->links[network->link_count++] = added;
    return true;
}

static bool in_risk_group(const struct link *link, const char *group)
{
    for (size_t i = 0; i < link->risk_group_count; i++) {
        if (strcmp(link->risk_groups[i], group) == 0)
            return true;
    }
    return false;
}

bool network_add_risk_group(struct network *network, uint32_t link, const char *group,
                            struct error *error)
{
    struct link *member = &network->links[link];
    if (!text_check_name(group, "risk group", error))
        return false;
    if (in_risk_group(member, group))
        return true;
    if (member->risk_group_count == LINK_MAX_RISK_GROUPS)
        return fail(error, ERROR_LIMIT, "link \"%s\" is in more than the limit of %d risk groups",
                    member->name, LINK_MAX_RISK_GROUPS);
    member->risk_groups =
        must(reallocarray(member->risk_groups, member->risk_group_count + 1, sizeof(char *)));
    member->risk_groups[member->risk_group_count++] = xstrdup(group);
    return true;
}

bool network_length_m(double km, uint32_t *length_m, struct error *error)
{
    if (!(km >= 0.0005 && km <= NETWORK_MAX_KM))
        return fail(error, ERROR_INVALID, "length must be from 0.001 to %d km, not %.15g",
                    NETWORK_MAX_KM, km);
    *length_m = (uint32_t)lround(km * 1000);
    return true;
}

uint32_t network_find_node(const struct network *network, const char *name, struct error *error)
{
    uint32_t node = index_of(&network->node_names, name);
    if (node == NO_INDEX && error) {
        struct suggestion suggestion = {.typed = name};
        for (uint32_t i = 0; i < network->node_count; i++)
            suggestion_offer(&suggestion, network->nodes[i].name);
        error_set(error, ERROR_INVALID, "no node \"%.300s\" in %s%s", name, network->name,
                  suggestion_phrase(&suggestion));
    }
    return node;
}

uint32_t network_find_link(const struct network *network, const char *name, struct error *error)
{
    uint32_t link = index_of(&network->link_names, name);
    if (link == NO_INDEX && error) {
        struct suggestion suggestion = {.typed = name};
        for (uint32_t i = 0; i < network->link_count; i++)
            suggestion_offer(&suggestion, network->links[i].name);
        error_set(error, ERROR_INVALID, "no link \"%.300s\" in %s%s", name, network->name,
                  suggestion_phrase(&suggestion));
    }
    return link;
}

static bool same_link(const struct link *a, const struct link *b)
{
    for (size_t i = 0; i < a->risk_group_count; i++) {
        if (!in_risk_group(b, a->risk_groups[i]))
            return false;
    }
    return strcmp(a->name, b->name) == 0 && a->ends[0] == b->ends[0] && a->ends[1] == b->ends[1] &&
           a->one_way == b->one_way && a->risk_group_count == b->risk_group_count &&
           fibre_same(&a->fibres[0], &b->fibres[0]) && fibre_same(&a->fibres[1], &b->fibres[1]);
}

bool network_same(const struct network *a, const struct network *b, struct error *error)
{
    if (a->node_count != b->node_count || a->link_count != b->link_count)
        return fail(error, ERROR_CONFLICT, "%u nodes and %u links against %u and %u", a->node_count,
                    a->link_count, b->node_count, b->link_count);
    for (uint32_t i = 0; i < a->node_count; i++) {
        if (strcmp(a->nodes[i].name, b->nodes[i].name) != 0)
            return fail(error, ERROR_CONFLICT, "node \"%s\" against \"%s\"", a->nodes[i].name,
                        b->nodes[i].name);
    }
    for (uint32_t i = 0; i < a->link_count; i++) {
        if (!same_link(&a->links[i], &b->links[i]))
            return fail(error, ERROR_CONFLICT, "link \"%s\" differs", a->links[i].name);
    }
    return true;
}

void network_format_route(const struct network *network, const struct lp_route *route, char *out,
                          size_t size)
{
    enum {
        HOPS_AT_EACH_END = 6
    };
    out[0] = '\0';
    text_append(out, size, "%s", network_fibre_start(network, route->fibres[0]));
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        if (hop < HOPS_AT_EACH_END || hop + HOPS_AT_EACH_END >= route->hops)
            text_append(out, size, " > %s", network_fibre_end(network, route->fibres[hop]));
        else if (hop == HOPS_AT_EACH_END)
            text_append(out, size, " > ...");
    }
}

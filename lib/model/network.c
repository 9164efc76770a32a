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
    copy.elements = xstrdup(fibre->elements);
    return copy;
}

void fibre_free(struct fibre *fibre)
{
    free(fibre->sections);
    free(fibre->elements);
}

bool fibre_same(const struct fibre *a, const struct fibre *b)
{
    bool same = a->length_m == b->length_m && a->slots == b->slots && a->cores == b->cores &&
                a->section_count == b->section_count && text_same(a->elements, b->elements);
    for (uint32_t i = 0; same && i < a->section_count; i++)
        same = a->sections[i].length_m == b->sections[i].length_m &&
               span_params_same(&a->sections[i].params, &b->sections[i].params);
    return same;
}

void link_free(struct link *link)
{
    for (size_t group = 0; group < link->risk_group_count; group++)
        free(link->risk_groups[group]);
    free(link->risk_groups);
    fibre_free(&link->fibres[0]);
    fibre_free(&link->fibres[1]);
    free(link->bands);
    free(link->name);
}

bool link_has_band(const struct link *link, const char *band)
{
    return !link->bands || text_is_among(band, link->bands);
}

static void node_free(struct node *node)
{
    free(node->name);
    free(node->roadm);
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
        node_free(&network->nodes[i]);
    for (uint32_t i = 0; i < network->link_count; i++)
        link_free(&network->links[i]);
    map_clear(&network->node_names);
    map_clear(&network->link_names);
    free(network->nodes);
    free(network->links);
    free(network->name);
    free(network->description);
    free(network->equipment);
    free(network);
}

static uint32_t index_of(const struct map *names, const char *name)
{
    const union map_value *found = map_find(names, name, strlen(name));
    return found ? found->index : NO_INDEX;
}

static bool check_name_is_free(const struct map *names, const char *name, const char *kind,
                               struct error *error)
{
    return text_check_name(name, kind, error) &&
           (index_of(names, name) == NO_INDEX ||
            fail(error, ERROR_CONFLICT, "there is already a %s \"%s\"", kind, name));
}

uint32_t network_next_node(const struct network *network)
{
    uint32_t node = network->vacant_nodes ? 0 : network->node_count;
    while (node < network->node_count && network->nodes[node].name)
        node++;
    return node;
}

static bool check_location(const char *name, double latitude, double longitude, struct error *error)
{
    return (fabs(latitude) <= 90 && fabs(longitude) <= 180) ||
           fail(error, ERROR_INVALID, "node \"%s\" is not on Earth: latitude %g, longitude %g",
                name, latitude, longitude);
}

bool network_put_node(struct network *network, uint32_t index, const struct node *node,
                      struct error *error)
{
    if (index >= NETWORK_MAX_NODES)
        return fail(error, ERROR_LIMIT, "more than the limit of %d nodes", NETWORK_MAX_NODES);
    if (network_has_node(network, index))
        return fail(error, ERROR_CONFLICT, "there is already a node with the index %u", index);
    if (node->located && !check_location(node->name, node->latitude, node->longitude, error))
        return false;
    if (node->transceivers.value > NODE_MAX_TRANSCEIVERS ||
        node->regenerators.value > NODE_MAX_TRANSCEIVERS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d transceivers or regenerators",
                    NODE_MAX_TRANSCEIVERS);
    if (!check_name_is_free(&network->node_names, node->name, "node", error))
        return false;
    struct node added = *node;
    added.name = xstrdup(node->name);
    added.roadm = xstrdup(node->roadm);
    added.removed = false;
    map_add(&network->node_names, added.name, strlen(added.name))->index = index;

    RESERVE(network->nodes, network->node_capacity, index + 1);
    for (; network->node_count <= index; network->vacant_nodes++)
        network->nodes[network->node_count++] = (struct node){.removed = true};
    struct node *place = &network->nodes[index];
    network->vacant_nodes -= !place->name;
    node_free(place);
    *place = added;
    return true;
}

bool network_add_node(struct network *network, const char *name, struct error *error)
{
    return network_put_node(network, network_next_node(network),
                            &(struct node){.name = (char *)name}, error);
}

bool network_locate_node(struct network *network, uint32_t node, double latitude, double longitude,
                         struct error *error)
{
    struct node *located = &network->nodes[node];
    if (!check_location(located->name, latitude, longitude, error))
        return false;
    located->located = true;
    located->latitude = latitude;
    located->longitude = longitude;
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
        if (!span_params_settle(&fibre->sections[i].params, error))
            return false;
    }
    if (fibre->section_count && sum_m != fibre->length_m)
        return fail(error, ERROR_INVALID,
                    "the sections add up to %.15g km, but the fibre has %.15g",
                    (double)sum_m / 1000, fibre->length_m / 1000.0);
    if (fibre->section_count == 1 && span_params_is_unset(&fibre->sections[0].params))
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

static bool check_ends(const struct network *network, const struct link *link, struct error *error)
{
    if (!network_has_node(network, link->ends[0]) || !network_has_node(network, link->ends[1]))
        return fail(error, ERROR_INVALID, "a link ends at a node that does not exist");
    if (link->ends[0] == link->ends[1])
        return fail(error, ERROR_INVALID, "a link joins \"%s\" to itself",
                    network->nodes[link->ends[0]].name);
    return true;
}

const char *link_risk_group(const struct link *link, const char *group)
{
    for (size_t i = 0; i < link->risk_group_count; i++) {
        if (strcmp(link->risk_groups[i], group) == 0)
            return link->risk_groups[i];
    }
    return NULL;
}

static bool join_risk_group(struct link *link, const char *group, struct error *error)
{
    if (!text_check_name(group, "risk group", error))
        return false;
    if (link_risk_group(link, group))
        return true;
    if (link->risk_group_count == LINK_MAX_RISK_GROUPS)
        return fail(error, ERROR_LIMIT, "link \"%s\" is in more than the limit of %d risk groups",
                    link->name, LINK_MAX_RISK_GROUPS);
    link->risk_groups =
        must(reallocarray(link->risk_groups, link->risk_group_count + 1, sizeof(char *)));
    link->risk_groups[link->risk_group_count++] = xstrdup(group);
    return true;
}

bool network_add_risk_group(struct network *network, uint32_t link, const char *group,
                            struct error *error)
{
    return join_risk_group(&network->links[link], group, error);
}

/* Lists the names in `given` with one space between each two. */
static bool settle_bands(const char *given, struct link *link, struct error *error)
{
    static const char separators[] = " ,;|+";
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
    char names[LINK_MAX_BANDS * (BAND_NAME_MAX_BYTES + 1)] = "";
    const char *at = given + strspn(given, separators);
    for (int count = 0; *at; count++) {
        size_t length = strcspn(at, separators);
        if (length > BAND_NAME_MAX_BYTES || strspn(at, letters) != length ||
            count == LINK_MAX_BANDS)
            return fail(error, ERROR_INVALID,
                        "the bands \"%.100s\" must be up to %d names, each of up to %d letters, "
                        "digits, \"-\" and \"_\"",
                        given, LINK_MAX_BANDS, BAND_NAME_MAX_BYTES);
        text_append(names, sizeof names, "%s%.*s", count ? " " : "", (int)length, at);
        at += length + strspn(at + length, separators);
    }
    link->bands = *names ? xstrdup(names) : NULL;
    return true;
}

uint32_t network_next_link(const struct network *network)
{
    uint32_t link = network->vacant_links ? 0 : network->link_count;
    while (link < network->link_count && network->links[link].name)
        link++;
    return link;
}

bool network_settle_link(const struct network *network, const struct link *link,
                         struct link *settled, struct error *error)
{
    if (!check_ends(network, link, error))
        return false;
    char invented[NAME_MAX_BYTES + 1];
    if (!link->name)
        invent_link_name(network, link, invented, sizeof invented);
    *settled = (struct link){
        .name = xstrdup(link->name ? link->name : invented),
        .ends = {link->ends[0], link->ends[1]},
        .fibres = {fibre_copy(&link->fibres[0]), fibre_copy(&link->fibres[link->one_way ? 0 : 1])},
        .one_way = link->one_way,
    };
    bool sound = settle_fibre(&settled->fibres[0], error) &&
                 settle_fibre(&settled->fibres[1], error) &&
                 (!link->bands || settle_bands(link->bands, settled, error)) &&
                 check_name_is_free(&network->link_names, settled->name, "link", error);
    for (size_t i = 0; sound && i < link->risk_group_count; i++)
        sound = join_risk_group(settled, link->risk_groups[i], error);
    if (!sound)
        link_free(settled);
    return sound;
}

static const struct link no_link = {.fibres = {{.length_m = 1}, {.length_m = 1}}, .removed = true};

bool network_put_link(struct network *network, uint32_t index, const struct link *link,
                      struct error *error)
{
    if (index >= NETWORK_MAX_LINKS)
        return fail(error, ERROR_LIMIT, "more than the limit of %d links", NETWORK_MAX_LINKS);
    if (network_has_link(network, index))
        return fail(error, ERROR_CONFLICT, "there is already a link with the index %u", index);
    struct link added;
    if (!network_settle_link(network, link, &added, error))
        return false;
    map_add(&network->link_names, added.name, strlen(added.name))->index = index;

    RESERVE(network->links, network->link_capacity, index + 1);
    for (; network->link_count <= index; network->vacant_links++)
        network->links[network->link_count++] = no_link;
    network->vacant_links -= !network->links[index].name;
    link_free(&network->links[index]);
    network->links[index] = added;
    return true;
}

uint32_t network_add_link(struct network *network, const struct link *link, struct error *error)
{
    uint32_t index = network_next_link(network);
    return network_put_link(network, index, link, error) ? index : NO_INDEX;
}

void network_remove_node(struct network *network, uint32_t node)
{
    const char *name = network->nodes[node].name;
    map_remove(&network->node_names, name, strlen(name));
    network->nodes[node].removed = true;
}

void network_remove_link(struct network *network, uint32_t link)
{
    const char *name = network->links[link].name;
    map_remove(&network->link_names, name, strlen(name));
    network->links[link].removed = true;
}

void network_vacate(struct network *network)
{
    network->vacant_nodes = network->vacant_links = 0;
    for (struct node *node = network->nodes; node < network->nodes + network->node_count; node++) {
        if (node->removed) {
            node_free(node);
            *node = (struct node){.removed = true};
            network->vacant_nodes++;
        }
    }
    for (struct link *link = network->links; link < network->links + network->link_count; link++) {
        if (link->removed) {
            link_free(link);
            *link = no_link;
            network->vacant_links++;
        }
    }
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
        for (uint32_t i = 0; i < network->node_count; i++) {
            if (!network->nodes[i].removed)
                suggestion_offer(&suggestion, network->nodes[i].name);
        }
        error_set(error, ERROR_INVALID, "no node \"%.300s\" in %s%s", name, network->name,
                  suggestion_phrase(&suggestion));
    }
    return node;
}

uint32_t network_find_link(const struct network *network, const char *name, struct error *error)
{
    uint32_t link = index_of(&network->link_names, name);
    const char *dashes = link == NO_INDEX ? strstr(name, "--") : NULL;
    if (dashes) { /* A--B is also B--A */
        char *swapped = xasprintf("%s--%.*s", dashes + 2, (int)(dashes - name), name);
        link = index_of(&network->link_names, swapped);
        free(swapped);
    }
    if (link == NO_INDEX && error) {
        struct suggestion suggestion = {.typed = name};
        for (uint32_t i = 0; i < network->link_count; i++) {
            if (!network->links[i].removed)
                suggestion_offer(&suggestion, network->links[i].name);
        }
        error_set(error, ERROR_INVALID, "no link \"%.300s\" in %s%s", name, network->name,
                  suggestion_phrase(&suggestion));
    }
    return link;
}

uint32_t network_link_between(const struct network *network, uint32_t a, uint32_t b, uint32_t link)
{
    for (; link < network->link_count; link++) {
        const uint32_t *ends = network->links[link].ends;
        if (!network->links[link].removed &&
            ((ends[0] == a && ends[1] == b) || (ends[0] == b && ends[1] == a)))
            return link;
    }
    return NO_INDEX;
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

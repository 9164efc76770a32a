/* A network as its owner describes it: named nodes, and links of two fibres each. */
#pragma once

#include <stdint.h>

#include <lightpath/plugin.h>

#include "error.h"
#include "map.h"
#include "optional.h"
#include "span_params.h"

enum {
    NETWORK_MAX_NODES = 10000,
    NETWORK_MAX_LINKS = 100000,
    NETWORK_MAX_CORES = 64,
    NETWORK_MAX_KM = 100000, /* of one link */
    LINK_MAX_RISK_GROUPS = 64,
    FIBRE_MAX_SECTIONS = 1000,
    NODE_MAX_TRANSCEIVERS = 1000000, /* and regenerators */
    BAND_NAME_MAX_BYTES = 15,
    LINK_MAX_BANDS = 8,
};

#define NO_INDEX UINT32_MAX

/* Of light in standard fibre, whose group index is 1.468. */
#define LATENCY_MS_PER_KM 0.0049

struct node {
    char *name;
    bool removed; /* see network_remove_node */
    bool located;
    double latitude, longitude;                 /* degrees */
    struct optional transceivers, regenerators; /* how many it has, unless the profile says */
    char *roadm; /* its element of a GNPy network, as JSON; or NULL */
};

static inline bool node_has_limits(const struct node *node)
{
    return node->transceivers.given || node->regenerators.given;
}

/* Whether two nodes have as many transceivers and regenerators as each other. */
bool node_same_limits(const struct node *a, const struct node *b);

/* One direction of a link. */
struct fibre {
    uint32_t length_m;
    uint32_t slots, cores;    /* 0: as the profile says */
    uint32_t section_count;   /* 0: all of it is as the profile says */
    struct section *sections; /* their lengths add up to the fibre's */
    char *elements;           /* its chain of elements of a GNPy network, as JSON; or NULL */
};

/* A fibre without sections counts as one in which nothing is set. */
static inline uint32_t fibre_section_count(const struct fibre *fibre)
{
    return fibre->section_count ? fibre->section_count : 1;
}

static inline struct section fibre_section(const struct fibre *fibre, uint32_t index)
{
    return fibre->section_count ? fibre->sections[index]
                                : (struct section){fibre->length_m, span_params_unset()};
}

/* Returns `fibre` with its own copy of what it points to, which fibre_free frees. */
struct fibre fibre_copy(const struct fibre *fibre);
void fibre_free(struct fibre *fibre);
bool fibre_same(const struct fibre *a, const struct fibre *b);

struct link {
    char *name;
    uint32_t ends[2];       /* nodes */
    struct fibre fibres[2]; /* fibres[d] leaves ends[d] */
    bool removed;
    bool one_way;       /* fibres[1] does not exist */
    char **risk_groups; /* the shared-risk groups that it belongs to */
    size_t risk_group_count;
    char *bands; /* the names of those that it has, with spaces between; NULL for all */
};

/* Frees what `link` points to. */
void link_free(struct link *link);

bool link_has_band(const struct link *link, const char *band);

/* Whether two links are alike in all but being removed. */
bool link_same(const struct link *a, const struct link *b);

struct network {
    char *name, *description;
    char *equipment; /* GNPy's equipment file, as JSON; or NULL */
    struct node *nodes;
    struct link *links;
    uint32_t node_count, link_count;

    uint32_t vacant_nodes, vacant_links;
    size_t node_capacity, link_capacity;
    struct map node_names, link_names;
};

/* Returns an empty network. `description` may be NULL. */
struct network *network_create(const char *name, const char *description);
void network_destroy(struct network *network);

/* The index that a new node or link gets: a vacant place, or else the one after the last. */
uint32_t network_next_node(const struct network *network);
uint32_t network_next_link(const struct network *network);

/* These put a copy at an index that no other has now. Places that they pass over are vacant. */
bool network_put_node(struct network *network, uint32_t index, const struct node *node,
                      struct error *error);
bool network_put_link(struct network *network, uint32_t index, const struct link *link,
                      struct error *error);

/* Adds a node at the next index. */
bool network_add_node(struct network *network, const char *name, struct error *error);
bool network_locate_node(struct network *network, uint32_t node, double latitude, double longitude,
                         struct error *error);

/* Checks `link`, and makes the copy of it that the network would keep, for the caller to free.
 * Without a name it is called "A--B", and further ones between the same nodes "A--B.2" and so on.
 */
bool network_settle_link(const struct network *network, const struct link *link,
                         struct link *settled, struct error *error);

/* Adds a copy of `link` at the next index, and returns that or NO_INDEX. */
uint32_t network_add_link(struct network *network, const struct link *link, struct error *error);
bool network_add_risk_group(struct network *network, uint32_t link, const char *group,
                            struct error *error);

/* The link's own copy of the name `group`, or NULL if it is not in that group. */
const char *link_risk_group(const struct link *link, const char *group);

/* A node or link that is removed keeps its index, so that no other changes, and its name, for the
 * events that still tell of it. It cannot be found, and a link has no fibres. A node must have no
 * links. */
void network_remove_node(struct network *network, uint32_t node);
void network_remove_link(struct network *network, uint32_t link);

/* Forgets what has been removed, and lets new nodes and links take those places. */
void network_vacate(struct network *network);

/* Converts the length of a link to whole metres, if it is within the limits. */
bool network_length_m(double km, uint32_t *length_m, struct error *error);

/* These return an index, or NO_INDEX with an error that suggests a close name. `error` may be
 * NULL. */
uint32_t network_find_node(const struct network *network, const char *name, struct error *error);
uint32_t network_find_link(const struct network *network, const char *name, struct error *error);

/* Checks that two networks have the same nodes and links, in the same order. Names of networks,
 * descriptions, coordinates and GNPy's equipment do not count. The error names the first
 * difference. */
bool network_same(const struct network *a, const struct network *b, struct error *error);

/* Checks that a network has the equipment of `named`, and the same elements in each node and link
 * that both have. */
bool network_same_equipment(const struct network *network, const struct network *named,
                            struct error *error);

/* A number that two networks share if network_same holds. */
uint64_t network_digest(const struct network *network);

/* Whether there is one at this index, which may be any number. */
static inline bool network_has_node(const struct network *network, uint32_t node)
{
    return node < network->node_count && !network->nodes[node].removed;
}

static inline bool network_has_link(const struct network *network, uint32_t link)
{
    return link < network->link_count && !network->links[link].removed;
}

/* Fibres are numbered as in <lightpath/plugin.h>. */
static inline const struct fibre *network_fibre(const struct network *network, uint32_t fibre)
{
    return &network->links[lp_link_of(fibre)].fibres[fibre % 2];
}

static inline bool network_has_fibre(const struct network *network, uint32_t fibre)
{
    const struct link *link = &network->links[lp_link_of(fibre)];
    return !link->removed && (fibre % 2 == 0 || !link->one_way);
}

/* The name of the node that `fibre` leaves. */
static inline char *network_fibre_start(const struct network *network, uint32_t fibre)
{
    return network->nodes[network->links[lp_link_of(fibre)].ends[fibre % 2]].name;
}

static inline char *network_fibre_end(const struct network *network, uint32_t fibre)
{
    return network_fibre_start(network, lp_reverse_of(fibre));
}

/* The fibre that a signal takes at `step` of a route, or with `back` on its way back. */
static inline uint32_t route_fibre_at(const struct lp_route *route, uint32_t step, bool back)
{
    return back ? lp_reverse_of(route->fibres[route->hops - 1 - step]) : route->fibres[step];
}

/* The next link at or after `link` that joins two nodes, in either direction, or NO_INDEX. */
uint32_t network_link_between(const struct network *network, uint32_t a, uint32_t b, uint32_t link);

/* Writes a route like "Hamburg > Hannover > Leipzig", leaving out the middle of a long one. */
void network_format_route(const struct network *network, const struct lp_route *route, char *out,
                          size_t size);

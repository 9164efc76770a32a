/* A network as its owner describes it: named nodes, and links of two fibres each. */
#pragma once

#include <stdint.h>

#include <lightpath/plugin.h>

#include "failure.h"
#include "map.h"
#include "plant.h"

enum {
    NETWORK_MAX_NODES = 10000,
    NETWORK_MAX_LINKS = 100000,
    NETWORK_MAX_CORES = 64,
    NETWORK_MAX_KM = 100000, /* of one link */
    LINK_MAX_RISK_GROUPS = 64,
    FIBRE_MAX_SECTIONS = 1000,
};

#define NO_INDEX UINT32_MAX

struct node {
    char *name;
    bool located;
    double latitude, longitude; /* degrees */
};

/* One direction of a link. */
struct fibre {
    uint32_t length_m;
    uint32_t slots, cores;    /* 0: as the profile says */
    uint32_t section_count;   /* 0: all of it is as the profile says */
    struct section *sections; /* their lengths add up to the fibre's */
};

/* Returns `fibre` with its own copy of the sections. */
struct fibre fibre_copy(const struct fibre *fibre);
bool fibre_same(const struct fibre *a, const struct fibre *b);

struct link {
    char *name;
    uint32_t ends[2];       /* nodes */
    struct fibre fibres[2]; /* fibres[d] leaves ends[d] */
    bool one_way;           /* fibres[1] does not exist */
    char **risk_groups;     /* the shared-risk groups that it belongs to */
    size_t risk_group_count;
};

struct network {
    char *name, *description;
    struct node *nodes;
    struct link *links;
    uint32_t node_count, link_count;

    size_t node_capacity, link_capacity;
    struct map node_names, link_names;
};

/* Returns an empty network. `description` may be NULL. */
struct network *network_create(const char *name, const char *description);
void network_destroy(struct network *network);

/* Adds a node at index node_count - 1. */
bool network_add_node(struct network *network, const char *name, struct error *error);
bool network_locate_node(struct network *network, uint32_t node, double latitude, double longitude,
                         struct error *error);

/* Adds a copy of `link` at index link_count - 1. Without a name it is called "A--B", and further
 * ones between the same nodes "A--B.2" and so on. Risk groups are added separately. */
bool network_add_link(struct network *network, const struct link *link, struct error *error);
bool network_add_risk_group(struct network *network, uint32_t link, const char *group,
                            struct error *error);

/* Converts the length of a link to whole metres, if it is within the limits. */
bool network_length_m(double km, uint32_t *length_m, struct error *error);

/* These return an index, or NO_INDEX with an error that suggests a close name. `error` may be
 * NULL. */
uint32_t network_find_node(const struct network *network, const char *name, struct error *error);
uint32_t network_find_link(const struct network *network, const char *name, struct error *error);

/* Checks that two networks have the same nodes and links, in the same order. Names of networks,
 * descriptions and coordinates do not count. The error names the first difference. */
bool network_same(const struct network *a, const struct network *b, struct error *error);

/* Fibres are numbered as in <lightpath/plugin.h>. */
static inline const struct fibre *network_fibre(const struct network *network, uint32_t fibre)
{
    return &network->links[lp_link_of(fibre)].fibres[fibre % 2];
}

static inline bool network_has_fibre(const struct network *network, uint32_t fibre)
{
    return fibre % 2 == 0 || !network->links[lp_link_of(fibre)].one_way;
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

/* Writes a route like "Hamburg > Hannover > Leipzig", leaving out the middle of a long one. */
void network_format_route(const struct network *network, const struct lp_route *route, char *out,
                          size_t size);

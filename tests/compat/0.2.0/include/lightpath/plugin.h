/* The interface between lightpathd and its algorithms.
 *
 * An algorithm is a shared object that defines `lightpath_plugin`. For each request it looks at a
 * read-only network and proposes a route, format, core and first slot. The host verifies the
 * proposal, and alone reserves spectrum. The daemon and the simulator load the same file.
 *
 * Rules for a plugin:
 * - Keep state only in what `create` returns. The simulator runs instances in parallel threads.
 * - Draw random numbers only from `random`, and read no clock, so that decisions can be repeated.
 * - Report the work of any search of your own to `spend`, and stop when it says so.
 *
 * Compatibility: a plugin built against this header works in every later release. Structures grow
 * only at their end, and each addition raises LP_ABI_REVISION. Those marked "fixed" never grow. */
#ifndef LIGHTPATH_PLUGIN_H
#define LIGHTPATH_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "mask.h"

#ifdef __cplusplus
extern "C" {
#endif

#define LP_ABI_VERSION 1
#define LP_ABI_REVISION 1

#define LP_MAX_PARAMETERS 16

/* One direction of a link. Link l has the fibres 2l and 2l + 1. Fixed. */
struct lp_fibre {
    uint32_t from, to; /* nodes */
    uint32_t length_m;
    uint32_t cores, slots; /* both 0 for a fibre that is missing, as on a one-way link */
};

static inline uint32_t lp_link_of(uint32_t fibre)
{
    return fibre / 2;
}

static inline uint32_t lp_reverse_of(uint32_t fibre)
{
    return fibre ^ 1;
}

/* The network. Nodes, fibres, cores, slots and formats count from 0. Between calls to one
 * instance only `free`, `used_slots` and `budget` change; for any other change the host makes a new
 * one. A link that goes down only stops being lp_request.usable. */
struct lp_network {
    uint32_t node_count, fibre_count;
    uint32_t cores, slots; /* the most that any fibre has */
    uint32_t mask_words;
    uint32_t guard_slots;

    /* A higher format is no wider. Where formats are the modes of transceivers, that depends on the
     * rate, so a number may stand for another mode in the next request. */
    uint32_t format_count;

    const struct lp_fibre *fibres;

    /* The fibres that leave node n are out[i] for first_out[n] <= i < first_out[n + 1], ordered by
     * the node they lead to, then by length. Their reverses are the fibres that enter n. */
    const uint32_t *first_out, *out;

    /* The mask of free slots at free[(fibre * cores + core) * mask_words]; slots and cores that a
     * fibre lacks are never free, nor are those between bands. To place a request use
     * lp_host.free_slots, which narrows this. */
    const uint64_t *free;
    const uint32_t *used_slots; /* by fibre, over all cores, with guards and gaps between bands */

    /* Quality of transmission as a sum, for pruning a search: a route cannot carry format m if the
     * impairments of its fibres add up to more than budget[m]. Within the budget, lp_host.check
     * has the last word. The unit depends on the profile's model. A format that the request may not
     * have has a budget of minus infinity. */
    const double *impairment; /* by fibre */
    const double *budget;     /* by format */

    /* Since revision 1. By fibre, those of `used_slots` that can never be free. */
    const uint32_t *closed_slots;

    /* Since revision 1. If it is not 0, a route's quality depends on the slot, and `impairment` is
     * that of the best. */
    uint32_t band_count;
};

/* The share of a fibre's usable slots that are reserved. */
static inline double lp_occupancy(const struct lp_network *network, uint32_t fibre)
{
    uint32_t capacity = network->fibres[fibre].cores * network->fibres[fibre].slots;
    uint32_t closed = network->closed_slots[fibre];
    return capacity > closed ? (double)(network->used_slots[fibre] - closed) / (capacity - closed)
                             : 1;
}

struct lp_request {
    uint32_t source, destination;
    double gbps;
    bool bidirectional;    /* the host's functions take care of the reverse direction */
    bool dry_run;          /* a trial or a repeat, so learn nothing from this request */
    uint64_t number;       /* how many requests this instance had before, dry runs aside */
    const uint32_t *width; /* by format: the slots that the request needs, guard included */
    const bool *usable;    /* by fibre: whether the request may travel it */
};

/* Fibres in order from source to destination. No node may come twice. Fixed. */
struct lp_route {
    const uint32_t *fibres;
    uint32_t hops;
};

static inline uint64_t lp_length_m(const struct lp_network *network, const struct lp_route *route)
{
    uint64_t length_m = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++)
        length_m += network->fibres[route->fibres[hop]].length_m;
    return length_m;
}

/* The slots that the request needs on `route`, in the highest format within its budget; or 0 if
 * there is none. */
static inline uint32_t lp_width_on(const struct lp_network *network,
                                   const struct lp_request *request, const struct lp_route *route)
{
    double impairment = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++)
        impairment += network->impairment[route->fibres[hop]];
    for (uint32_t format = network->format_count; format--;) {
        if (impairment <= network->budget[format])
            return request->width[format];
    }
    return 0;
}

/* A proposal. The host zeroes it first. The route's memory must outlive the call to `place`:
 * routes from the host, `scratch` and the plugin's state all do. On a fixed grid, a first slot
 * stands for the channel that it lies in. */
struct lp_placement {
    struct lp_route route;
    uint32_t format, core, first_slot;
};

/* Equal lengths go to fewer hops, and equal hops to the shorter length. */
enum lp_order {
    LP_BY_KM,
    LP_BY_HOPS,
};

/* What the host offers during one call to `place`. Routes and scratch memory last until the host
 * has verified the proposal. Functions that find a route use only usable fibres, and return NULL
 * if there is none or the request's work is spent. All of them keep to the request's constraints.
 * For one request the host may call `place` several times, with fewer fibres usable. */
struct lp_host {
    const struct lp_network *network;
    const double *parameters; /* in the order declared; a choice is its index */
    void *state;              /* what `create` returned */

    /* The shortest route without loops for `index` 0, the next for 1, and so on. Cached. */
    const struct lp_route *(*nth_route)(struct lp_host *host, uint32_t source, uint32_t destination,
                                        enum lp_order order, uint32_t index);

    /* The shortest route that uses none of `links`, in either direction. Cached by their set. */
    const struct lp_route *(*route_without)(struct lp_host *host, uint32_t source,
                                            uint32_t destination, enum lp_order order,
                                            const uint32_t *links, uint32_t link_count);

    /* The same by least sum of `costs`, one for each fibre, from 1 to 2^48; NULL stands for the
     * order LP_BY_KM. Searches every time. */
    const struct lp_route *(*cheapest_route)(struct lp_host *host, uint32_t source,
                                             uint32_t destination, const uint64_t *costs,
                                             const uint32_t *links, uint32_t link_count);

    /* Sets `mask` to the slots that this request may take on a core of a fibre. */
    void (*free_slots)(struct lp_host *host, uint32_t fibre, uint32_t core, uint64_t *mask);

    /* Fills in `placement` with the highest format that works on `route`, then the lowest core,
     * then the lowest slot. If there is none, or `route` is NULL, returns false and leaves it. */
    bool (*first_fit)(struct lp_host *host, const struct lp_route *route,
                      struct lp_placement *placement);

    /* Whether the host would accept `placement`. */
    bool (*check)(struct lp_host *host, const struct lp_placement *placement);

    /* Uniform between 0 and 1. Depends only on the seed and on lp_request.number. */
    double (*random)(struct lp_host *host);

    /* Zeroed memory for `count` objects, which the host frees. Never NULL. */
    void *(*scratch)(struct lp_host *host, size_t count, size_t size);

    /* Counts `steps` of work, each about one fibre looked at. Returns false once the request has
     * had its share: then propose the best found so far, or nothing. */
    bool (*spend)(struct lp_host *host, uint64_t steps);

    /* Since revision 1, like all that follow. The same as `free_slots`, for the slots that are free
     * on every fibre of `route`. */
    void (*route_slots)(struct lp_host *host, const struct lp_route *route, uint32_t core,
                        uint64_t *mask);

    /* Sets `mask` to the first slots at which `fit_at` would succeed. */
    void (*first_slots)(struct lp_host *host, const struct lp_route *route, uint32_t core,
                        uint64_t *mask);

    /* The same as `first_fit`, with the core and the first slot given. */
    bool (*fit_at)(struct lp_host *host, const struct lp_route *route, uint32_t core,
                   uint32_t first_slot, struct lp_placement *placement);

    /* Ends the request with an error that has `message`, whatever `place` then returns. */
    void (*fail_request)(struct lp_host *host, const char *message);
};

enum lp_parameter_type {
    LP_INTEGER,
    LP_REAL,
    LP_CHOICE,
};

/* A setting, given as NAME:KEY=VALUE. The host checks its type and range. */
struct lp_parameter {
    const char *name;
    const char *help;
    enum lp_parameter_type type;
    double initial;             /* the default; for a choice, its index */
    double minimum, maximum;    /* for a number */
    const char *const *choices; /* for a choice; ends with NULL */
};

struct lp_plugin {
    /* LP_PLUGIN_HEADER fills in these four. */
    uint32_t abi_version, abi_revision, size, parameter_size;

    const char *name; /* lower-case letters, digits, "-" and "_" */
    const char *summary;
    const struct lp_parameter *parameters; /* NULL, or ends with an entry whose name is NULL */

    /* Returns true with a proposal, or false to block the request. The host works out the reason
     * for blocking from the candidates that it was shown. */
    bool (*place)(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement);

    /* Optional. Makes the state of one instance, or returns NULL if it cannot. */
    void *(*create)(const struct lp_network *network, const double *parameters);
    void (*destroy)(void *state);
};

#define LP_PLUGIN_HEADER                                                                           \
    .abi_version = LP_ABI_VERSION, .abi_revision = LP_ABI_REVISION,                                \
    .size = sizeof(struct lp_plugin), .parameter_size = sizeof(struct lp_parameter)

/* The one symbol that a plugin exports. */
extern __attribute__((visibility("default"))) const struct lp_plugin lightpath_plugin;

#ifdef __cplusplus
}
#endif

#endif

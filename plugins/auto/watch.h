/* The routes whose room is worth keeping: the shortest one of each pair of nodes that has asked.
 * Of too many pairs, the one that has asked least of late is forgotten. */
#pragma once

#include <lightpath/plugin.h>

enum {
    WATCH_ROUTES = 1024,
    WATCH_WORDS = WATCH_ROUTES / 64,
    WATCH_FIBRES = 64, /* a route with more is not watched */
};

struct watched {
    uint32_t widest; /* the most slots that a request has needed on it */
    uint32_t fibre_count, fibres[WATCH_FIBRES];
};

struct watch {
    uint32_t count;
    uint64_t pairs[WATCH_ROUTES];
    double weights[WATCH_ROUTES]; /* requests, of which the later count for more */
    double total_weight, next_weight;
    uint16_t hints[4 * WATCH_ROUTES]; /* by hash of a pair: where it may be */
    struct watched routes[WATCH_ROUTES];
    uint64_t by_fibre[][WATCH_WORDS]; /* the set of routes that use it */
};

/* Returns NULL if memory is short. Release it with free. */
struct watch *watch_create(const struct lp_network *network);

/* Counts a request, unless it is a dry run. */
void watch_learn(struct watch *watch, struct lp_host *host, const struct lp_request *request,
                 enum lp_order order);

/* Sets `set` to the watched routes that share a fibre with a lightpath on `route`. */
void watch_find_crossing(const struct watch *watch, const struct lp_route *route,
                         bool bidirectional, uint64_t set[WATCH_WORDS]);

/* Sets `row` to the slots that are free along a watched route, on all cores. */
void watch_find_free(const struct watched *route, const struct lp_network *network, uint64_t *row);

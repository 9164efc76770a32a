/* Partial routes that branch from a request's source. They live in the host's scratch memory. */
#pragma once

#include "reachability.h"

struct partial_route {
    const struct partial_route *parent; /* NULL at the source */
    const struct partial_route
        *rival; /* for a search's own list of the partial routes at one node */
    uint32_t node, fibre, hops;
    uint32_t format; /* the highest that it could still have at the destination */
    uint64_t passed; /* bit n % 64 is set for each node n on it */
    double price;
    double impairment, back_impairment; /* the latter is 0 unless the request is bidirectional */
    uint64_t row[];                     /* slots, on all cores; see row.h */
};

/* What the partial routes of one request share. */
struct route_space {
    struct lp_host *host;
    const struct lp_request *request;
    uint32_t row_words, row_steps;
    const double *least_impairment; /* by node, from there to the destination */
};

struct route_space route_space_begin(struct lp_host *host, const struct lp_request *request,
                                     const double *least_impairment);

/* The partial route of no hops, with every slot in its row. */
struct partial_route *partial_route_at_source(const struct route_space *space, uint32_t format);

/* Sets `next` to `partial` and one more fibre, without a row. Returns false if the fibre is not
 * usable, or no format could then get to the destination. */
bool partial_route_step(const struct route_space *space, const struct partial_route *partial,
                        uint32_t fibre, struct partial_route *next);

/* A copy with an empty row. */
struct partial_route *partial_route_keep(const struct route_space *space,
                                         const struct partial_route *partial);

struct lp_route partial_route_fibres(const struct route_space *space,
                                     const struct partial_route *partial);

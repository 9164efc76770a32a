/* Partial routes that branch from a request's source. They live in the host's scratch memory. */
#pragma once

#include "outlook.h"

struct trail {
    const struct trail *parent; /* NULL at the source */
    const struct trail *rival;  /* for a search's own list of the trails at one node */
    uint32_t node, fibre, hops;
    uint32_t format; /* the highest that it could still have at the destination */
    double price;
    double impairment, back_impairment; /* the latter is 0 unless the request is bidirectional */
    uint64_t row[];                     /* slots, on all cores; see outlook.h */
};

/* What the trails of one request share. */
struct trails {
    struct lp_host *host;
    const struct lp_request *request;
    uint32_t row_words, row_steps;
    const double *least_impairment; /* by node, from there to the destination */
};

struct trails trails_begin(struct lp_host *host, const struct lp_request *request);

/* The trail of no hops, with every slot in its row. */
struct trail *trail_at_source(const struct trails *trails, uint32_t format);

/* Sets `next` to `trail` and one more fibre, without a row. Returns false if the fibre is not
 * usable, or no format could then get to the destination. */
bool trail_step(const struct trails *trails, const struct trail *trail, uint32_t fibre,
                struct trail *next);

/* A copy with an empty row. */
struct trail *trail_keep(const struct trails *trails, const struct trail *trail);

struct lp_route trail_route(const struct trails *trails, const struct trail *trail);

/* What lies between each node and a request's destination, for a block of slots of one width.
 * Searches use it to leave out what cannot succeed. It lives in the host's scratch memory. */
#pragma once

#include "distances.h"
#include "row.h"

struct reachability {
    struct lp_host *host;
    const struct lp_request *request;
    uint32_t width;
    uint32_t row_words;
    uint32_t row_steps; /* the work of one pass over a row */
    uint64_t *free;     /* rows, by fibre */
    uint64_t *starts;   /* rows, by fibre: where the block can begin */

    /* Worked out when first asked for. */
    const double *least_impairment; /* by node */
    uint64_t **within;              /* by hops: rows, by node */
    uint32_t *grew_at;              /* by node: the last number of hops at which its row grew */
    uint32_t levels;
    bool settled; /* more hops would add nothing */
};

/* Returns NULL if the request's work is spent. */
struct reachability *reachability_create(struct lp_host *host, const struct lp_request *request,
                                         uint32_t width);

static inline const uint64_t *reachability_starts(const struct reachability *reachability,
                                                  uint32_t fibre)
{
    return &reachability->starts[(size_t)fibre * reachability->row_words];
}

/* Whether `row` has `slot` on `core`. */
static inline bool reachability_has(const struct reachability *reachability, const uint64_t *row,
                                    uint32_t core, uint32_t slot)
{
    uint32_t words = reachability->host->network->mask_words;
    return lp_mask_has(&row[core * words], words, slot);
}

/* Whether two rows share a slot. A row meets itself unless it is empty. */
bool reachability_meet(const struct reachability *reachability, const uint64_t *a,
                       const uint64_t *b);

/* The row of first slots with which the destination is at most `hops` away from `node`. */
const uint64_t *reachability_within(struct reachability *reachability, uint32_t node,
                                    uint32_t hops);

/* The fewest hops in which the block gets from source to destination, or 0 if it cannot. */
uint32_t reachability_least_hops(struct reachability *reachability);

/* Whether a route that has come to `node` with `impairment` may yet arrive within `budget`. */
bool reachability_in_budget(struct reachability *reachability, uint32_t node, double impairment,
                            double budget);

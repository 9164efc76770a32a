/* The augmented graph of a3g and its pheromone, which last for one request.
 *
 * The links that leave the source are replaced by one auxiliary link for each format, core and
 * first slot that is free there. An ant's first step so chooses its spectrum, and the rest of its
 * walk a route on which that spectrum must be free. */
#pragma once

#include "ant.h"
#include "fitness.h"
#include "wheel.h"

struct auxiliary_link {
    uint16_t first_slot;
    uint8_t format, core;
};

/* The auxiliary links that replace one fibre, ordered by format. */
struct bundle {
    uint32_t fibre;
    uint32_t first, count; /* among the colony's links */
    uint32_t *up_to;       /* by format: how many have that format or a lower one */
};

struct pheromone {
    double *fibres, *links;
    struct wheel *wheels; /* by bundle: of its links */
};

struct colony {
    struct lp_host *host;
    const struct lp_request *request;
    struct reachability **reachabilities; /* by format */
    const double *least_impairment;       /* by node, from there to the destination */
    struct bundle *bundles;               /* none is empty */
    struct auxiliary_link *links;
    uint32_t bundle_count, link_count;
    struct pheromone initial, updated, deposits;
    struct best best;
    uint64_t agreeing; /* the ants of this iteration that have the best fitness */
};

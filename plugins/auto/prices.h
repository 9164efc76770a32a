/* What a slot costs on each fibre: the more, the fuller the fibre has been of late. */
#pragma once

#include <lightpath/plugin.h>

struct prices {
    double *average; /* occupancy, by fibre */
    double memory;   /* the number of requests that the average spans */
};

/* Returns false if memory is short. Call prices_free in any case. */
bool prices_init(struct prices *prices, const struct lp_network *network);
void prices_free(struct prices *prices);

/* Returns this request's price of each fibre, in scratch memory; that of both directions if it is
 * bidirectional. Unless it is a dry run, the present occupancy joins the average. */
const double *prices_now(struct prices *prices, struct lp_host *host,
                         const struct lp_request *request);

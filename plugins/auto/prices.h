/* What a slot costs on each fibre: the more, the fuller the fibre has been of late. Prices move
 * slowly, so they are set only now and then. */
#pragma once

#include <lightpath/plugin.h>

struct prices {
    double *average;         /* occupancy, by fibre */
    double *one_way, *both;  /* by fibre: its price, and that with its reverse */
    double memory;           /* the number of requests that the average spans */
    uint64_t counted, until; /* the requests in the average, and those that the prices last for */
};

/* Returns false if memory is short. Call prices_free in any case. */
bool prices_init(struct prices *prices, const struct lp_network *network);
void prices_free(struct prices *prices);

/* Sets the prices anew if that is due, and returns whether it was. Unless the request is a dry run,
 * the present occupancy then joins the average. */
bool prices_update(struct prices *prices, struct lp_host *host, const struct lp_request *request);

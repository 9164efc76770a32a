/* The least price and the least impairment from each node to a destination. They guide the search,
 * and are kept for later requests to that destination. */
#pragma once

#include <lightpath/plugin.h>

struct signpost {
    const double *price, *impairment; /* by node */
};

struct signposts {
    uint32_t count; /* a large network has fewer than destinations, which then share */
    struct kept_signpost {
        uint64_t edition;
        uint32_t destination;
        bool bidirectional;
    } * kept;
    double *distances; /* for each that is kept, the prices and then the impairments */
    bool *usable;      /* by fibre, as for those of this edition */
    uint64_t edition;
};

/* Returns false if memory is short. Call signposts_free in any case. */
bool signposts_init(struct signposts *signposts, const struct lp_network *network);
void signposts_free(struct signposts *signposts);

/* To be called when prices have changed. */
static inline void signposts_forget(struct signposts *signposts)
{
    signposts->edition++;
}

/* `price` is by fibre. The result lasts until the next call. */
struct signpost signposts_find(struct signposts *signposts, struct lp_host *host,
                               const struct lp_request *request, const double *price);

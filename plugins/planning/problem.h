/* What all planners share: the routes that they consider, plans on those, and first fit.
 *
 * A plan's height is its highest slot plus the guard, so that every demand is a block of `width`.
 */
#pragma once

#include <lightpath/planner.h>

/* A route for a demand, in the highest format that can travel it. */
struct option {
    struct lp_route route;
    uint32_t format, width;
    const uint32_t *fibres; /* all that it takes: the route's, then any reverse ones */
    uint32_t fibre_count;
    double price; /* of its slots, by the relaxation */
};

struct options {
    struct option **items;
    uint32_t count, capacity;
    double least_price; /* of any route at all */
};

/* A demand's place in a plan. */
struct spot {
    const struct option *option; /* NULL if it is unserved */
    uint32_t core, first_slot;
};

struct problem {
    struct lp_planning *host;
    const struct lp_network *network;
    uint32_t count;          /* of demands */
    struct options *options; /* by demand */
    bool empty;              /* nothing is lit, and all fibres are alike */
    uint32_t unit;  /* some optimal plan has all its slots and its height at multiples of this */
    uint32_t bound; /* no complete plan is lower */
    double *prices; /* of a slot, by fibre; zero until the relaxation sets them */
    uint32_t *bottleneck; /* by fibre: the first, counted from 1, that gave it a price; or 0 */
    uint32_t bottleneck_count;

    struct spot *best; /* of all that were offered */
    uint32_t unserved, height;

    uint64_t *free;
    struct lp_placement *placements;
};

#define ALLOCATE(problem, count, type)                                                             \
    ((type *)(problem)->host->allocate((problem)->host, (count), sizeof(type)))

struct problem *problem_create(struct lp_planning *host);

static inline double problem_seconds_left(const struct problem *problem)
{
    return problem->host->seconds_left(problem->host);
}

/* Whether a plan is known to be optimal. */
static inline bool problem_is_solved(const struct problem *problem)
{
    return !problem->unserved && problem->height <= problem->bound;
}

/* Returns the demand's option on `route`, adding it if it is new; or NULL if no format can travel
 * that, if it needs more than the band and more than the host's route, or if it is NULL. */
struct option *problem_add_option(struct problem *problem, uint32_t demand,
                                  const struct lp_route *route);

/* Adds those of each demand's `k` shortest routes that are within reach, or else the host's route.
 */
void problem_add_shortest(struct problem *problem, uint32_t k);

/* The slots of a fibre, over all its cores, that are free and below `height`. */
uint32_t problem_capacity(const struct problem *problem, uint32_t fibre, uint32_t height);

/* Sets `starts` to the slots at which `option` fits on a core, among the masks `free`. */
void problem_find_starts(const struct problem *problem, const uint64_t *free,
                         const struct option *option, uint32_t core, uint32_t words,
                         uint64_t *starts);

/* Returns the demands by falling `keys`, and equal ones as they were given. */
uint32_t *problem_order(struct problem *problem, const double *keys);

/* Returns the demands so that those with one source and direction come together. */
uint32_t *problem_order_by_source(struct problem *problem);

/* Gives the demands of `plan`, which have their options, the lowest slot that fits, in `order` or
 * else widest first; and offers the result. */
void problem_first_fit(struct problem *problem, struct spot *plan, const uint32_t *order);

struct score {
    uint32_t unserved, height;
};

struct score problem_score(const struct problem *problem, const struct spot *plan);

static inline bool score_is_better(struct score a, struct score b)
{
    return a.unserved < b.unserved || (a.unserved == b.unserved && a.height < b.height);
}

/* Keeps `plan` and proposes it, if it is the best yet. Returns whether it is. */
bool problem_offer(struct problem *problem, const struct spot *plan);

/* Raises the bound, and tells the host. */
void problem_raise_bound(struct problem *problem, uint32_t height, bool own_routes);

/* No route with this impairment lets the demand take fewer slots. */
uint32_t problem_least_width(const struct problem *problem, const struct lp_demand *demand,
                             double impairment);

/* What the parts of the engine share. */
#pragma once

#include "arena.h"
#include "constrained_path.h"
#include "device_rules.h"
#include "engine.h"
#include "half_slots.h"
#include "menu.h"
#include "random.h"
#include "spectrum.h"
#include "vacancy.h"

/* Why a candidate was turned down. */
enum reject_reason {
    REJECT_NONE,
    REJECT_OUT_OF_REACH,   /* no format can work on the route; gives way to any reason below */
    REJECT_NO_ROOM,        /* the route has no run of free slots that is wide enough */
    REJECT_TAKEN,          /* the chosen slots are not free */
    REJECT_QOT,            /* the chosen slots are free, but the signal would not work there */
    REJECT_NO_TRANSCEIVER, /* the signal would work, but an end has too few for its carriers */
};

/* The request being decided. */
struct attempt {
    struct lp_request request;
    struct menu menu; /* its budgets are set only if the attempt is not plain */
    bool plain;       /* the budget of the profile alone decides on the format */
    struct cuts cuts;
    uint32_t most_carriers;
    const struct algorithm *algorithm; /* NULL for an explicit placement */
    struct random random;
    bool drew_random;
    const struct lp_route *own_route; /* the router made it, so first fit need not check it */
    const char *misuse;               /* how the plugin broke the host's rules, if it did */

    /* Under constraints. */
    const struct path_constraints *constraints; /* or NULL */
    double shown_budget[PROFILE_MAX_FORMATS]; /* to the plugin: as low as is safe for these ends */
    bool shifted;
    uint64_t allowed_slots[LP_MAX_MASK_WORDS];
    struct router *router;
    bool limits_route; /* routes come from constrained path searches, for the sake of the
                          constraints */
    struct constrained_paths *constrained[2]; /* by order */
    bool strayed;                             /* a candidate broke the limits of the route */
    bool for_backup, beside_given_route;

    bool in_segments;          /* it is the search for regenerators, or for one of their segments */
    uint32_t busy_regenerator; /* a node of the rejected segment that has none free, or NO_INDEX */

    enum outcome outcome;
    enum reject_reason reason; /* the first, and so that of the algorithm's first choice */
    struct channel *rejected;  /* the candidate that met it; has room for any route */
};

/* The first routes on which an algorithm has tried first fit in vain. */
struct full_routes {
    struct arena *arena; /* for their fibres */
    struct lp_route *routes;
    uint32_t count, most;
};

struct engine {
    struct lp_host host; /* first, so that a host is its engine */
    const struct network *network;
    struct profile profile;
    uint64_t seed;

    struct graph graph;
    struct spectrum spectrum;
    struct node_pools *pools;     /* or NULL */
    struct device_rules *devices; /* or NULL */
    struct qot qot;
    struct router *router;
    bool borrows_router;
    struct vacancy *vacancy;
    bool plain; /* an attempt without constraints is */
    bool some_down, some_one_way;
    /* For a request that may use only some fibres. */
    bool *narrowed;
    struct router *narrowed_router;
    struct search *search;
    struct path_constraints shifted_constraints; /* of the last request that was tried so */
    struct lp_network view;
    struct channel_pool channels;

    struct attempt attempt;
    struct full_routes *full_routes; /* NULL unless they are being noted */
    const struct catalog_entry *volatile running;
    struct work work;
    struct arena scratch;
    struct channel *candidate; /* has room for any route */
    uint64_t *visits, visit;   /* by node: the number of the last route check that passed it */
};

static inline void attempt_narrow_to_devices(const struct engine *engine,
                                             const struct lp_route *route, uint32_t core,
                                             uint64_t *mask)
{
    const struct attempt *attempt = &engine->attempt;
    uint64_t allowed[LP_MAX_MASK_WORDS];
    device_rules_find_slots(engine->devices, route, core, attempt->request.source,
                            attempt->request.destination, allowed);
    lp_mask_keep_starts(allowed, engine->spectrum.words, 1 + attempt->shifted);
    lp_mask_and(mask, mask, allowed, engine->spectrum.words);
}

/* Sets `mask` to the slots of `core` that the attempt may take along `route`. */
static inline void attempt_find_free(const struct engine *engine, const struct lp_route *route,
                                     uint32_t core, uint64_t *mask)
{
    const struct attempt *attempt = &engine->attempt;
    const struct spectrum *spectrum = &engine->spectrum;
    if (attempt->shifted)
        half_slots_along(spectrum, route, attempt->request.bidirectional, core, mask);
    else
        spectrum_along(spectrum, route, attempt->request.bidirectional, core, mask);
    if (attempt->constraints)
        lp_mask_and(mask, mask, attempt->allowed_slots, spectrum->words);
    if (engine->devices)
        attempt_narrow_to_devices(engine, route, core, mask);
}

/* A plugin knows nothing of a fixed grid. But slots are free in whole channels of it, so a proposal
 * stands for the channel that it begins in. */
static inline void attempt_align(const struct engine *engine, struct lp_placement *placement)
{
    if (engine->profile.grid_slots > 1)
        placement->first_slot -= placement->first_slot % engine->profile.grid_slots;
}

/* engine.c */

/* Starts an attempt without constraints. The demand must be valid. */
void attempt_begin(struct engine *engine, const struct demand *demand, struct cuts cuts);

/* Returns a caller's placement with its format as a place on the attempt's menu. */
struct lp_placement attempt_translate(const struct engine *engine,
                                      const struct lp_placement *given);

/* Asks the plugin, and verifies its proposal. Sets `*channel` to NULL if there is none. */
bool attempt_ask(struct engine *engine, struct algorithm *algorithm, bool dry_run,
                 struct channel **channel, struct error *error);

/* Makes a channel of a placement that is whole and of sound shape. */
struct channel *attempt_make_channel(struct engine *engine, const struct lp_placement *placement);

/* Fills in `decision`, working out the reason if `channel` is NULL. Returns true. */
bool attempt_conclude(struct engine *engine, struct channel *channel, struct decision *decision);

/* narrowing.c: what the attempt in progress may use. */

/* Sets the budgets that a plugin sees, for an attempt that is not plain. */
void narrowing_show_budgets(struct engine *engine);

/* Applies `constraints`, which may be NULL. Fails if no format could meet them. */
bool narrowing_apply(struct engine *engine, const struct path_constraints *constraints,
                     struct error *error);

/* Leaves only the fibres of `route` usable. */
void narrowing_confine(struct engine *engine, const struct lp_route *route);

/* Whether a sound route keeps the limits of the constraints. If not, notes that. */
bool narrowing_admits_route(struct engine *engine, const struct lp_route *route);

/* Whether the format, core and slots of a whole placement meet the constraints. */
bool narrowing_admits_spectrum(const struct engine *engine, const struct lp_placement *placement);

/* The host's routing functions under the limits of the route. */
const struct lp_route *narrowing_nth_constrained_path(struct engine *engine, enum lp_order order,
                                                      uint32_t index);
const struct lp_route *narrowing_cheapest_constrained_path(struct engine *engine,
                                                           const uint64_t *costs,
                                                           const uint32_t *links,
                                                           uint32_t link_count);

/* The routes that the attempt may take, shortest first. */
const struct lp_route *narrowing_nth_route(struct engine *engine, uint32_t index);

/* disjoint.c: one of two usable routes that share no link and are shortest together, in `fibres`,
 * which has room for any route. It has no hops if there are not two. */
struct lp_route disjoint_find(struct engine *engine, uint32_t *fibres);

/* host.c: fills in the functions that plugins call. */
void host_init(struct lp_host *host, const struct lp_network *network);

/* placement.c: all are about the attempt in progress. */

/* Checks that `route` leads from the source to the destination without a loop. */
bool placement_check_route(struct engine *engine, const struct lp_route *route,
                           struct error *error);

/* Checks the route, and that the format, core and slots exist on it. With `open`, each of those
 * three may be NO_INDEX. */
bool placement_check_shape(struct engine *engine, const struct lp_placement *placement, bool open,
                           struct error *error);

/* Fills in `channel`, which has room for the route, from a placement of sound shape. */
void placement_to_channel(const struct engine *engine, const struct lp_placement *placement,
                          struct channel *channel);

/* Checks that the channel's slots are free and that its signal works. */
enum reject_reason placement_judge(struct engine *engine, struct channel *channel);

/* Remembers why `placement` was turned down, unless a better explanation is already known. */
void placement_reject(struct engine *engine, enum reject_reason reason,
                      const struct lp_placement *placement);

/* first_fit.c: completes a placement of sound shape. On failure, notes the reason. */
bool placement_first_fit(struct engine *engine, struct lp_placement *placement);

/* The same with nothing fixed but a sound route. On failure it leaves `placement` alone. */
bool placement_first_fit_on(struct engine *engine, const struct lp_route *route,
                            struct lp_placement *placement);

/* Sets `mask` to the slots of `core` at which some format can begin on a sound route. */
void placement_find_first_slots(struct engine *engine, const struct lp_route *route, uint32_t core,
                                uint64_t *mask);

/* cutting.c */

struct lp_route cutting_part(const struct lp_route *route, uint32_t first_hop, uint32_t end_hop);
bool cutting_can_regenerate(const struct engine *engine, uint32_t node);

/* The width that first fit gives a segment in what `wanted` leaves open, or 0 if there is none. */
uint32_t cutting_try(struct engine *engine, const struct lp_route *segment, struct cuts cuts,
                     const struct lp_placement *wanted);

/* Cuts a route into the fewest segments, and of such cuts takes that with the fewest slots. Sets
 * `ends` to the hop after each, and returns their number. With 0, the attempt has the reason. */
uint32_t cutting_find(struct engine *engine, const struct lp_route *route,
                      const struct lp_placement *wanted, uint32_t *ends);

/* cut_search.c: a route for the attempt that can be cut into the fewest segments, in `fibres`,
 * which has room for any route. It has no hops if none was found. */
struct lp_route cut_search_run(struct engine *engine, uint32_t *fibres);

/* refusal.c */

/* Works out why the attempt in progress placed nothing. */
enum outcome refusal_diagnose(struct engine *engine);

/* Appends a sentence on why `channel` met `reason`. */
void refusal_describe(const struct engine *engine, enum reject_reason reason,
                      const struct channel *channel, char *out, size_t size);

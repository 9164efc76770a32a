/* The engine: asks an algorithm where a request should go, verifies the answer, and keeps the
 * spectrum. It has no I/O, clock or global state, so each thread can own one.
 *
 * Deciding and reserving are separate steps. A decision gives a channel that is valid now; the
 * caller reserves it before anything else changes, or discards it. */
#pragma once

#include "algorithm.h"
#include "channel.h"
#include "demand.h"
#include "network.h"
#include "path_constraints.h"
#include "pools.h"
#include "profile.h"
#include "qot.h"
#include "router.h"

enum {
    ENGINE_WORK_LIMIT = 10000000
};

struct engine;

enum outcome {
    OUTCOME_ACCEPTED,
    OUTCOME_NO_ROUTE,
    OUTCOME_NO_SPECTRUM,
    OUTCOME_QOT,
    OUTCOME_SEARCH_LIMIT,
    OUTCOME_NO_TRANSCEIVER,
    OUTCOME_COUNT,
};

/* Indexed by outcome: "accepted", "no_route" and so on. */
extern const char *const outcome_names[OUTCOME_COUNT];

struct decision {
    enum outcome outcome;
    struct channel
        *channel; /* if accepted: the first segment; each is the caller's to reserve or discard */
    struct channel *backup; /* likewise, if protection was asked for */
    uint64_t work;          /* the steps that it took */
};

/* Borrows `network` and copies `profile`. `seed` is for algorithms that draw random numbers. */
struct engine *engine_create(const struct network *network, const struct profile *profile,
                             uint64_t seed, struct error *error);

/* Keeps later decisions within `limits`, which it does not need afterwards. Call it once at most,
 * before anything is reserved. */
void engine_limit(struct engine *engine, const struct device_limits *limits);

/* Makes a new engine use the route cache of `lender`, which keeps many engines within the
 * processor's cache. They must have the same network, profile and thread, and no link may ever go
 * down. */
void engine_borrow_routes(struct engine *engine, const struct engine *lender);

/* Destroy the engine's algorithms and discard its channels first. */
void engine_destroy(struct engine *engine);

const struct network *engine_network(const struct engine *engine);
const struct profile *engine_profile(const struct engine *engine);

/* The network as plugins see it. */
const struct lp_network *engine_view(const struct engine *engine);

/* For searching routes outside a request. */
const struct graph *engine_graph(const struct engine *engine);

/* For the quality of its channels. */
const struct qot *engine_qot(const struct engine *engine);

/* By node, or NULL if no node has a limit. */
const struct node_pools *engine_pools(const struct engine *engine);

/* The slots that each core of a fibre has. The rest are never free. */
struct open_slots {
    struct slot_range ranges[PROFILE_MAX_BANDS];
    uint32_t range_count;
    uint32_t count; /* on one core */
    uint32_t used;  /* on all cores */
};

struct open_slots engine_open_slots(const struct engine *engine, uint32_t fibre);

/* The plugin that is deciding, or NULL. For a signal handler to say whose fault a crash is. */
const struct catalog_entry *engine_running_plugin(const struct engine *engine);

/* Asks `algorithm` to place `demand`. A dry run gives the decision that a real request would get,
 * and changes no later one. Fails if the demand is invalid or the plugin misbehaves; a blocked
 * request is a decision, not a failure. */
bool engine_decide(struct engine *engine, struct algorithm *algorithm, const struct demand *demand,
                   bool dry_run, struct decision *decision, struct error *error);

/* Shows `look` what a plugin would see of a valid demand. Nothing is decided. */
typedef void engine_looker(void *context, struct lp_host *host, const struct lp_request *request);
void engine_show(struct engine *engine, const struct demand *demand, engine_looker *look,
                 void *context);

/* A placement that leaves all open. */
#define ANY_PLACEMENT ((struct lp_placement){{NULL, 0}, NO_INDEX, NO_INDEX, NO_INDEX})

/* A request with all that can go with it. */
struct path_request {
    struct demand demand;
    const struct path_constraints *constraints; /* or NULL */
    struct algorithm *algorithm; /* may be NULL with a placement, unless it is to be protected */
    /* If set, the caller's choice of the working channel. Its format, core and first slot may each
     * be NO_INDEX, for first fit to choose. It is an error if it makes no sense on this network or
     * breaks the constraints. */
    const struct lp_placement *placement;
    bool protect;     /* with a backup that shares no link and no risk group */
    bool regenerate;  /* in segments, if no transparent route will do */
    struct cuts cuts; /* for a request that is itself one segment */
    bool dry_run;
};

/* Like engine_decide. Constraints and protection work with every algorithm: the engine narrows what
 * the plugin sees, and if need be asks it again with one route at a time. */
bool engine_decide_request(struct engine *engine, const struct path_request *request,
                           struct decision *decision, struct error *error);

/* Decides on a channel for the request's rate that lies within the slots of `old` or covers them,
 * on its route and core, which may be down. The caller has released `old`. It keeps the format and
 * the first slot if it can, and always if the request's placement names one. */
bool engine_decide_in_place(struct engine *engine, const struct path_request *request,
                            const struct channel *old, struct decision *decision,
                            struct error *error);

/* Sets `format` to the narrowest that works in every slot of a route of sound shape, whatever is
 * lit. Returns false if there is none. */
bool engine_choose_format(const struct engine *engine, const struct demand *demand,
                          const struct lp_route *route, uint32_t *format);

/* Sets the work that each decision may take, which is at first ENGINE_WORK_LIMIT. */
void engine_limit_work(struct engine *engine, uint64_t steps);

/* Sets which links are down, by link. Channels on them stay reserved. */
void engine_set_down(struct engine *engine, const bool *down);

/* Says in a sentence why the last decision was a refusal. */
void engine_explain(const struct engine *engine, char *out, size_t size);

/* The same as an error with the code ERROR_CONFLICT. Returns false. */
bool engine_fail_as_refused(const struct engine *engine, struct error *error);

/* Verifies a stored placement, on links that may be down, and returns its channel, not yet
 * reserved. Its quality was judged when it was admitted, and is not judged again: a corrected model
 * must not make a database unreadable. */
struct channel *engine_load(struct engine *engine, const struct path_request *request,
                            struct error *error);

/* Returns a channel, not yet reserved, for slots that another system uses. Fails if they are not
 * free or, with `judge`, if a signal there would break a lit channel. */
struct channel *engine_make_foreign(struct engine *engine, uint32_t fibre, uint32_t core,
                                    uint32_t first_slot, uint32_t slots, bool judge,
                                    struct error *error);

/* These two are for one segment. A released channel stays the caller's, and can be reserved again
 * to undo the release. */
void engine_reserve(struct engine *engine, struct channel *channel);
void engine_release(struct engine *engine, struct channel *channel);

/* Frees a channel, without releasing it. Accepts NULL. */
void engine_discard(struct engine *engine, struct channel *channel);

/* The same three for a channel and those that follow it. They accept NULL. */
static inline void engine_reserve_all(struct engine *engine, struct channel *first)
{
    for (; first; first = first->next)
        engine_reserve(engine, first);
}

static inline void engine_release_all(struct engine *engine, struct channel *first)
{
    for (; first; first = first->next)
        engine_release(engine, first);
}

void engine_discard_all(struct engine *engine, struct channel *first);

struct engine_counters {
    uint64_t slots, used_slots; /* over all cores of all fibres, guards included */
    struct router_counters routes;
};

struct engine_counters engine_counters(const struct engine *engine);

/* Network average fragmentation: the mean, over all cores of all fibres, of one minus the share of
 * the free slots that lie in the largest free block of their band. Looks at every slot. */
double engine_fragmentation(const struct engine *engine);
double engine_core_fragmentation(const struct engine *engine, uint32_t fibre, uint32_t core);

/* What the parts of the engine share. */
#pragma once

#include "arena.h"
#include "engine.h"
#include "random.h"
#include "spectrum.h"

/* Why a candidate was turned down. */
enum setback {
    SETBACK_NONE,
    SETBACK_OUT_OF_REACH, /* no format can work on the route; gives way to any setback below */
    SETBACK_NO_ROOM,      /* the route has no run of free slots that is wide enough */
    SETBACK_TAKEN,        /* the chosen slots are not free */
    SETBACK_QOT,          /* the chosen slots are free, but the signal would not work there */
};

/* The request being decided. */
struct attempt {
    struct lp_request request;
    uint32_t width[PROFILE_MAX_FORMATS];
    const struct algorithm *algorithm; /* NULL for an explicit placement */
    struct random random;
    bool drew_random;
    const char *misuse; /* how the plugin broke the host's rules, if it did */

    enum outcome outcome;
    enum setback setback;     /* the first, and so that of the algorithm's first choice */
    struct channel *rejected; /* the candidate that met it; has room for any route */
};

struct engine {
    struct lp_host host; /* first, so that a host is its engine */
    const struct network *network;
    struct profile profile;
    uint64_t seed;

    struct graph graph;
    struct spectrum spectrum;
    struct qot qot;
    struct router *router;
    struct lp_network view;
    struct channel_pool channels;

    struct attempt attempt;
    struct work work;
    struct arena scratch;
    struct channel *candidate; /* has room for any route */
    uint64_t *visits, visit;   /* by node: the number of the last route check that passed it */
};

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
enum setback placement_judge(struct engine *engine, struct channel *channel);

/* first_fit.c: completes a placement of sound shape. On failure, notes the setback. */
bool placement_first_fit(struct engine *engine, struct lp_placement *placement);

/* refusal.c */

/* Remembers why `placement` was turned down, unless a better explanation is already known. */
void refusal_note(struct engine *engine, enum setback setback,
                  const struct lp_placement *placement);

/* Works out why the attempt in progress placed nothing. */
enum outcome refusal_diagnose(struct engine *engine);

/* Appends a sentence on why `channel` met `setback`. */
void refusal_describe(const struct engine *engine, enum setback setback,
                      const struct channel *channel, char *out, size_t size);

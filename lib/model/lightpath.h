/* What the controller keeps: lightpaths, and spectrum that is reserved for others. */
#pragma once

#include "channel.h"
#include "intent.h"

/* One way from the source to the destination: a chain of segments, joined by regenerators. Each
 * segment is a channel, with its own route, format, core and slots. */
struct path {
    struct channel *first; /* NULL if there is no path */
};

#define FOR_EACH_SEGMENT(segment, path)                                                            \
    for (struct channel * (segment) = (path).first; (segment); (segment) = (segment)->next)

uint32_t path_hops(struct path path);

static inline bool path_is_cut(struct path path)
{
    return path.first && path.first->next;
}

/* The whole way, in `arena`. */
struct lp_route path_route(struct path path, struct arena *arena);

/* The first link of `path` that is marked, or NO_INDEX. `marks` is by link. */
uint32_t path_find_marked(struct path path, const bool *marks);

/* Sets `marks` for each link that could fail together with a link of `path`. */
void path_mark_shared(struct path path, const struct network *network, bool *marks);

/* Whether two paths have the same segments, in the same places. */
bool path_same(struct path a, struct path b);

enum lightpath_state {
    LIGHTPATH_ACTIVE,
    LIGHTPATH_FAILED,
};

/* Indexed by state, then NULL. */
extern const char *const lightpath_state_names[];

/* How far the devices are with a lightpath's paths. It is found out anew after each start. */
enum deployment {
    DEPLOYMENT_NONE, /* there are no devices, or it has no path */
    DEPLOYMENT_PENDING,
    DEPLOYMENT_INSTALLED,
    DEPLOYMENT_FAILED,
    DEPLOYMENT_KINDS,
};

/* Indexed by deployment. */
extern const char *const deployment_names[DEPLOYMENT_KINDS];

struct lightpath {
    uint64_t id;        /* never reused; 0 in a dry run */
    int64_t created_ms; /* since 1970, UTC */
    enum lightpath_state state;
    enum deployment deployment;
    const char *deployment_error; /* the device and the cause, if that has failed */
    struct intent intent;
    struct path working; /* none if it has failed, unless it waits for its own route */
    struct path backup;
};

/* Their deployments do not count. */
bool lightpath_same(const struct lightpath *a, const struct lightpath *b);

/* Whether `after` has a path, and none that `before` lacks, so that no device has more to light. */
bool lightpath_keeps_signals(const struct lightpath *before, const struct lightpath *after);

static inline void lightpath_await_devices(struct lightpath *lightpath)
{
    lightpath->deployment = lightpath->working.first ? DEPLOYMENT_PENDING : DEPLOYMENT_NONE;
    lightpath->deployment_error = NULL;
}

static inline void lightpath_forget_devices(struct lightpath *lightpath)
{
    lightpath->deployment = DEPLOYMENT_NONE;
    lightpath->deployment_error = NULL;
}

/* For sorting: the highest priority first, and then the oldest. */
int lightpath_compare_urgency(const struct lightpath *a, const struct lightpath *b);

/* Whether it works, and asks for a backup that it does not have. */
static inline bool lightpath_is_unprotected(const struct lightpath *lightpath)
{
    return lightpath->intent.protect && lightpath->state == LIGHTPATH_ACTIVE &&
           !lightpath->backup.first;
}

/* Whether restoration has something to do for it. */
static inline bool lightpath_is_waiting(const struct lightpath *lightpath)
{
    return lightpath->state == LIGHTPATH_FAILED || lightpath_is_unprotected(lightpath);
}

/* Slots of both fibres of a link that belong to someone else. */
struct reservation {
    uint32_t link, core; /* NO_INDEX for every core */
    uint32_t first_slot, slots;
    const char *note; /* or NULL */
};

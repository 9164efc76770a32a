/* Whether a request could be placed at all, found without asking an algorithm. A "no" is certain. A
 * "yes" is not: it passes over the limits of the route as a whole, transceivers, penalties, and
 * what lit channels do to each other. None of this disturbs the explanation of the last decision.
 */
#pragma once

#include "engine.h"

enum prospect {
    PROSPECT_NO_ROUTE, /* within reach, even if every slot were free */
    PROSPECT_NO_ROOM,
    PROSPECT_ROOM,
};

struct prospects {
    enum prospect prospect;
    uint32_t least_width; /* of any channel that could serve it, unless there is no route */
    uint64_t work;
};

/* Looks at the whole spectrum, for the demand and the constraints of `request`. */
struct prospects prospects_assess(struct engine *engine, const struct path_request *request);

/* Whether there is room for `request` that overlaps the slots of `freed`, on its core. Adds the
 * work done to `*work`. */
bool prospects_near(struct engine *engine, const struct path_request *request,
                    const struct channel *freed, uint64_t *work);

/* A first sieve for many requests at once. It fills in two masks for each node. A request at least
 * `width` slots wide can use what `freed` has left only if the `upstream` mask of its source and
 * the `downstream` mask of its destination have a bit in common. */
void prospects_sieve(struct engine *engine, const struct channel *freed, uint32_t width,
                     bool bidirectional, uint64_t *upstream, uint64_t *downstream);

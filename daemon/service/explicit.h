/* A placement as a client names it. */
#pragma once

#include <lightpath/lightpath.pb-c.h>

#include "engine.h"

/* Looks up the names, for a route that starts at `source`. What is left open becomes NO_INDEX.
 * `fibres` has room for as many as the network has nodes, and holds the route. */
bool explicit_resolve(const struct engine *engine, const Lightpath__Placement *named,
                      uint32_t source, uint32_t *fibres, struct lp_placement *placement,
                      struct error *error);

/* Whether `channel` agrees with all that `placement` fixes. */
bool explicit_matches(const struct lp_placement *placement, const struct channel *channel);

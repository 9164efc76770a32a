/* A placement as a client names it. */
#pragma once

#include "engine.h"

struct explicit_placement {
    char *const *nodes, *const *links;
    size_t node_count, link_count;
    const char *modulation; /* or NULL */
    bool has_core, has_first_slot;
    uint32_t core, first_slot;
};

/* Looks up the names, for a route that starts at `source`. What is left open becomes NO_INDEX.
 * `fibres` has room for as many as the network has nodes, and holds the route. */
bool explicit_resolve(const struct engine *engine, const struct explicit_placement *named,
                      uint32_t source, uint32_t *fibres, struct lp_placement *placement,
                      struct error *error);

/* Whether `channel` agrees with all that `placement` fixes. */
bool explicit_matches(const struct lp_placement *placement, const struct channel *channel);

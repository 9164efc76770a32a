/* A lightpath's working path or backup, as the API's Channel. */
#pragma once

#include "control.h"
#include "message.h"
#include <lightpath/lightpath.pb-c.h>

/* What the indexes in a lightpath stand for. */
struct legend {
    const struct network *network;
    const struct profile *profile;
    const struct engine
        *engine;     /* NULL if that is of a later system, and cannot tell the quality */
    bool with_links; /* the quality of each link is wanted too */
};

/* NULL if there is no path. */
Lightpath__Channel *describe_path(struct arena *arena, const struct legend *legend,
                                  struct path path);

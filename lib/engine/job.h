/* One request that takes several attempts, which share its work. job.c decides on one transparent
 * path, segments.c on one with regenerators, and path_request.c on the whole request. */
#pragma once

#include "engine_private.h"

enum {
    MOST_CONFINED_ROUTES = 16 /* offered one at a time to a plugin that does its own routing */
};

struct job {
    struct engine *engine;
    const struct path_request *request;
    bool in_parts;    /* it may take several attempts, which the plugin sees as dry runs */
    bool in_segments; /* no transparent route would do */
    uint64_t work;
    struct decision *decision;
    struct error *error;
};

bool job_begin(struct job *job, const struct path_constraints *constraints);

/* Fills in the job's decision. Returns true. */
bool job_conclude(struct job *job, struct channel *channel);

/* Copies up to `most` of the attempt's routes, so that they outlast the router's memory. */
uint32_t job_list_routes(struct engine *engine, struct lp_route *routes, uint32_t most,
                         struct arena *memory);

/* Decides by the algorithm, on `route` if that is not NULL. */
bool job_place(struct job *job, const struct path_constraints *constraints,
               const struct lp_route *route);

/* Begins an attempt, checks the request's placement, and sets `placement` to it for that attempt.
 */
bool job_begin_as_given(struct job *job, struct lp_placement *placement);
bool job_place_as_given(struct job *job);

/* segments.c: the same two with regenerators. */
bool segments_place(struct job *job, const struct path_constraints *constraints,
                    const struct lp_route *route);
bool segments_place_as_given(struct job *job);

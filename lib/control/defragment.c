/* Tidying the spectrum on request: paths move down into the gaps of their own routes, the highest
 * first. */
#include "control_private.h"

#include <stdlib.h>

enum {
    DEFRAGMENT_MAX_WORK = 10 * ENGINE_WORK_LIMIT
};

struct candidate {
    const struct lightpath *lightpath; /* NULL once it has moved */
    bool is_backup;
    uint32_t height;
};

struct tidying {
    struct control *control;
    struct work work;
    struct arena route_memory;

    /* Of the sum of the fragmentation of all cores: so far, and at the best point of the plan. */
    double change, best_change;
    size_t best_count;
};

/* What is to go down: the ends of its segments, together. */
static uint32_t height_of(struct path path)
{
    uint32_t height = 0;
    FOR_EACH_SEGMENT (segment, path)
        height += channel_end_slot(segment);
    return height;
}

static int compare_heights(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    if (a->height != b->height)
        return a->height > b->height ? -1 : 1;
    if (a->lightpath != b->lightpath)
        return a->lightpath->id < b->lightpath->id ? -1 : 1;
    return a->is_backup - b->is_backup;
}

static size_t list_candidates(const struct control *control, struct candidate *candidates)
{
    size_t count = 0;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        for (int backup = 0; backup < 2 && lightpath_may_move(each); backup++) {
            struct path path = lightpath_path(each, backup);
            if (path.first)
                candidates[count++] = (struct candidate){each, backup, height_of(path)};
        }
    }
    qsort(candidates, count, sizeof *candidates, compare_heights);
    return count;
}

/* Whether the two have the same cuts and cores, and the new one takes no more slots. */
static bool has_same_shape(struct path old, struct path new)
{
    const struct channel *a = old.first, *b = new.first;
    while (a && b && a->hops == b->hops && a->core == b->core && b->slots <= a->slots) {
        a = a->next;
        b = b->next;
    }
    return !a && !b;
}

static struct path find_lower_place(struct tidying *tidying, const struct candidate *candidate)
{
    struct control *control = tidying->control;
    struct path old = lightpath_path(candidate->lightpath, candidate->is_backup);
    arena_reset(&tidying->route_memory);
    struct lp_placement placement = ANY_PLACEMENT;
    placement.route = path_route(old, &tidying->route_memory);
    placement.core = old.first->core;
    struct path_request request;
    struct decision decision = {0};
    struct error ignored;
    if (!reroute_make_request(control, candidate->lightpath, false, NULL, &request, &ignored))
        return (struct path){0};
    request.placement = &placement;
    bool decided = engine_decide_request(control->engine, &request, &decision, &ignored);
    work_spend(&tidying->work, 100 + decision.work);
    struct path new = {decided ? decision.channel : NULL};
    if (has_same_shape(old, new) && height_of(new) < candidate->height)
        return new;
    held_discard(control->engine, new);
    return (struct path){0};
}

static double fragmentation_along(struct tidying *tidying, struct path path)
{
    const struct engine *engine = tidying->control->engine;
    double sum = 0;
    FOR_EACH_SEGMENT (segment, path) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            sum += engine_core_fragmentation(engine, segment->fibres[hop], segment->core);
            if (segment->bidirectional)
                sum += engine_core_fragmentation(engine, lp_reverse_of(segment->fibres[hop]),
                                                 segment->core);
        }
        work_spend(&tidying->work, (uint64_t)segment->hops * engine_view(engine)->mask_words);
    }
    return sum;
}

static bool try_lower(struct tidying *tidying, struct candidate *candidate)
{
    struct control *control = tidying->control;
    struct path new =
        candidate->lightpath ? find_lower_place(tidying, candidate) : (struct path){0};
    if (!new.first)
        return false;
    tidying->change -= fragmentation_along(tidying, new);
    moves_try(&control->moves, control->engine, candidate->lightpath, candidate->is_backup, new);
    tidying->change += fragmentation_along(tidying, new);
    candidate->lightpath = NULL;
    if (tidying->change < tidying->best_change - 1e-9) {
        tidying->best_change = tidying->change;
        tidying->best_count = control->moves.count;
    }
    return true;
}

void control_plan_defragmentation(struct control *control, struct defragmentation *job)
{
    struct moves *moves = &control->moves;
    struct tidying tidying = {control, .work.limit = DEFRAGMENT_MAX_WORK};
    struct candidate *candidates = xcalloc(2 * control->registry.count + 1, sizeof *candidates);
    size_t count = list_candidates(control, candidates);
    moves_drop(moves, control->engine, 0);
    job->before = engine_fragmentation(control->engine);
    for (bool any_moved = true; any_moved;) { /* a move may leave a gap for one that came before */
        any_moved = false;
        for (size_t i = 0;
             i < count && moves->count < job->most_moves && !work_exhausted(&tidying.work); i++)
            any_moved |= try_lower(&tidying, &candidates[i]);
    }
    job->cut_short = moves->count == job->most_moves || work_exhausted(&tidying.work);
    moves_take_back(moves, control->engine, tidying.best_count);
    moves_drop(moves, control->engine, tidying.best_count);
    job->after = engine_fragmentation(control->engine);
    moves_take_back(moves, control->engine, 0);
    arena_free(&tidying.route_memory);
    free(candidates);
}

void control_defragment(struct control *control)
{
    journal_make_moves(control, "to tidy the spectrum");
}

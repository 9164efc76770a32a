/* Making room for a request that is blocked. docs/guides/moves.md describes the method.
 *
 * This only chooses which paths must leave. Where each of them goes, and then the request, is
 * decided by their own algorithms and verified by the engine, as for any other placement. */
#include "control_private.h"

#include <stdlib.h>

#include "windows.h"

enum {
    MOST_OPENINGS = 192,
    MOST_TRIES = 64,          /* of those */
    MOST_PLANS = 16,          /* to choose from */
    CHAIN_OPENINGS = 12,      /* for a blocker that has nowhere to go */
    LONG_CHAIN_OPENINGS = 4,  /* the same where its own blockers may be stuck too */
    MOST_DISAPPOINTMENTS = 3, /* windows of one route that were cleared in vain */
};

struct rescue {
    struct control *control;
    struct engine *engine;
    struct path_request request;
    struct arena *arena;
    struct work work;
    struct occupants occupants;
    bool *avoided; /* by link, for one decision */

    /* The plan that is being tried: its moves, who made them, and what it is clearing. */
    struct moves trial;
    struct occupant *movers[REQUEST_MAX_MOVES];
    struct nest clearing;
    struct fence fences[NEST_MOST_WINDOWS];
    uint32_t most_depth; /* of that nest */

    /* The best so far. Its moves are the control's. */
    struct decision best;
    double best_price;
    uint32_t plans;

    struct error *error;
    bool failed; /* a plugin has */
};

static bool may_go_on(const struct rescue *rescue)
{
    return !rescue->failed && !work_exhausted(&rescue->work);
}

/* Whatever else is wrong with a decision only means that there is no place. */
static bool take_outcome(struct rescue *rescue, bool decided, const struct decision *decision,
                         const struct error *error)
{
    work_spend(&rescue->work, 100 + decision->work);
    if (!decided && error->code == ERROR_PLUGIN) {
        *rescue->error = *error;
        rescue->failed = true;
    }
    return decided && decision->channel;
}

/* What a working path must keep off, for the sake of its backup; or NULL. */
static const bool *find_avoided(struct rescue *rescue, const struct occupant *occupant)
{
    const struct network *network = rescue->control->network;
    if (occupant->is_backup || !occupant->lightpath->backup.first)
        return NULL;
    memset(rescue->avoided, 0, network->link_count * sizeof *rescue->avoided);
    path_mark_shared(occupant->lightpath->backup, network, rescue->avoided);
    return rescue->avoided;
}

static void put_up_fences(struct rescue *rescue)
{
    for (uint32_t i = 0; i < rescue->clearing.count; i++)
        rescue->fences[i] = fence_put_up(rescue->engine, rescue->clearing.items[i]);
}

static void take_down_fences(struct rescue *rescue)
{
    for (uint32_t i = rescue->clearing.count; i--;)
        fence_take_down(rescue->engine, rescue->fences[i]);
}

/* Asks its algorithm for a place outside the windows that are being cleared. */
static struct path find_place(struct rescue *rescue, const struct occupant *occupant)
{
    struct control *control = rescue->control;
    const struct lightpath *lightpath = occupant->lightpath;
    struct decision decision = {0};
    struct error error;
    put_up_fences(rescue);
    engine_limit_work(rescue->engine, rescue->work.limit - rescue->work.done);
    bool decided = occupant->is_backup
                       ? reroute_backup(control, lightpath, NULL, &decision, &error)
                       : reroute_working(control, lightpath, find_avoided(rescue, occupant), false,
                                         &decision, &error);
    engine_limit_work(rescue->engine, ENGINE_WORK_LIMIT);
    take_down_fences(rescue);
    return (struct path){take_outcome(rescue, decided, &decision, &error) ? decision.channel
                                                                          : NULL};
}

static void set_fixed(struct occupant *occupant, bool fixed)
{
    occupant->fixed = fixed;
    if (occupant->twin)
        occupant->twin->fixed = fixed;
}

static bool move_directly(struct rescue *rescue, struct occupant *occupant)
{
    if (!may_go_on(rescue))
        return false;
    struct path to = find_place(rescue, occupant);
    if (!to.first)
        return false;
    rescue->movers[rescue->trial.count] = occupant;
    moves_try(&rescue->trial, rescue->engine, occupant->lightpath, occupant->is_backup, to);
    set_fixed(occupant, true);
    return true;
}

static void take_back(struct rescue *rescue, size_t first)
{
    moves_take_back(&rescue->trial, rescue->engine, first);
    for (size_t i = first; i < rescue->trial.count; i++)
        set_fixed(rescue->movers[i], false);
}

static void give_up_from(struct rescue *rescue, size_t first)
{
    take_back(rescue, first);
    moves_drop(&rescue->trial, rescue->engine, first);
}

static bool clear(struct rescue *rescue, const struct window *window, uint32_t most_moves);

/* Lists windows for a blocker that has nowhere to go, with up to `most` blockers of their own. */
static uint32_t find_openings(struct rescue *rescue, const struct occupant *occupant, uint32_t most,
                              struct corridor *corridors, struct opening *openings)
{
    struct path_request request;
    if (!reroute_make_request(rescue->control, occupant->lightpath, occupant->is_backup,
                              find_avoided(rescue, occupant), &request, &(struct error){0}))
        return 0;
    reroute_choose_algorithm(rescue->control, &occupant->lightpath->intent, &request);
    put_up_fences(rescue);
    uint32_t count =
        corridors_find(rescue->engine, &request, rescue->arena, corridors, &rescue->work);
    take_down_fences(rescue);
    return windows_find(&rescue->occupants, corridors, count, rescue->clearing, most, openings,
                        rescue->most_depth == 2 ? CHAIN_OPENINGS : LONG_CHAIN_OPENINGS);
}

/* Makes room for a blocker and then moves it, so that the plan has no more than `most_moves`. */
static bool move_by_chain(struct rescue *rescue, struct occupant *occupant, uint32_t most_moves)
{
    size_t before = rescue->trial.count;
    if (before + 2 > most_moves || rescue->clearing.count == rescue->most_depth ||
        !may_go_on(rescue))
        return false;
    struct corridor corridors[MOST_CORRIDORS];
    struct opening openings[CHAIN_OPENINGS];
    set_fixed(occupant, true);
    uint32_t count =
        find_openings(rescue, occupant, most_moves - (uint32_t)before - 1, corridors, openings);
    for (uint32_t i = 0; i < count; i++) {
        if (clear(rescue, &openings[i].window, most_moves - 1) && move_directly(rescue, occupant))
            return true;
        give_up_from(rescue, before);
    }
    set_fixed(occupant, false);
    return false;
}

static uint32_t count_unmoved(struct occupant *const *blockers, uint32_t count)
{
    uint32_t unmoved = 0;
    for (uint32_t i = 0; i < count; i++)
        unmoved += !blockers[i]->fixed;
    return unmoved;
}

/* Moves all out of a window, so that the plan has no more than `most_moves`. */
static bool clear(struct rescue *rescue, const struct window *window, uint32_t most_moves)
{
    struct occupant *blockers[REQUEST_MAX_MOVES];
    uint32_t count = windows_list_blockers(&rescue->occupants, window, blockers, REQUEST_MAX_MOVES);
    bool is_clear = true;
    rescue->clearing.items[rescue->clearing.count++] = *window;
    for (uint32_t i = 0; is_clear && i < count; i++) {
        if (blockers[i]->fixed) /* it has made room for another already */
            continue;
        uint32_t later = count_unmoved(blockers + i + 1, count - i - 1);
        bool is_stuck = blockers[i]->mobility == MOBILITY_STUCK && !rescue->trial.count;
        is_clear = rescue->trial.count + later < most_moves &&
                   ((!is_stuck && move_directly(rescue, blockers[i])) ||
                    move_by_chain(rescue, blockers[i], most_moves - later));
    }
    rescue->clearing.count--;
    return is_clear;
}

static double added_price(const struct rescue *rescue, const struct decision *decision)
{
    double price = corridors_price(rescue->engine, decision->channel) +
                   corridors_price(rescue->engine, decision->backup);
    for (const struct move *move = rescue->trial.items;
         move < rescue->trial.items + rescue->trial.count; move++)
        price += corridors_price(rescue->engine, move->to.first) -
                 corridors_price(rescue->engine, move->from.first);
    return price;
}

static void discard_decision(struct engine *engine, const struct decision *decision)
{
    engine_discard_all(engine, decision->channel);
    engine_discard_all(engine, decision->backup);
}

/* For a plan that has been taken back. The fewest moves are best, and then the least price. */
static void compare_plan(struct rescue *rescue, struct decision decision, double price)
{
    struct moves *best = &rescue->control->moves;
    if (!rescue->plans++ || rescue->trial.count < best->count ||
        (rescue->trial.count == best->count && price < rescue->best_price)) {
        EXCHANGE(*best, rescue->trial);
        EXCHANGE(rescue->best, decision);
        rescue->best_price = price;
    }
    discard_decision(rescue->engine, &decision);
}

/* Returns false if the window was cleared, and the algorithm still found no place. */
static bool try_window(struct rescue *rescue, const struct window *window)
{
    uint32_t most_moves = rescue->plans ? (uint32_t)rescue->control->moves.count
                                        : rescue->control->settings.max_moves;
    struct decision decision = {0};
    struct error error;
    bool cleared = clear(rescue, window, most_moves), placed = false;
    if (cleared) {
        bool decided = engine_decide_request(rescue->engine, &rescue->request, &decision, &error);
        placed = take_outcome(rescue, decided, &decision, &error);
    }
    double price = placed ? added_price(rescue, &decision) : 0;
    take_back(rescue, 0);
    if (placed)
        compare_plan(rescue, decision, price);
    moves_drop(&rescue->trial, rescue->engine, 0);
    return placed || !cleared;
}

/* One for each blocker, and one more for each that has nowhere to go. It stops above `most`. */
static uint32_t estimate_moves(struct rescue *rescue, struct occupant **blockers, uint32_t count,
                               uint32_t most)
{
    uint32_t estimate = count;
    for (uint32_t i = 0; i < count && estimate <= most && may_go_on(rescue); i++) {
        if (blockers[i]->mobility == MOBILITY_UNKNOWN) {
            struct path place = find_place(rescue, blockers[i]);
            blockers[i]->mobility = place.first ? MOBILITY_FREE : MOBILITY_STUCK;
            engine_discard_all(rescue->engine, place.first);
        }
        estimate += blockers[i]->mobility == MOBILITY_STUCK;
    }
    return estimate;
}

/* Goes through the openings once for each number of moves, and tries those that should take it. */
static void search(struct rescue *rescue, const struct corridor *corridors,
                   struct opening *openings, uint32_t count)
{
    uint32_t tries = 0, disappointments[MOST_CORRIDORS] = {0};
    for (uint32_t moves = 1; moves <= rescue->control->settings.max_moves; moves++) {
        if (rescue->plans && rescue->control->moves.count < moves)
            return;
        for (struct opening *each = openings;
             each < openings + count && each->blocker_count <= moves; each++) {
            if (tries == MOST_TRIES || rescue->plans == MOST_PLANS || !may_go_on(rescue))
                return;
            uint32_t *disappointed = &disappointments[each->window.corridor - corridors];
            if (*disappointed == MOST_DISAPPOINTMENTS || 2 * each->blocker_count < moves)
                continue;
            struct occupant *blockers[REQUEST_MAX_MOVES];
            uint32_t blocker_count = windows_list_blockers(&rescue->occupants, &each->window,
                                                           blockers, REQUEST_MAX_MOVES);
            if (estimate_moves(rescue, blockers, blocker_count, moves) != moves)
                continue;
            tries++;
            *disappointed += !try_window(rescue, &each->window);
        }
    }
}

/* The decisions on the blockers reset the memory that the request points into. */
static struct path_request keep_request(const struct control *control,
                                        const struct path_request *request, struct arena *arena)
{
    struct path_request kept = *request;
    kept.dry_run = true;
    if (request->constraints) {
        struct path_constraints constraints = *request->constraints;
        if (constraints.avoided)
            constraints.avoided =
                arena_copy(arena, constraints.avoided, control->network->link_count * sizeof(bool));
        kept.constraints = arena_copy(arena, &constraints, sizeof constraints);
    }
    if (request->placement) {
        struct lp_placement placement = *request->placement;
        placement.route.fibres =
            arena_copy(arena, placement.route.fibres, placement.route.hops * sizeof(uint32_t));
        kept.placement = arena_copy(arena, &placement, sizeof placement);
    }
    return kept;
}

bool rescue_request(struct control *control, const struct lightpath *subject,
                    const struct path_request *request, struct decision *decision,
                    struct error *error)
{
    struct arena *arena = &control->rescue_memory;
    arena_reset(arena);
    struct rescue rescue = {control,
                            control->engine,
                            keep_request(control, request, arena),
                            arena,
                            {decision->work, ENGINE_WORK_LIMIT},
                            .error = error};
    struct corridor corridors[MOST_CORRIDORS];
    uint32_t count = corridors_find(rescue.engine, &rescue.request, arena, corridors, &rescue.work);
    if (count) {
        struct opening *openings = arena_alloc(arena, MOST_OPENINGS * sizeof *openings);
        rescue.avoided = arena_alloc(arena, control->network->link_count * sizeof *rescue.avoided);
        rescue.occupants =
            occupants_list(rescue.engine, &control->registry, subject, arena, &rescue.work);
        count = windows_find(&rescue.occupants, corridors, count, rescue.clearing,
                             control->settings.max_moves, openings, MOST_OPENINGS);
        for (rescue.most_depth = 2;
             rescue.most_depth <= NEST_MOST_WINDOWS &&
             (rescue.most_depth == 2 || rescue.most_depth <= control->settings.max_moves) &&
             !rescue.plans;
             rescue.most_depth++)
            search(&rescue, corridors, openings, count);
    }
    free(rescue.trial.items);

    /* The real request teaches the algorithm, and a refusal needs its own explanation back. */
    rescue.request.dry_run = request->dry_run;
    bool ok = !rescue.failed;
    if (ok && (!rescue.plans || !request->dry_run))
        ok = engine_decide_request(rescue.engine, &rescue.request, decision, error);
    if (ok && rescue.plans && !decision->channel) {
        *decision = rescue.best;
    } else {
        discard_decision(rescue.engine, &rescue.best);
        moves_drop(&control->moves, rescue.engine, 0);
    }
    decision->work = rescue.work.done;
    return ok;
}

bool rescue_may_help(const struct control *control, const struct decision *decision)
{
    return control->settings.max_moves &&
           (decision->outcome == OUTCOME_NO_SPECTRUM || decision->outcome == OUTCOME_QOT);
}

/* An algorithm should learn from a request only once the rescue is over, or a dry run could not
 * foretell the moves. So it is first asked as in a dry run, unless the request is likely to fit. */
bool rescue_decide(struct control *control, const struct path_request *request,
                   struct decision *decision, struct error *error)
{
    struct engine *engine = control->engine;
    struct path_request dry_run = *request;
    dry_run.dry_run = true;
    bool learns = request->algorithm->state && !request->placement;
    bool for_real = request->dry_run || (learns && !request->constraints && !request->protect &&
                                         corridors_have_room(engine, &request->demand));
    if (!engine_decide_request(engine, for_real ? request : &dry_run, decision, error))
        return false;
    if (rescue_may_help(control, decision))
        return rescue_request(control, &control->proposal, for_real ? &dry_run : request, decision,
                              error);
    if (for_real || request->placement)
        return true;
    if (!learns) {
        request->algorithm->requests++;
        return true;
    }
    discard_decision(engine, decision);
    return engine_decide_request(engine, request, decision, error);
}

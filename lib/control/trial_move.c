/* New places for the lightpaths that a reconfiguration would break, as near their old ones as can
 * be: the same first slot, then the same route, then any. */
#include "trial.h"

#include <stdlib.h>

#include "control_private.h"

enum {
    MOVES_MAX_WORK = 10 * ENGINE_WORK_LIMIT
};

struct relocation {
    struct trial *trial;
    struct control *control;
    bool allow_unprotected;
    struct work work;
};

static const struct lightpath *twin_of(const struct relocation *relocation,
                                       const struct casualty *casualty)
{
    return registry_by_id(&relocation->control->registry, casualty->old->id);
}

static void get_stuck(struct relocation *relocation, struct casualty *casualty, const char *what,
                      const char *why)
{
    char text[2 * DETAIL_BYTES] = "";
    text_append(text, sizeof text, "%s; %s%s", casualty->cause, what, why);
    casualty->cause = arena_copy(relocation->trial->arena, text, strlen(text) + 1);
    casualty->stuck = true;
}

static bool route_exists(const struct network *network, const struct lp_route *route)
{
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        if (!network_has_link(network, lp_link_of(route->fibres[hop])))
            return false;
    }
    return true;
}

/* The format is that of `old` if the profile still has it. */
static uint32_t same_format(const struct relocation *relocation, const struct channel *old)
{
    const struct format *format =
        &engine_profile(relocation->trial->running->engine)->formats[old->format];
    uint32_t index;
    if (!profile_find_format(engine_profile(relocation->control->engine), format->name, &index,
                             &(struct error){0}))
        return NO_INDEX;
    return index;
}

/* Returns a path on the route of `path`, or NULL. The route may now break a constraint. */
static struct channel *try_old_route(struct relocation *relocation,
                                     const struct lightpath *lightpath, struct path path,
                                     bool for_backup)
{
    struct control *control = relocation->control;
    struct path_request request;
    struct error ignored;
    if (!reroute_make_request(control, lightpath, for_backup, NULL, &request, &ignored))
        return NULL;
    struct lp_route route = path_route(path, &control->scratch);
    if (!route_exists(control->network, &route))
        return NULL;
    const struct channel *old = path.first;
    const struct lp_placement choices[] = {
        {route, same_format(relocation, old), old->core, old->first_slot},
        {route, NO_INDEX, old->core, old->first_slot},
        {route, NO_INDEX, NO_INDEX, NO_INDEX},
    };
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        struct decision decision;
        request.placement = &choices[i];
        if (engine_decide_request(control->engine, &request, &decision, &ignored) &&
            decision.channel)
            return decision.channel;
    }
    return NULL;
}

/* Asks the lightpath's algorithm. Without a channel, `cause` says why. */
static struct decision ask_algorithm(struct relocation *relocation,
                                     const struct lightpath *lightpath, bool protect,
                                     struct error *cause)
{
    struct control *control = relocation->control;
    struct decision decision = {0};
    bool decided = lightpath->state == LIGHTPATH_ACTIVE
                       ? reroute_backup(control, lightpath, NULL, &decision, cause)
                       : reroute_working(control, lightpath, NULL, protect, &decision, cause);
    work_spend(&relocation->work, decision.work);
    if (decided && !decision.channel)
        engine_fail_as_refused(control->engine, cause);
    return decided ? decision : (struct decision){0};
}

/* Two may break only each other, and then it is enough that one goes. */
static bool has_recovered(struct relocation *relocation, const struct casualty *casualty)
{
    const struct lightpath *twin = twin_of(relocation, casualty);
    bool whole = twin->working.first && (twin->backup.first || !casualty->old->backup.first);
    return whole && control_verify(relocation->control, twin, &(struct error){0});
}

static void take_off(struct relocation *relocation, struct casualty *casualty)
{
    casualty->spared = has_recovered(relocation, casualty);
    if (casualty->spared)
        return;
    if (casualty->working_broken && casualty->old->intent.no_restore) {
        get_stuck(relocation, casualty, "it is not to be restored", "");
        return;
    }
    trial_take_off(relocation->control, casualty, NULL);
}

static void move_working(struct relocation *relocation, struct casualty *casualty)
{
    if (!casualty->working_broken)
        return;
    const struct lightpath *twin = twin_of(relocation, casualty), *old = casualty->old;
    struct error cause;
    struct decision decision = {.channel = try_old_route(relocation, twin, old->working, false)};
    if (!decision.channel && old->backup.first)
        decision = ask_algorithm(relocation, twin, true, &cause);
    if (!decision.channel)
        decision = ask_algorithm(relocation, twin, false, &cause);
    if (!decision.channel) {
        get_stuck(relocation, casualty, "it cannot be moved: ", cause.message);
        return;
    }
    struct lightpath after = *twin;
    after.state = LIGHTPATH_ACTIVE;
    after.working.first = decision.channel;
    after.backup.first = decision.backup;
    journal_revise(relocation->control, CHANGE_RESTORED, twin, &after, NULL);
}

static void move_backup(struct relocation *relocation, struct casualty *casualty)
{
    const struct lightpath *twin = twin_of(relocation, casualty), *old = casualty->old;
    if (!old->backup.first || twin->backup.first)
        return;
    struct error cause;
    struct lightpath after = *twin;
    after.backup.first = try_old_route(relocation, twin, old->backup, true);
    if (!after.backup.first)
        after.backup.first = ask_algorithm(relocation, twin, false, &cause).channel;
    if (after.backup.first)
        journal_revise(relocation->control, CHANGE_BACKUP_FOUND, twin, &after, NULL);
    else if (relocation->allow_unprotected)
        casualty->unprotected = true;
    else
        get_stuck(
            relocation, casualty,
            "it would be left without a backup, which takes --allow-unprotected: ", cause.message);
}

static bool is_where_it_was(struct relocation *relocation, struct path old, struct path now)
{
    struct control *control = relocation->control;
    const struct control *running = relocation->trial->running;
    arena_reset(&control->scratch);
    return trial_keeps_frequencies(relocation->trial) &&
           epoch_translate(running, control, old, &control->scratch, &old, &(struct error){0}) &&
           path_same(old, now);
}

static void spare_if_unmoved(struct relocation *relocation, struct casualty *casualty)
{
    const struct lightpath *twin = twin_of(relocation, casualty), *old = casualty->old;
    casualty->spared = is_where_it_was(relocation, old->working, twin->working) &&
                       is_where_it_was(relocation, old->backup, twin->backup);
}

static void drop_spared(struct trial *trial)
{
    size_t kept = 0;
    for (size_t i = 0; i < trial->count; i++) {
        if (!trial->casualties[i].spared)
            trial->casualties[kept++] = trial->casualties[i];
    }
    trial->count = kept;
}

/* Those that may not move come first. */
static int compare_urgency(const void *left, const void *right)
{
    const struct lightpath *a = (*(struct casualty *const *)left)->old;
    const struct lightpath *b = (*(struct casualty *const *)right)->old;
    if (a->intent.no_restore != b->intent.no_restore)
        return a->intent.no_restore ? -1 : 1;
    return lightpath_compare_urgency(a, b);
}

/* The least urgent leave first, and the most urgent are placed first. Working paths come before
 * backups, so that no backup takes the room that one of them needs. */
bool trial_move(struct trial *trial, bool allow_unprotected, struct error *error)
{
    static void (*const steps[])(struct relocation *,
                                 struct casualty *) = {move_working, move_backup, spare_if_unmoved};
    struct relocation relocation = {
        trial, trial->control, allow_unprotected, {.limit = MOVES_MAX_WORK}};
    struct casualty **queue = xcalloc(trial->count, sizeof *queue);
    for (size_t i = 0; i < trial->count; i++)
        queue[i] = &trial->casualties[i];
    qsort(queue, trial->count, sizeof *queue, compare_urgency);
    for (size_t i = trial->count; i--;) {
        if (!queue[i]->stuck)
            take_off(&relocation, queue[i]);
    }
    for (size_t step = 0; step < COUNT_OF(steps); step++) {
        for (size_t i = 0; i < trial->count && !work_exhausted(&relocation.work); i++) {
            if (!queue[i]->stuck && !queue[i]->spared)
                steps[step](&relocation, queue[i]);
        }
    }
    free(queue);
    drop_spared(trial);
    return !work_exhausted(&relocation.work) ||
           fail(error, ERROR_LIMIT,
                "moving the lightpaths takes more than the limit of %d steps of work; change less "
                "at a time",
                MOVES_MAX_WORK);
}

/* Finding out which lightpaths would break. trial_move.c finds them new places. */
#include "trial.h"

#include <stdlib.h>

#include "control_private.h"

bool trial_keeps_frequencies(const struct trial *trial)
{
    return engine_profile(trial->control->engine)->start_thz ==
           engine_profile(trial->running->engine)->start_thz;
}

static void add_casualty(struct trial *trial, const struct lightpath *old, bool working_broken,
                         const char *cause)
{
    char text[DETAIL_BYTES] = "";
    text_append(text, sizeof text, "%s%s", working_broken ? "" : "its backup: ", cause);
    RESERVE(trial->casualties, trial->capacity, trial->count + 1);
    trial->casualties[trial->count++] = (struct casualty){
        old, working_broken, .cause = arena_copy(trial->arena, text, strlen(text) + 1)};
}

/* Whether the request still makes sense, wherever the lightpath may go. */
static bool check_request(struct trial *trial, const struct lightpath *old, struct error *error)
{
    const struct intent *intent = &old->intent;
    const uint32_t ends[] = {intent->demand.source, intent->demand.destination};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (!network_has_node(trial->control->network, ends[i]))
            return fail(error, ERROR_CONFLICT, "it ends at %s, which is gone",
                        trial->running->network->nodes[ends[i]].name);
    }
    if (!intent->constraints)
        return true;
    if (intent->constraints->min_margin_db > 0 &&
        engine_profile(trial->control->engine)->qot == QOT_REACH)
        return fail(error, ERROR_CONFLICT, "it asks for a margin, which needs a GN model");
    struct optional core = intent->constraints->core;
    if (core.given && core.value >= engine_view(trial->control->engine)->cores)
        return fail(error, ERROR_CONFLICT, "its constraints name core %u, which is gone",
                    core.value);
    struct lightpath alone = {.intent = *intent};
    return reroute_make_request(trial->control, &alone, false, NULL, &(struct path_request){0},
                                error) ||
           fail_in(error, "its constraints");
}

static bool load_path(struct trial *trial, const struct lightpath *old, struct path path,
                      struct path *made, struct error *error)
{
    struct control *control = trial->control;
    *made = (struct path){0};
    if (!path.first)
        return true;
    if (!trial_keeps_frequencies(trial))
        return fail(error, ERROR_CONFLICT, "its slots would be at another frequency");
    arena_reset(&control->scratch);
    if (!epoch_translate(trial->running, control, path, &control->scratch, &path, error))
        return false;
    uint32_t down = path_find_marked(path, control->down);
    if (down != NO_INDEX && old->state == LIGHTPATH_ACTIVE)
        return fail(error, ERROR_CONFLICT, "its link %s would be down",
                    control->network->links[down].name);
    if (intake_load_path(control, &old->intent, path, made, error))
        return true;
    held_discard(control->engine, *made);
    *made = (struct path){0};
    return false;
}

static void load_lightpath(struct trial *trial, const struct lightpath *old)
{
    struct error cause;
    if (!check_request(trial, old, &cause)) {
        add_casualty(trial, old, true, cause.message);
        trial->casualties[trial->count - 1].stuck = true;
        return;
    }
    struct lightpath new = *old;
    new.backup = (struct path){0};
    if (!load_path(trial, old, old->working, &new.working, &cause)) {
        new.state = LIGHTPATH_FAILED;
        add_casualty(trial, old, true, cause.message);
    } else if (!load_path(trial, old, old->backup, &new.backup, &cause)) {
        add_casualty(trial, old, false, cause.message);
    }
    state_add_lightpath(trial->control, &new);
}

/* Each is judged with all that fit lit, and with its partners in their places. */
static void verify_lightpaths(struct trial *trial)
{
    struct control *control = trial->control;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        struct error cause;
        bool working_broken = !verify_path(control, each, false, &cause);
        if (working_broken || !verify_path(control, each, true, &cause))
            add_casualty(trial, registry_by_id(&trial->running->registry, each->id), working_broken,
                         cause.message);
    }
}

static int compare_casualties(const void *left, const void *right)
{
    const struct casualty *a = left, *b = right;
    if (a->old->id != b->old->id)
        return a->old->id < b->old->id ? -1 : 1;
    return b->working_broken - a->working_broken;
}

/* One whose backup did not fit may have been listed again for its working path. */
static void sort_casualties(struct trial *trial)
{
    if (!trial->count)
        return;
    qsort(trial->casualties, trial->count, sizeof *trial->casualties, compare_casualties);
    size_t kept = 1;
    for (size_t i = 1; i < trial->count; i++) {
        if (trial->casualties[i].old != trial->casualties[kept - 1].old)
            trial->casualties[kept++] = trial->casualties[i];
    }
    trial->count = kept;
}

/* A fault goes with its link or node, even if a new link gets that name. */
static void copy_faults(struct trial *trial)
{
    const struct network *old = trial->running->network, *new = trial->control->network;
    struct faults kept = {0};
    for (size_t i = 0; i < trial->running->faults.count; i++) {
        const struct fault *fault = &trial->running->faults.items[i];
        bool stays = true;
        if (fault_is_of_link(fault))
            stays = network_has_link(new, network_find_link(old, fault->name, NULL));
        if (fault->kind == FAULT_NODE)
            stays = network_has_node(new, network_find_node(old, fault->name, NULL));
        faults_set(&kept, fault, stays);
    }
    state_copy_faults(trial->control, &kept);
    faults_free(&kept);
}

static bool copy_reservations(struct trial *trial, struct error *error)
{
    const struct control *running = trial->running;
    if (running->range_count && !trial_keeps_frequencies(trial))
        return fail(error, ERROR_CONFLICT,
                    "the reserved slots would be at other frequencies; unreserve them first");
    if (epoch_copy_reservations(running, trial->control, error))
        return true;
    error->code = ERROR_CONFLICT;
    text_append(error->message, sizeof error->message, "; unreserve it first");
    return false;
}

bool trial_begin(struct trial *trial, const struct epoch *epoch, struct error *error)
{
    const struct instances *plugins = &trial->running->instances;
    trial->control = epoch_make_control(trial->running, epoch, error);
    if (!trial->control ||
        !control_use_plugins(trial->control, plugins->catalog, plugins->standard->text, error))
        return false;
    copy_faults(trial);
    if (!copy_reservations(trial, error))
        return false;
    FOR_EACH_LIGHTPATH (each, &trial->running->registry)
        load_lightpath(trial, each);
    verify_lightpaths(trial);
    sort_casualties(trial);
    return true;
}

void trial_take_off(struct control *control, const struct casualty *casualty, const char *detail)
{
    const struct lightpath *before = registry_by_id(&control->registry, casualty->old->id);
    struct lightpath after = *before;
    after.backup = (struct path){0};
    if (casualty->working_broken) {
        after.working = (struct path){0};
        after.state = LIGHTPATH_FAILED;
    }
    journal_revise(control, casualty->working_broken ? CHANGE_FAILED : CHANGE_BACKUP_LOST, before,
                   &after, detail);
}

void trial_free(struct trial *trial)
{
    control_destroy(trial->control);
    free(trial->casualties);
}

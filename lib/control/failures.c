/* Faults, and what they do to the lightpaths that they hit. */
#include "control_private.h"

#include <stdio.h>

void failures_declare(struct control *control, const struct fault *fault, bool down)
{
    if (faults_have(&control->faults, fault) == down)
        return;
    struct change change = {down ? CHANGE_DOWN : CHANGE_UP, fault->name,
                            fault_kind_names[fault->kind], .fault = fault->kind};
    journal_add(control, &change, NULL);
}

void failures_take_hit(struct control *control, const struct lightpath *lightpath,
                       const bool *marks, const char *state)
{
    if (lightpath->state == LIGHTPATH_FAILED)
        return;
    uint32_t cut = path_find_marked(lightpath->working, marks);
    uint32_t backup_cut = path_find_marked(lightpath->backup, marks);
    if (cut == NO_INDEX && backup_cut == NO_INDEX)
        return;

    struct lightpath after = *lightpath;
    after.backup = (struct path){0};
    enum change_kind kind;
    if (cut == NO_INDEX) {
        kind = CHANGE_BACKUP_LOST;
        cut = backup_cut;
    } else if (lightpath->backup.first && backup_cut == NO_INDEX) {
        kind = CHANGE_SWITCHED;
        after.working = lightpath->backup;
    } else {
        kind = CHANGE_FAILED;
        after.state = LIGHTPATH_FAILED;
        if (!lightpath->intent.no_restore)
            after.working = (struct path){0};
    }
    char detail[DETAIL_BYTES];
    snprintf(detail, sizeof detail, "link %s is %s", control->network->links[cut].name, state);
    journal_revise(control, kind, lightpath, &after, detail);
}

static void take_hits(struct control *control)
{
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        bool hit = each->state == LIGHTPATH_ACTIVE &&
                   path_find_marked(each->working, control->down) != NO_INDEX;
        if (hit || each->backup.first)
            failures_take_hit(control, each, control->down, "down");
        control->counters.hit += hit;
        control->counters.restored += hit && each->state == LIGHTPATH_ACTIVE;
    }
}

/* A risk group that is down may since have lost its last link. */
static bool resolve(const struct control *control, struct fault *fault, struct error *error)
{
    return faults_have(&control->faults, fault) || fault_resolve(fault, control->network, error);
}

bool control_set_faults(struct control *control, const struct fault *faults, size_t count,
                        bool down, struct error *error)
{
    arena_reset(&control->scratch);
    struct fault *resolved = arena_copy(&control->scratch, faults, count * sizeof *faults);
    for (size_t i = 0; i < count; i++) {
        if (!resolve(control, &resolved[i], error))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        failures_declare(control, &resolved[i], down);
    if (down)
        take_hits(control);
    return true;
}

/* Moving lightpaths off links that are to be removed, make before break. */
#include "control_private.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    DRAIN_MAX_WORK = 10 * ENGINE_WORK_LIMIT
};

struct drain {
    struct control *control;
    const bool *links;
    struct removal *removal;
    struct work work;
    const struct lightpath **stripped; /* those that have had to give up their backup */
    size_t stripped_count, stripped_capacity;
    struct error *error;
};

static bool check_work(const struct drain *drain)
{
    return !work_exhausted(&drain->work) ||
           fail(drain->error, ERROR_LIMIT,
                "the drain takes more than the limit of %d steps of work; take the link down first",
                DRAIN_MAX_WORK);
}

static bool move(struct drain *drain, const struct lightpath *lightpath)
{
    struct decision decision;
    if (lightpath->intent.no_restore)
        return fail(drain->error, ERROR_CONFLICT, "it is not to be restored");
    if (!check_work(drain) ||
        !reroute_working(drain->control, lightpath, drain->links, false, &decision, drain->error))
        return false;
    work_spend(&drain->work, decision.work);
    if (!decision.channel)
        return engine_fail_as_refused(drain->control->engine, drain->error);
    struct lightpath after = *lightpath;
    after.working.first = decision.channel;
    journal_revise(drain->control, CHANGE_RESTORED, lightpath, &after, "its link is drained");
    return true;
}

static bool clear_links(struct drain *drain, const struct lightpath *lightpath)
{
    bool on_them = path_find_marked(lightpath->working, drain->links) != NO_INDEX;
    bool backup_on_them = path_find_marked(lightpath->backup, drain->links) != NO_INDEX;
    drain->removal->moved += on_them;
    if (lightpath->backup.first && (on_them || backup_on_them)) {
        RESERVE(drain->stripped, drain->stripped_capacity, drain->stripped_count + 1);
        drain->stripped[drain->stripped_count++] = lightpath;
    }
    if (on_them && backup_on_them) {
        struct lightpath after = *lightpath;
        after.backup = (struct path){0};
        journal_revise(drain->control, CHANGE_BACKUP_LOST, lightpath, &after,
                       "its link is drained");
    }
    if (lightpath->backup.first) {
        failures_take_hit(drain->control, lightpath, drain->links, "drained");
        return true;
    }
    return !on_them || move(drain, lightpath) ||
           fail_in(drain->error, "lightpath %" PRIu64 " cannot be moved", lightpath->id);
}

static bool protect_again(struct drain *drain, const struct lightpath *lightpath)
{
    struct decision decision;
    if (!check_work(drain) ||
        !reroute_backup(drain->control, lightpath, drain->links, &decision, drain->error))
        return false;
    work_spend(&drain->work, decision.work);
    if (decision.channel) {
        struct lightpath after = *lightpath;
        after.backup.first = decision.channel;
        journal_revise(drain->control, CHANGE_BACKUP_FOUND, lightpath, &after, NULL);
        return true;
    }
    drain->removal->unprotected++;
    if (drain->removal->allow_unprotected)
        return true;
    char cause[DETAIL_BYTES];
    engine_explain(drain->control->engine, cause, sizeof cause);
    return fail(drain->error, ERROR_CONFLICT,
                "lightpath %" PRIu64 " would be left without a backup (%.800s); to go on all the "
                "same, add --allow-unprotected",
                lightpath->id, cause);
}

static int compare_urgency(const void *left, const void *right)
{
    return lightpath_compare_urgency(*(const struct lightpath *const *)left,
                                     *(const struct lightpath *const *)right);
}

/* Working paths come first, so that no new backup takes the room that one of them needs. */
bool drain_links(struct control *control, const bool *links, struct removal *removal,
                 struct error *error)
{
    struct drain drain = {control, links, removal, {.limit = DRAIN_MAX_WORK}, .error = error};
    bool ok = true;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        ok = clear_links(&drain, each);
        if (!ok)
            break;
    }
    if (drain.stripped_count)
        qsort(drain.stripped, drain.stripped_count, sizeof *drain.stripped, compare_urgency);
    for (size_t i = 0; ok && i < drain.stripped_count; i++)
        ok = protect_again(&drain, drain.stripped[i]);
    free(drain.stripped);
    return ok;
}

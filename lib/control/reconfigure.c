/* Giving a running control another network or profile. */
#include "control_private.h"

#include "trial.h"

static void report(const struct trial *trial, struct reconfiguration *job)
{
    job->broken = arena_alloc(job->arena, trial->count * sizeof *job->broken);
    job->broken_count = trial->count;
    job->possible = job->may_move || !trial->count;
    for (size_t i = 0; i < trial->count; i++) {
        const struct casualty *casualty = &trial->casualties[i];
        const char *name = casualty->old->intent.name;
        job->broken[i] = (struct broken_lightpath){
            .id = casualty->old->id,
            .name = name ? arena_copy(job->arena, name, strlen(name) + 1) : NULL,
            .cause = casualty->cause,
            .stuck = casualty->stuck,
            .unprotected = casualty->unprotected,
        };
        job->possible &= !casualty->stuck;
    }
}

static void end_lost_faults(struct control *control, const struct trial *trial)
{
    for (size_t i = control->faults.count; i--;) {
        struct fault fault = control->faults.items[i];
        if (faults_have(&trial->control->faults, &fault))
            continue;
        arena_reset(&control->scratch);
        fault.name = arena_copy(&control->scratch, fault.name, strlen(fault.name) + 1);
        failures_declare(control, &fault, false);
    }
}

static void take_off(struct control *control, const struct casualty *casualty)
{
    char detail[DETAIL_BYTES] = "";
    text_append(detail, sizeof detail, "it must move for the reconfiguration: %s", casualty->cause);
    trial_take_off(control, casualty, detail);
}

static bool put_back(struct control *control, const struct trial *trial, uint64_t id,
                     struct error *error)
{
    struct change change = {.detail = "after the reconfiguration",
                            .before = registry_by_id(&control->registry, id),
                            .after = registry_by_id(&trial->control->registry, id)};
    change.kind = change.before->state == LIGHTPATH_FAILED ? CHANGE_RESTORED : CHANGE_BACKUP_FOUND;
    return lightpath_same(change.before, change.after) || control_take(control, &change, error);
}

/* A new place may exist only in the new system, so those that move leave first and come back last.
 */
static bool carry_out(struct control *control, const struct trial *trial,
                      const struct reconfiguration *job, struct error *error)
{
    struct savepoint before = control_save(control);
    end_lost_faults(control, trial);
    for (size_t i = 0; i < trial->count; i++)
        take_off(control, &trial->casualties[i]);
    struct change change = {CHANGE_RECONFIGURED, job->system.network->name, job->detail,
                            .system = &job->system};
    bool ok = control_take(control, &change, error);
    for (size_t i = 0; ok && i < job->broken_count; i++)
        ok = put_back(control, trial, job->broken[i].id, error);
    if (!ok)
        control_undo(control, &before);
    return ok;
}

bool control_reconfigure(struct control *control, struct reconfiguration *job, struct error *error)
{
    struct epoch *epoch = epoch_create(control, &job->system, error);
    struct trial trial = {control, .arena = job->arena};
    bool ok = epoch && trial_begin(&trial, epoch, error) &&
              (!job->may_move || trial_move(&trial, job->allow_unprotected, error));
    if (ok)
        report(&trial, job);
    if (ok && job->possible && !job->dry_run)
        ok = carry_out(control, &trial, job, error);
    trial_free(&trial);
    epoch_destroy(epoch);
    return ok;
}

/* The reconciler compares what the devices have with what they are to have, and so needs no memory
 * of what it was doing when a device or the daemon went away. */
#include "fleet.h"

#include <math.h>

#include "add_drop.h"

struct progress {
    enum deployment deployment; /* DEPLOYMENT_NONE if there is nothing to say yet */
    char failure[1100];
    bool settled; /* only news of a device can change it */
    double retry_at;
};

static struct progress sum_up(const struct fleet *fleet, const struct target *target)
{
    struct progress progress = {DEPLOYMENT_INSTALLED, .settled = true, .retry_at = HUGE_VAL};
    bool unknown = false, pending = false;
    FOR_EACH_CIRCUIT (circuit, target) {
        bool clearing = circuit->withdrawn && installation_is_clearing(fleet, circuit);
        unknown |= circuit->state == CIRCUIT_UNKNOWN || clearing;
        pending |= circuit->state == CIRCUIT_PENDING;
        progress.settled &=
            circuit->state != CIRCUIT_PENDING && !clearing && circuit->retry_at == 0;
        if (circuit->retry_at > 0)
            progress.retry_at = fmin(progress.retry_at, circuit->retry_at);
        if (circuit->failure && !clearing && !*progress.failure)
            text_append(progress.failure, sizeof progress.failure, "%s%s",
                        circuit == target->circuits[BACKUP] ? "its backup: " : "",
                        circuit->failure);
    }
    if (*progress.failure)
        progress.deployment = DEPLOYMENT_FAILED;
    else if (unknown || !target->circuits[WORKING])
        progress.deployment = DEPLOYMENT_NONE;
    else if (pending)
        progress.deployment = DEPLOYMENT_PENDING;
    return progress;
}

/* The control may be ahead of the database, and then this is about paths that it has left. */
static void report(struct fleet *fleet, const struct target *target,
                   const struct progress *progress)
{
    const struct lightpath *lightpath =
        control_find(fleet->control, (struct selector){.id = target->id}, NULL);
    const char *failure = *progress->failure ? progress->failure : NULL;
    if (!progress->deployment || !lightpath ||
        (lightpath->deployment == progress->deployment &&
         text_same(lightpath->deployment_error, failure)))
        return;
    const struct engine *engine = control_engine(fleet->control);
    const struct circuit_legend legend = {fleet->inventory, engine_network(engine),
                                          engine_profile(engine)};
    if (target_is_current(target, &legend, lightpath))
        control_set_deployment(fleet->control, lightpath, progress->deployment, failure);
}

static bool is_made(const struct target *target)
{
    FOR_EACH_CIRCUIT (circuit, target) {
        if (circuit->state != CIRCUIT_INSTALLED)
            return false;
    }
    return true;
}

/* Returns when it is to be tried again. */
static double advance(struct fleet *fleet, struct target *target)
{
    FOR_EACH_CIRCUIT (circuit, target)
        installation_advance(fleet, target, circuit);
    if (is_made(target))
        removal_release(fleet, target);
    struct progress progress = sum_up(fleet, target);
    report(fleet, target, &progress);
    if (progress.settled)
        targets_settle(&fleet->targets, target);
    return progress.retry_at;
}

static void send_removals(struct fleet *fleet)
{
    for (struct device *device = fleet->devices; device < fleet->devices + fleet->inventory->count;
         device++) {
        if (!device_can_edit(device))
            continue;
        fleet_work(fleet, device)->gathered = 0;
        removal_gather(fleet, device);
        if (fleet_work(fleet, device)->gathered)
            device_send(device);
    }
}

/* Returns when a removal is next to be tried again. */
static double send_additions(struct fleet *fleet)
{
    double next = HUGE_VAL;
    for (struct device *device = fleet->devices; device < fleet->devices + fleet->inventory->count;
         device++) {
        struct device_work *work = fleet_work(fleet, device);
        if (!device_can_edit(device))
            continue;
        if (work->gathered)
            device_send(device);
        else
            work->one_by_one = false;
        if (work->stuck_count)
            next = fmin(next, work->unstick_at);
    }
    return next;
}

double reconciler_pass(struct fleet *fleet)
{
    struct target *target;
    TAILQ_FOREACH (target, &fleet->targets.unsettled, work) {
        FOR_EACH_CIRCUIT (circuit, target) {
            if (!circuit->has_ports && !circuit->gap)
                add_drop_recover(circuit, fleet->devices);
        }
    }
    fleet->needs_pass = false;
    send_removals(fleet);
    double next = HUGE_VAL;
    for (struct target *later = TAILQ_FIRST(&fleet->targets.unsettled); (target = later);) {
        later = TAILQ_NEXT(target, work);
        next = fmin(next, advance(fleet, target));
    }
    next = fmin(next, send_additions(fleet));
    return fleet->needs_pass ? 0 : next;
}

static void unsettle_at(struct fleet *fleet, const struct device *device, bool retry_now)
{
    const struct device_settings *roadm = inventory_roadm(fleet->inventory, device->settings->node);
    struct target *target;
    TAILQ_FOREACH (target, &fleet->targets.all, all) {
        FOR_EACH_CIRCUIT (circuit, target) {
            if (circuit_passes(circuit, roadm))
                targets_unsettle(&fleet->targets, target);
            if (retry_now && circuit->refuser == device)
                circuit->retry_at = 0;
        }
    }
}

void reconciler_take_news(struct fleet *fleet, struct device *device, bool has_connected)
{
    struct device_work *work = fleet_work(fleet, device);
    work->may_have_stale = true;
    if (has_connected)
        work->stuck_count = 0;
    unsettle_at(fleet, device, has_connected);
}

static void blame(struct fleet *fleet, struct device *device, const struct item *item,
                  const struct error *refusal)
{
    if (item->state == ITEM_REMOVING) {
        removal_take_refusal(fleet, device, item->owner, refusal);
        return;
    }
    struct circuit *circuit = targets_wanting(&fleet->targets, item);
    if (circuit)
        installation_take_refusal(fleet, circuit, device, refusal);
}

void reconciler_take_result(struct fleet *fleet, struct device *device, const struct error *refusal)
{
    struct device_work *work = fleet_work(fleet, device);
    if (!refusal) {
        /* What it has just made may no longer be wanted, and a circuit may have failed on what it
         * has now removed after all. */
        work->may_have_stale = true;
        if (work->removal_refusal.code && !work->stuck_count)
            unsettle_at(fleet, device, false);
        return;
    }
    if (work->gathered > 1) {
        work->one_by_one = true;
        return;
    }
    FOR_EACH_ITEM (item, &device->items) {
        if (item->state == ITEM_ADDING || item->state == ITEM_REMOVING) {
            blame(fleet, device, item, refusal);
            return;
        }
    }
}

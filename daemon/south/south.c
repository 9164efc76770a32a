#include "south.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "fleet.h"
#include "lines.h"
#include "log.h"
#include "wiring.h"

/* One pass serves all that happens within this time, so that requests seldom queue behind one. */
static const double GATHERING_S = 0.005;

/* While the disk fails, each report would only be undone again. */
static const double AFTER_FAILED_COMMIT_S = 1;

static const double WHILE_UNCONFIRMED_S = 0.1;

struct south {
    struct south_settings settings;
    struct inventory *inventory; /* or NULL */
    bool knows_inventory;        /* or that there is none; until then, dark links must stay dark */
    bool active;
    struct fleet fleet; /* is zeroed unless it is active and has an inventory */
    struct event *pass;
    double pass_at; /* while that is pending */
    struct observer observer;

    /* The targets were last taken from the control as a whole when it had this sequence number. No
     * device is edited until that is durable. */
    uint64_t taken_at;
    struct waiter waiter;
};

static void plan_pass_in(struct south *south, double seconds)
{
    double at = clock_seconds() + seconds;
    if (!evtimer_pending(south->pass, NULL) || at < south->pass_at) {
        south->pass_at = at;
        timer_start(south->pass, seconds);
    }
}

static void plan_pass(struct south *south)
{
    bool failing = committer_statistics(south->settings.committer)->failing;
    plan_pass_in(south, failing ? AFTER_FAILED_COMMIT_S : GATHERING_S);
}

static void announce_change(struct south *south, uint64_t before)
{
    if (control_sequence(south->settings.control) != before)
        south->settings.on_change(south->settings.context);
}

static bool may_change(void *context)
{
    const struct south *south = context;
    return south->settings.may_change(south->settings.context);
}

static void on_pass(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct south *south = context;
    if (south->waiter.waiting)
        return;
    if (!may_change(south)) {
        plan_pass_in(south, WHILE_UNCONFIRMED_S);
        return;
    }
    uint64_t before = control_sequence(south->settings.control);
    double next = reconciler_pass(&south->fleet);
    if (isfinite(next))
        plan_pass_in(south, fmax(next - clock_seconds(), 0));
    announce_change(south, before);
}

static void on_news(void *context, struct device *device, bool has_connected)
{
    struct south *south = context;
    reconciler_take_news(&south->fleet, device, has_connected);
    plan_pass(south);
}

static void on_edited(void *context, struct device *device, const struct error *refusal)
{
    struct south *south = context;
    reconciler_take_result(&south->fleet, device, refusal);
    plan_pass(south);
}

static void on_polled(void *context, struct device *device)
{
    struct south *south = context;
    uint64_t before = control_sequence(south->settings.control);
    if (may_change(south))
        lines_follow(south->fleet.inventory, device->settings, south->settings.control);
    announce_change(south, before);
}

/* It comes from the database's own name, so that two controllers know each other's items apart.
 * Returns whether it has changed, as it does in an import. */
static bool take_signature(struct fleet *fleet, const struct system *system)
{
    char signature[sizeof fleet->owner.signature];
    snprintf(signature, sizeof signature, "%.8s", uuid_format(&system->uuid).text);
    bool changed = !text_same(signature, fleet->owner.signature);
    memcpy(fleet->owner.signature, signature, sizeof signature);
    return changed;
}

static bool is_cut(enum change_kind kind)
{
    return kind == CHANGE_FAILED || kind == CHANGE_SWITCHED || kind == CHANGE_BACKUP_LOST;
}

static void take_change(struct south *south, const struct change *change, uint64_t sequence)
{
    struct fleet *fleet = &south->fleet;
    const struct circuit_legend legend = {fleet->inventory,
                                          control_network_at(fleet->control, sequence),
                                          control_profile_at(fleet->control, sequence)};
    const struct lightpath *lightpath = change_lightpath(change);
    if (change->kind == CHANGE_RECONFIGURED && take_signature(fleet, change->system)) {
        for (size_t i = 0; i < fleet->inventory->count; i++)
            device_audit(&fleet->devices[i]);
    } else if (change->kind == CHANGE_DELETED) {
        targets_remove(&fleet->targets, lightpath->id);
        removal_consider(fleet, lightpath->id);
    } else if (lightpath && !change_is_of_deployment(change->kind) &&
               targets_update(&fleet->targets, &legend, lightpath, sequence,
                              is_cut(change->kind))) {
        removal_consider(fleet, lightpath->id);
    }
}

static void on_announcement(void *context, const struct announcement *announcement)
{
    struct south *south = context;
    for (size_t i = 0; i < announcement->count; i++) {
        if (announcement->first_sequence + i > south->taken_at)
            take_change(south, &announcement->changes[i], announcement->first_sequence + i);
    }
    plan_pass(south);
}

static void take_targets(struct south *south)
{
    struct fleet *fleet = &south->fleet;
    const struct engine *engine = control_engine(fleet->control);
    const struct circuit_legend legend = {fleet->inventory, engine_network(engine),
                                          engine_profile(engine)};
    south->taken_at = control_sequence(fleet->control);
    take_signature(fleet, control_system(fleet->control));
    targets_clear(&fleet->targets);
    for (const struct lightpath *each = control_next(fleet->control, 0); each;
         each = control_after(fleet->control, each))
        targets_update(&fleet->targets, &legend, each, south->taken_at, false);
}

static void on_durable(void *context, uint64_t durable, const struct error *failure)
{
    (void)durable;
    struct south *south = context;
    if (failure)
        take_targets(south);
    plan_pass(south);
}

static void stop_fleet(struct south *south)
{
    struct fleet *fleet = &south->fleet;
    if (!fleet->inventory)
        return;
    committer_cancel(&south->waiter);
    committer_unobserve(&south->observer);
    event_del(south->pass);
    targets_clear(&fleet->targets);
    for (size_t i = 0; i < fleet->inventory->count; i++) {
        device_stop(&fleet->devices[i]);
        free(fleet->work[i].stuck);
    }
    free(fleet->devices);
    free(fleet->work);
    *fleet = (struct fleet){0};
}

static void start_fleet(struct south *south, struct inventory *inventory)
{
    struct fleet *fleet = &south->fleet;
    *fleet = (struct fleet){
        inventory,
        south->settings.control,
        {south->settings.base, inventory, "", on_news, on_edited, on_polled, may_change, south},
        .devices = xcalloc(inventory->count, sizeof *fleet->devices),
        .work = xcalloc(inventory->count, sizeof *fleet->work),
    };
    targets_init(&fleet->targets);
    take_targets(south);
    FOR_EACH_DEVICE (device, inventory)
        device_start(&fleet->devices[device->index], device, &fleet->owner);
    committer_observe(south->settings.committer, &south->observer);
    committer_wait(south->settings.committer, &south->waiter, south->taken_at);
}

static void warn_of_abandoned(const struct fleet *fleet, const struct inventory *next)
{
    for (size_t i = 0; fleet->inventory && i < fleet->inventory->count; i++) {
        const struct device *device = &fleet->devices[i];
        bool has_ours = false, stays = false;
        FOR_EACH_ITEM (item, &device->items)
            has_ours |= item->owner != 0;
        for (size_t j = 0; has_ours && next && j < next->count; j++)
            stays |= text_same(next->devices[j].name, device->settings->name);
        if (has_ours && !stays)
            log_warning("device %s is no longer listed, and keeps the channels that it has",
                        device->settings->name);
    }
}

static void start_work(struct south *south)
{
    if (south->inventory)
        start_fleet(south, south->inventory);
    uint64_t before = control_sequence(south->settings.control);
    lines_forget(south->inventory, south->settings.control);
    announce_change(south, before);
}

void south_use(struct south *south, struct inventory *inventory)
{
    struct inventory *old = south->inventory;
    struct control *control = south->settings.control;
    if (old && inventory && secret_same(&old->digest, &inventory->digest)) {
        inventory_destroy(inventory);
        return;
    }
    warn_of_abandoned(&south->fleet, inventory);
    if (old || inventory)
        control_use_devices(control, inventory ? &inventory->limits : NULL);
    stop_fleet(south);
    inventory_destroy(old);
    south->inventory = inventory;
    south->knows_inventory = true;
    if (inventory)
        wiring_report_gaps(inventory, control_system(control)->network,
                           engine_profile(control_engine(control)));
    if (south->active)
        start_work(south);
}

void south_activate(struct south *south, bool active)
{
    if (active == south->active)
        return;
    south->active = active;
    if (!active)
        stop_fleet(south);
    else if (south->knows_inventory)
        start_work(south);
}

void south_recheck(struct south *south)
{
    if (!south->fleet.inventory)
        return;
    struct target *target;
    TAILQ_FOREACH (target, &south->fleet.targets.all, all)
        targets_unsettle(&south->fleet.targets, target);
    plan_pass(south);
}

struct south *south_create(const struct south_settings *settings)
{
    struct south *south = xcalloc(1, sizeof *south);
    south->settings = *settings;
    south->pass = must(evtimer_new(settings->base, on_pass, south));
    south->observer = (struct observer){.announce = on_announcement, .context = south};
    south->waiter = (struct waiter){.settle = on_durable, .context = south};
    return south;
}

void south_destroy(struct south *south)
{
    if (south->inventory)
        control_use_devices(south->settings.control, NULL);
    stop_fleet(south);
    inventory_destroy(south->inventory);
    event_free(south->pass);
    free(south);
}

const struct inventory *south_inventory(const struct south *south)
{
    return south->inventory;
}

const struct fleet *south_fleet(const struct south *south)
{
    return south->fleet.inventory ? &south->fleet : NULL;
}

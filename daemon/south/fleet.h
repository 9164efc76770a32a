/* What the parts of the reconciler share: the devices of one inventory, and what they are to have.
 * Each file calls only those that are named above it here. */
#pragma once

#include "control.h"
#include "targets.h"

/* What the reconciler keeps for each device. */
struct device_work {
    bool may_have_stale; /* items of ours that are to go */
    size_t gathered;     /* circuits or owners in the edit that is being made or is under way */
    bool one_by_one;     /* it has refused an edit for several, so the culprit is being sought */

    /* Owners whose items it will not remove. They are tried again after a while. */
    uint64_t *stuck;
    size_t stuck_count, stuck_capacity;
    struct error removal_refusal;
    double unstick_at;
};

struct fleet {
    struct inventory *inventory;
    struct control *control;
    struct device_owner owner;
    struct device *devices;   /* by index in the inventory */
    struct device_work *work; /* likewise */
    struct targets targets;
    bool needs_pass; /* one pass has made work for the next */
};

static inline struct device *fleet_device(const struct fleet *fleet, const struct item *item)
{
    return &fleet->devices[item->from->device->index];
}

static inline struct device_work *fleet_work(const struct fleet *fleet, const struct device *device)
{
    return &fleet->work[device->settings->index];
}

enum {
    MOST_IN_AN_EDIT = 32 /* circuits or owners */
};

static inline bool fleet_has_room(const struct fleet *fleet, const struct device *device)
{
    const struct device_work *work = fleet_work(fleet, device);
    return work->gathered < (work->one_by_one ? 1 : MOST_IN_AN_EDIT);
}

/* ---- removal.c: taking away the items of ours that no circuit wants. */

/* Whether an item of a device is ours, and is to go now. */
bool removal_is_due(const struct fleet *fleet, const struct item *item);

/* Has the devices looked at that have items of this owner. */
void removal_consider(struct fleet *fleet, uint64_t owner);

/* Lets go of what a lightpath had before its last change. */
void removal_release(struct fleet *fleet, struct target *target);

bool removal_is_stuck(const struct fleet *fleet, const struct device *device, uint64_t owner);

/* Gathers the next edit of removals for a device that can be edited. */
void removal_gather(struct fleet *fleet, struct device *device);

void removal_take_refusal(struct fleet *fleet, struct device *device, uint64_t owner,
                          const struct error *refusal);

/* ---- installation.c: making circuits. */

/* Takes a circuit a step further, by gathering edits for the devices that can be edited. */
void installation_advance(struct fleet *fleet, struct target *target, struct circuit *circuit);

void installation_take_refusal(struct fleet *fleet, struct circuit *circuit,
                               const struct device *device, const struct error *refusal);

/* Whether a withdrawn circuit still has items that are on their way out. */
bool installation_is_clearing(const struct fleet *fleet, const struct circuit *circuit);

/* ---- reconciler.c */

/* Gives each device its next edit, and tells the control how far the lightpaths are. Returns when,
 * by clock_seconds, it is to run again even if nothing happens; or infinity. */
double reconciler_pass(struct fleet *fleet);

/* For the callbacks of the devices. A pass must follow. */
void reconciler_take_news(struct fleet *fleet, struct device *device, bool has_connected);
void reconciler_take_result(struct fleet *fleet, struct device *device,
                            const struct error *refusal);

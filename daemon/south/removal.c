#include "fleet.h"

#include "clock.h"
#include "log.h"

static const double STUCK_RETRY_S = 5;

/* Until a circuit has its ports, nobody can say which items are its own. */
static bool may_want_any(const struct target *target)
{
    FOR_EACH_CIRCUIT (circuit, target) {
        if (!circuit->has_ports && !circuit->gap && !circuit->withdrawn)
            return true;
    }
    return false;
}

static bool is_withdrawn(const struct target *target, const struct item *item)
{
    FOR_EACH_CIRCUIT (circuit, target) {
        if (circuit->withdrawn && items_find(&circuit->items, item))
            return true;
    }
    return false;
}

bool removal_is_due(const struct fleet *fleet, const struct item *item)
{
    if (!item->owner)
        return false;
    const struct target *target = targets_find(&fleet->targets, item->owner);
    if (!target)
        return true;
    if (may_want_any(target) || targets_wanting(&fleet->targets, item))
        return false;
    return !target->keeps_old ||
           (is_withdrawn(target, item) && !items_find(&target->working_items, item));
}

void removal_consider(struct fleet *fleet, uint64_t owner)
{
    for (size_t i = 0; i < fleet->inventory->count; i++) {
        FOR_EACH_ITEM (item, &fleet->devices[i].items)
            fleet->work[i].may_have_stale |= item->owner == owner;
    }
    fleet->needs_pass = true;
}

void removal_release(struct fleet *fleet, struct target *target)
{
    if (target->keeps_old) {
        target->keeps_old = false;
        items_clear(&target->working_items);
        removal_consider(fleet, target->id);
    }
}

bool removal_is_stuck(const struct fleet *fleet, const struct device *device, uint64_t owner)
{
    const struct device_work *work = fleet_work(fleet, device);
    for (size_t i = 0; i < work->stuck_count; i++) {
        if (work->stuck[i] == owner)
            return true;
    }
    return false;
}

static bool is_to_remove(const struct fleet *fleet, const struct device *device,
                         const struct item *item)
{
    return item->state == ITEM_PRESENT && removal_is_due(fleet, item) &&
           !removal_is_stuck(fleet, device, item->owner);
}

/* Those of one owner go together, since they may rest on each other. */
void removal_gather(struct fleet *fleet, struct device *device)
{
    struct device_work *work = fleet_work(fleet, device);
    if (work->stuck_count && clock_seconds() >= work->unstick_at) {
        work->stuck_count = 0;
        work->may_have_stale = true;
    }
    if (!work->may_have_stale)
        return;
    FOR_EACH_ITEM (first, &device->items) {
        if (!is_to_remove(fleet, device, first))
            continue;
        if (!fleet_has_room(fleet, device))
            return;
        work->gathered++;
        FOR_EACH_ITEM (item, &device->items) {
            if (item->owner == first->owner && is_to_remove(fleet, device, item))
                item->state = ITEM_REMOVING;
        }
    }
    work->may_have_stale = false;
}

void removal_take_refusal(struct fleet *fleet, struct device *device, uint64_t owner,
                          const struct error *refusal)
{
    struct device_work *work = fleet_work(fleet, device);
    if (!text_same(work->removal_refusal.message, refusal->message))
        log_warning("device %s refuses to remove a channel: %s", device->settings->name,
                    refusal->message);
    work->removal_refusal = *refusal;
    if (!work->stuck_count)
        work->unstick_at = clock_seconds() + STUCK_RETRY_S;
    RESERVE(work->stuck, work->stuck_capacity, work->stuck_count + 1);
    work->stuck[work->stuck_count++] = owner;
}

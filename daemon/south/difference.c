#include "difference.h"

/* Whether any circuit has it, even one that is withdrawn for now. */
static bool is_intended(const struct fleet *fleet, const struct item *item)
{
    const struct target *target = targets_find(&fleet->targets, item->owner);
    if (!target)
        return false;
    FOR_EACH_CIRCUIT (circuit, target) {
        if (!circuit->has_ports || items_find(&circuit->items, item))
            return true;
    }
    return false;
}

void difference_find_removals(const struct fleet *fleet, const struct device *device,
                              struct items *items)
{
    FOR_EACH_ITEM (item, &device->items)
        items_add(items, item)->state =
            item->owner && !is_intended(fleet, item) ? ITEM_REMOVING : ITEM_PRESENT;
}

static void add_missing(const struct device *device, const struct circuit *circuit,
                        struct items *items)
{
    FOR_EACH_ITEM (wanted, &circuit->items) {
        if (wanted->from->device != device->settings)
            continue;
        const struct item *item = items_find(items, wanted);
        if (!item || !item_satisfies(item, wanted))
            device_list_addition(device->settings->driver, items, wanted);
    }
}

void difference_find_additions(const struct fleet *fleet, const struct device *device,
                               struct items *items)
{
    FOR_EACH_ITEM (item, &device->items) {
        bool is_confirmed = item->state == ITEM_PRESENT || item->state == ITEM_REMOVING;
        if (is_confirmed && (!item->owner || is_intended(fleet, item)))
            items_add(items, item)->state = ITEM_PRESENT;
    }
    const struct target *target;
    TAILQ_FOREACH (target, &fleet->targets.all, all) {
        FOR_EACH_CIRCUIT (circuit, target)
            add_missing(device, circuit, items);
    }
}

static bool collides(const struct circuit *circuit, const struct device *device,
                     const struct item *foreign)
{
    FOR_EACH_ITEM (wanted, &circuit->items) {
        if (wanted->from->device == device->settings && item_collides(wanted, foreign))
            return true;
    }
    return false;
}

uint64_t difference_find_collision(const struct fleet *fleet, const struct device *device,
                                   const struct item *foreign)
{
    const struct target *target;
    TAILQ_FOREACH (target, &fleet->targets.all, all) {
        FOR_EACH_CIRCUIT (circuit, target) {
            if (collides(circuit, device, foreign))
                return target->id;
        }
    }
    return 0;
}

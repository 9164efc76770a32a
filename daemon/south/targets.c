#include "targets.h"

#include <stdlib.h>

void targets_init(struct targets *targets)
{
    *targets = (struct targets){0};
    TAILQ_INIT(&targets->all);
    TAILQ_INIT(&targets->unsettled);
}

static void destroy(struct target *target)
{
    circuit_destroy(target->circuits[WORKING]);
    circuit_destroy(target->circuits[BACKUP]);
    items_clear(&target->working_items);
    free(target);
}

void targets_clear(struct targets *targets)
{
    for (struct target *target = TAILQ_FIRST(&targets->all), *next; target; target = next) {
        next = TAILQ_NEXT(target, all);
        destroy(target);
    }
    map_clear(&targets->by_id);
    targets_init(targets);
}

struct target *targets_find(const struct targets *targets, uint64_t id)
{
    const union map_value *found = map_find(&targets->by_id, &id, sizeof id);
    return found ? found->pointer : NULL;
}

void targets_unsettle(struct targets *targets, struct target *target)
{
    if (!target->unsettled)
        TAILQ_INSERT_TAIL(&targets->unsettled, target, work);
    target->unsettled = true;
}

void targets_settle(struct targets *targets, struct target *target)
{
    if (target->unsettled)
        TAILQ_REMOVE(&targets->unsettled, target, work);
    target->unsettled = false;
}

static struct target *add(struct targets *targets, uint64_t id)
{
    struct target *target = xcalloc(1, sizeof *target);
    target->id = id;
    map_add(&targets->by_id, &target->id, sizeof target->id)->pointer = target;
    TAILQ_INSERT_TAIL(&targets->all, target, all);
    return target;
}

/* Takes the circuit out of `old` that is the same as `fresh`, if there is one. */
static struct circuit *take_same(struct circuit **old, const struct circuit *fresh)
{
    for (int i = 0; fresh && i < PATHS; i++) {
        struct circuit *circuit = old[i];
        if (circuit_same(circuit, fresh)) {
            old[i] = NULL;
            return circuit;
        }
    }
    return NULL;
}

static void retire(struct target *target, struct circuit *circuit)
{
    if (circuit && circuit->state == CIRCUIT_INSTALLED && target->keeps_old) {
        FOR_EACH_ITEM (item, &circuit->items)
            items_add(&target->working_items, item);
    }
    circuit_destroy(circuit);
}

bool targets_update(struct targets *targets, const struct circuit_legend *legend,
                    const struct lightpath *lightpath, uint64_t sequence, bool is_cut)
{
    struct target *target = targets_find(targets, lightpath->id);
    if (!target)
        target = add(targets, lightpath->id);
    struct circuit *old[PATHS] = {target->circuits[WORKING], target->circuits[BACKUP]};
    const struct path paths[PATHS] = {lightpath->working, lightpath->backup};
    for (int i = 0; i < PATHS; i++) {
        struct circuit *fresh = circuit_create(legend, lightpath->id, paths[i]);
        struct circuit *kept = take_same(old, fresh);
        target->circuits[i] = kept ? kept : fresh;
        if (kept) {
            circuit_destroy(fresh);
        } else if (fresh) {
            target->changed_at = sequence;
            target->keeps_old = true;
        }
    }
    bool any_gone = old[WORKING] || old[BACKUP];
    retire(target, old[WORKING]);
    retire(target, old[BACKUP]);
    if (is_cut)
        items_clear(&target->working_items);
    targets_unsettle(targets, target);
    return any_gone;
}

void targets_remove(struct targets *targets, uint64_t id)
{
    struct target *target = targets_find(targets, id);
    if (!target)
        return;
    targets_settle(targets, target);
    TAILQ_REMOVE(&targets->all, target, all);
    map_remove(&targets->by_id, &id, sizeof id);
    destroy(target);
}

bool target_is_current(const struct target *target, const struct circuit_legend *legend,
                       const struct lightpath *lightpath)
{
    const struct path paths[PATHS] = {lightpath->working, lightpath->backup};
    bool same = true;
    for (int i = 0; same && i < PATHS; i++) {
        struct circuit *circuit = circuit_create(legend, lightpath->id, paths[i]);
        same = circuit_same(circuit, target->circuits[i]);
        circuit_destroy(circuit);
    }
    return same;
}

struct circuit *targets_wanting(const struct targets *targets, const struct item *item)
{
    const struct target *target = targets_find(targets, item->owner);
    if (!target)
        return NULL;
    FOR_EACH_CIRCUIT (circuit, target) {
        if (!circuit->withdrawn && items_find(&circuit->items, item))
            return circuit;
    }
    return NULL;
}

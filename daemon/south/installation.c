/* A circuit is made only when every device on its way is known to have nothing in its spectrum.
 * Both ends of each fibre are among those, so no two channels can meet on one. Then the ROADMs are
 * edited side by side, and the transponders come last. */
#include "fleet.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "add_drop.h"
#include "clock.h"

static const double FIRST_RETRY_S = 1, LAST_RETRY_S = 60;

/* What the devices lack of a circuit, and what is in the way. */
struct assessment {
    struct fleet *fleet;
    struct target *target;
    struct circuit *circuit;

    size_t missing, missing_on_roadms, missing_on_refuser;
    bool unknown;      /* a device has not been read */
    bool blocked;      /* by items that are on their way out */
    bool self_blocked; /* at an add/drop port, by what the lightpath had before and still keeps */
    struct error failure; /* its code is 0 if there is none */
};

static bool is_missing(const struct fleet *fleet, const struct item *wanted)
{
    const struct item *item = items_find(&fleet_device(fleet, wanted)->items, wanted);
    return !item || item->state != ITEM_PRESENT || !item_satisfies(item, wanted);
}

static bool is_in_the_way(const struct circuit *circuit, const struct item *wanted,
                          const struct item *item)
{
    return item_collides(wanted, item) && !items_find(&circuit->items, item);
}

static void fail_at(struct assessment *assessment, const struct device *device, const char *cause)
{
    if (!assessment->failure.code)
        error_set(&assessment->failure, device->trouble.code ? ERROR_SYSTEM : ERROR_CONFLICT,
                  "device %s: %s", device->settings->name, cause);
}

static void fail_by_item(struct assessment *assessment, const struct device *device,
                         const struct item *item)
{
    char cause[768] = "it has a ";
    item_describe(item, cause, sizeof cause);
    if (item->owner)
        text_append(cause, sizeof cause, " for lightpath %" PRIu64, item->owner);
    else
        text_append(cause, sizeof cause, " that we did not make, as \"%.100s\"", item->key);
    fail_at(assessment, device, cause);
}

static bool meet_on_a_fibre(const struct item *a, const struct item *b)
{
    return (a->from == b->from && a->from->link) || (a->to == b->to && a->to->link);
}

/* A lightpath that is moving may finish first if it began earlier, so none waits in a circle. */
static bool may_finish_first(const struct target *holder, const struct target *target)
{
    FOR_EACH_CIRCUIT (circuit, holder) {
        if (circuit->failure)
            return false;
    }
    return holder->changed_at < target->changed_at;
}

static void weigh_obstacle(struct assessment *assessment, const struct device *device,
                           const struct item *wanted, const struct item *item)
{
    struct fleet *fleet = assessment->fleet;
    struct target *holder = targets_find(&fleet->targets, item->owner);
    if (!item->owner || targets_wanting(&fleet->targets, item)) {
        fail_by_item(assessment, device, item);
    } else if (removal_is_stuck(fleet, device, item->owner)) {
        fail_by_item(assessment, device, item);
        text_append(assessment->failure.message, sizeof assessment->failure.message,
                    ", which it refuses to remove");
    } else if (holder == assessment->target && holder->keeps_old &&
               !meet_on_a_fibre(wanted, item)) {
        assessment->self_blocked = true;
    } else {
        assessment->blocked = true;
        if (holder && !may_finish_first(holder, assessment->target))
            removal_release(fleet, holder);
    }
}

static void assess_item(struct assessment *assessment, const struct item *wanted)
{
    const struct device *device = fleet_device(assessment->fleet, wanted);
    if (!is_missing(assessment->fleet, wanted))
        return;
    assessment->missing++;
    assessment->missing_on_roadms += wanted->kind != ITEM_TUNING;
    assessment->missing_on_refuser += device == assessment->circuit->refuser;
    if (device->trouble.code)
        fail_at(assessment, device, device->trouble.message);
    else if (!device->known)
        assessment->unknown = true;
}

/* Also where its own item is there already, another may lead the light astray. */
static void assess_obstacles(struct assessment *assessment, const struct item *wanted)
{
    const struct device *device = fleet_device(assessment->fleet, wanted);
    FOR_EACH_ITEM (item, &device->items) {
        if (!is_in_the_way(assessment->circuit, wanted, item))
            continue;
        if (device->trouble.code)
            fail_at(assessment, device, device->trouble.message);
        else
            weigh_obstacle(assessment, device, wanted, item);
    }
}

static bool has_obstacle(const struct circuit *circuit, const struct device *device)
{
    FOR_EACH_ITEM (wanted, &circuit->items) {
        if (wanted->from->device != device->settings)
            continue;
        FOR_EACH_ITEM (item, &device->items) {
            if (is_in_the_way(circuit, wanted, item))
                return true;
        }
    }
    return false;
}

/* After a refusal only that device is asked, so that the others are not edited in vain. */
static bool has_its_turn(const struct assessment *assessment, const struct item *wanted)
{
    const struct device *device = fleet_device(assessment->fleet, wanted);
    if (assessment->missing_on_refuser && device != assessment->circuit->refuser)
        return false;
    if (wanted->kind == ITEM_TUNING)
        return (assessment->missing_on_refuser || !assessment->missing_on_roadms) &&
               !assessment->self_blocked;
    return !assessment->self_blocked || !has_obstacle(assessment->circuit, device);
}

static void gather_on(struct assessment *assessment, struct device *device)
{
    FOR_EACH_ITEM (wanted, &assessment->circuit->items) {
        if (wanted->from->device == device->settings && is_missing(assessment->fleet, wanted))
            device_list_addition(device->settings->driver, &device->items, wanted);
    }
    fleet_work(assessment->fleet, device)->gathered++;
    assessment->circuit->begun = true;
    if (!device->settings->driver->is_roadm) /* the old path is losing its light */
        items_clear(&assessment->target->working_items);
}

/* Returns whether there was anything whose turn it is. */
static bool gather(struct assessment *assessment)
{
    bool any = false;
    FOR_EACH_ITEM (wanted, &assessment->circuit->items) {
        if (!is_missing(assessment->fleet, wanted) || !has_its_turn(assessment, wanted))
            continue;
        any = true;
        struct device *device = fleet_device(assessment->fleet, wanted);
        const struct item *listed = items_find(&device->items, wanted);
        if (device_can_edit(device) && fleet_has_room(assessment->fleet, device) &&
            !(listed && listed->state == ITEM_ADDING))
            gather_on(assessment, device);
    }
    return any;
}

static void set_state(struct circuit *circuit, enum circuit_state state, const char *failure)
{
    circuit->state = state;
    free(circuit->failure);
    circuit->failure = xstrdup(failure);
}

/* If it was to replace a path that still works, that goes on until its slots are needed. */
static void withdraw(struct fleet *fleet, struct circuit *circuit)
{
    struct target *target = targets_find(&fleet->targets, circuit->owner);
    if (!circuit->withdrawn)
        removal_consider(fleet, circuit->owner);
    circuit->withdrawn = true;
    circuit->begun = false;
    if (!target->working_items.count)
        removal_release(fleet, target);
}

void installation_take_refusal(struct fleet *fleet, struct circuit *circuit,
                               const struct device *device, const struct error *refusal)
{
    struct error failure = *refusal;
    error_prefix(&failure, "device %s refuses it", device->settings->name);
    set_state(circuit, CIRCUIT_FAILED, failure.message);
    circuit->refuser = device;
    circuit->back_off_s = fmin(fmax(2 * circuit->back_off_s, FIRST_RETRY_S), LAST_RETRY_S);
    circuit->retry_at = clock_seconds() + circuit->back_off_s;
    withdraw(fleet, circuit);
}

/* Returns whether it has them. */
static bool find_ports(struct assessment *assessment)
{
    struct circuit *circuit = assessment->circuit;
    if (circuit->has_ports)
        return true;
    const struct device *obstacle =
        add_drop_choose(circuit, assessment->fleet->devices, assessment->fleet->control);
    if (!obstacle) {
        circuit_make_items(circuit);
        if (!assessment->target->keeps_old)
            removal_consider(assessment->fleet, circuit->owner);
    } else if (obstacle->known) {
        fail_at(assessment, obstacle, "it has no add/drop port free");
    } else if (obstacle->trouble.code) {
        fail_at(assessment, obstacle, obstacle->trouble.message);
    }
    return !obstacle;
}

static void assess(struct assessment *assessment)
{
    struct circuit *circuit = assessment->circuit;
    assessment->unknown = !find_ports(assessment);
    FOR_EACH_ITEM (wanted, &circuit->items)
        assess_item(assessment, wanted);
    if (!assessment->missing)
        return;
    FOR_EACH_ITEM (wanted, &circuit->items)
        assess_obstacles(assessment, wanted);
}

/* One that merely cannot be reached may well be carrying traffic, unless we were making it. */
static void give_up(struct assessment *assessment)
{
    struct circuit *circuit = assessment->circuit;
    set_state(circuit, CIRCUIT_FAILED, assessment->failure.message);
    if (circuit->begun || assessment->failure.code == ERROR_CONFLICT)
        withdraw(assessment->fleet, circuit);
}

void installation_advance(struct fleet *fleet, struct target *target, struct circuit *circuit)
{
    struct assessment assessment = {fleet, target, .circuit = circuit};
    if (circuit->retry_at > clock_seconds())
        return;
    circuit->retry_at = 0;
    if (!circuit->gap)
        assess(&assessment);
    if (circuit->gap) {
        set_state(circuit, CIRCUIT_FAILED, circuit->gap);
    } else if (assessment.failure.code) {
        give_up(&assessment);
    } else if (!assessment.unknown && !assessment.missing) {
        set_state(circuit, CIRCUIT_INSTALLED, NULL);
        circuit->begun = circuit->withdrawn = false;
        circuit->refuser = NULL;
        circuit->back_off_s = 0;
    } else if (!assessment.unknown) {
        circuit->state =
            CIRCUIT_PENDING; /* its last failure stands until there is another result */
        circuit->withdrawn = false;
        if (!assessment.blocked && !gather(&assessment))
            removal_release(fleet, target); /* all is made that can be before the break */
    }
}

bool installation_is_clearing(const struct fleet *fleet, const struct circuit *circuit)
{
    FOR_EACH_ITEM (wanted, &circuit->items) {
        const struct device *device = fleet_device(fleet, wanted);
        const struct item *item = items_find(&device->items, wanted);
        if (item && device->connected && !fleet->inventory->read_only &&
            removal_is_due(fleet, item) && !removal_is_stuck(fleet, device, circuit->owner))
            return true;
    }
    return false;
}

#include "device.h"

#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "log.h"
#include "text.h"

static const double FIRST_BACK_OFF_S = 0.1, LAST_BACK_OFF_S = 10;

static struct driver_context context_of(const struct device *device)
{
    return (struct driver_context){device->settings, device->owner->signature};
}

static bool is_changing(const struct item *item)
{
    return item->state == ITEM_ADDING || item->state == ITEM_REMOVING;
}

static bool has_removals(const struct items *items)
{
    FOR_EACH_ITEM (item, items) {
        if (item->state == ITEM_REMOVING)
            return true;
    }
    return false;
}

void device_write_edits(const struct device *device, const struct items *items, bool removals,
                        struct edits *edits)
{
    struct driver_context context = context_of(device);
    if (removals)
        device->settings->driver->remove(items, edits);
    else
        device->settings->driver->add(&context, items, edits);
}

static void start_edit(struct device *device)
{
    struct edits edits = {0};
    device_write_edits(device, &device->items, has_removals(&device->items), &edits);
    device->task = TASK_EDITING;
    client_edit(device->client, &edits);
    edits_free(&edits);
}

static void start_reading(struct device *device, enum device_task task)
{
    struct bytes filter = {0};
    enum client_reading reading = READ_STATE;
    if (task == TASK_POLLING) {
        device->poll_due = false;
        device->settings->driver->select_state(device->settings, &filter);
    } else {
        bool settled = device->connected || device->owner->inventory->read_only;
        reading = settled ? READ_CONFIGURATION : READ_SETTLED_CONFIGURATION;
        device->read_due = false;
        device->settings->driver->select_configuration(&filter);
    }
    bytes_put(&filter, "", 1);
    device->task = task;
    client_read(device->client, reading, (const char *)filter.data);
    free(filter.data);
}

static void start_next_task(struct device *device)
{
    if (device->task != TASK_NONE)
        return;
    if (device->edit_due)
        start_edit(device);
    else if (device->read_due)
        start_reading(device, TASK_READING);
    else if (device->poll_due)
        start_reading(device, TASK_POLLING);
}

static void doubt_changes(struct device *device)
{
    FOR_EACH_ITEM (item, &device->items) {
        if (is_changing(item))
            item->state = ITEM_IN_DOUBT;
    }
    device->edit_due = false;
    device->read_due = true;
}

static void confirm_changes(struct device *device)
{
    size_t kept = 0;
    FOR_EACH_ITEM (item, &device->items) {
        if (item->state == ITEM_REMOVING) {
            free(item->key);
            continue;
        }
        if (item->state == ITEM_ADDING) /* what was measured there is of another signal */
            item->from->report.pre_fec_ber = item->from->report.esnr_db = NAN;
        item->state = ITEM_PRESENT;
        item->is_new = false;
        device->items.items[kept++] = *item;
    }
    device->items.count = kept;
    device->edit_due = false;
}

static void on_lost(void *context, const struct error *cause)
{
    struct device *device = context;
    bool is_news = device->connected || !text_same(device->trouble.message, cause->message);
    if (is_news)
        log_warning("device %s: %s", device->settings->name, cause->message);
    device->trouble = *cause;
    device->connected = false;
    device->task = TASK_OPENING;
    doubt_changes(device);
    FOR_EACH_PORT (port, device->settings)
        port->report.pre_fec_ber = port->report.esnr_db = NAN;
    timer_start(device->reconnect, device->back_off_s);
    device->back_off_s = fmin(2 * device->back_off_s, LAST_BACK_OFF_S);
    if (is_news)
        device->owner->on_news(device->owner->context, device, false);
}

static void on_open(void *context)
{
    struct device *device = context;
    device->task = TASK_NONE;
    device->read_due = device->poll_due = true;
    start_next_task(device);
}

static void take_state(struct device *device, const xmlNode *data)
{
    struct device_settings *settings = device->settings;
    struct port_report *before = xcalloc(settings->port_count, sizeof *before);
    FOR_EACH_PORT (port, settings) {
        before[port - settings->ports] = port->report;
        port->report.exists = port->report.dark = false;
    }
    settings->driver->read_state(settings, data);
    FOR_EACH_PORT (port, settings) {
        const struct port_report *old = &before[port - settings->ports];
        bool is_first = port->light_changed == 0;
        if (port->link && !port->report.exists && (is_first || old->exists))
            log_warning("device %s does not report its port %s, so a cut will not be seen there",
                        settings->name, port->name);
        if (is_first || port->report.dark != old->dark)
            port->light_changed = clock_seconds();
    }
    free(before);
}

static void on_data(void *context, const xmlNode *data)
{
    struct device *device = context;
    if (device->task == TASK_POLLING) {
        take_state(device, data);
        return;
    }
    struct driver_context driver_context = context_of(device);
    items_clear(&device->items);
    device->settings->driver->read_configuration(&driver_context, data, &device->items);
}

static void end_reading(struct device *device)
{
    bool has_connected = !device->connected;
    if (has_connected && device->trouble.code)
        log_info("device %s: connected again", device->settings->name);
    device->counters.connections += has_connected;
    device->known = device->connected = true;
    device->trouble = (struct error){0};
    device->owner->on_news(device->owner->context, device, has_connected);
}

static void end_polling(struct device *device, const struct error *refusal)
{
    if (refusal && !device->cannot_poll)
        log_warning("device %s does not tell the state of its ports: %s", device->settings->name,
                    refusal->message);
    device->cannot_poll = refusal != NULL;
    if (!refusal)
        device->owner->on_polled(device->owner->context, device);
}

static void end_editing(struct device *device, const struct error *refusal)
{
    device->counters.edits++;
    device->counters.refusals += refusal != NULL;
    if (!refusal)
        confirm_changes(device);
    device->owner->on_edited(device->owner->context, device, refusal);
    if (refusal)
        doubt_changes(device);
}

static void on_done(void *context, const struct error *refusal)
{
    struct device *device = context;
    enum device_task task = device->task;
    device->task = TASK_NONE;
    if (task == TASK_READING && refusal) {
        struct error cause = *refusal;
        error_prefix(&cause, "its configuration cannot be read");
        client_close(device->client);
        on_lost(device, &cause);
    } else if (task == TASK_READING) {
        end_reading(device);
    } else if (task == TASK_POLLING) {
        end_polling(device, refusal);
    } else {
        end_editing(device, refusal);
    }
    start_next_task(device);
}

static bool may_change(void *context)
{
    const struct device_owner *owner = ((struct device *)context)->owner;
    return owner->may_change(owner->context);
}

static void on_reconnect(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    client_open(((struct device *)context)->client);
}

/* The back-off ends only here, so that a device that fails soon after each connection is spared. */
static void on_poll(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct device *device = context;
    if (device->connected && !device->poll_due && device->task == TASK_NONE)
        device->back_off_s = FIRST_BACK_OFF_S;
    device->poll_due = true;
    timer_start(device->poll, device->owner->inventory->poll_s);
    start_next_task(device);
}

void device_audit(struct device *device)
{
    device->read_due = true;
    start_next_task(device);
}

static void on_audit(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    struct device *device = context;
    timer_start(device->audit, device->owner->inventory->audit_s);
    device_audit(device);
}

void device_start(struct device *device, struct device_settings *settings,
                  struct device_owner *owner)
{
    const struct inventory *inventory = owner->inventory;
    *device = (struct device){
        settings,
        owner,
        .client = client_create(&(struct client_settings){
            owner->base, settings->name, &settings->login, inventory->timeout_s,
            settings->datastore, on_open, on_data, on_done, on_lost, may_change, device}),
        .back_off_s = FIRST_BACK_OFF_S,
        .reconnect = must(evtimer_new(owner->base, on_reconnect, device)),
        .poll = must(evtimer_new(owner->base, on_poll, device)),
        .audit = must(evtimer_new(owner->base, on_audit, device)),
    };
    /* The devices take turns, so that no turn of the event loop is long. */
    double turn = (double)settings->index / (double)inventory->count;
    timer_start(device->reconnect, 0.002 * (double)settings->index);
    timer_start(device->poll, inventory->poll_s * (1 + turn));
    timer_start(device->audit, inventory->audit_s * (1 + turn));
}

void device_stop(struct device *device)
{
    client_destroy(device->client);
    event_free(device->reconnect);
    event_free(device->poll);
    event_free(device->audit);
    items_clear(&device->items);
    FOR_EACH_PORT (port, device->settings) { /* what they said will be stale at the next start */
        port->report = (struct port_report){.pre_fec_ber = NAN, .esnr_db = NAN};
        port->light_changed = 0;
    }
}

bool device_can_edit(const struct device *device)
{
    return device->connected && !device->read_due && !device->edit_due &&
           device->task != TASK_READING && !device->owner->inventory->read_only;
}

static struct item *find_replaced(const struct items *items, const struct item *item)
{
    FOR_EACH_ITEM (each, items) {
        if (item->kind == ITEM_TUNING ? each->from == item->from : item_same(each, item))
            return each;
    }
    return NULL;
}

void device_list_addition(const struct driver *driver, struct items *items, const struct item *item)
{
    struct item *place = find_replaced(items, item);
    struct item added = *item;
    added.state = ITEM_ADDING;
    added.is_new = !place;
    added.key = place ? place->key : driver->make_key(item, items);
    if (!place)
        place = items_add(items, item);
    *place = added;
}

void device_send(struct device *device)
{
    if (!device_can_edit(device))
        return;
    FOR_EACH_ITEM (item, &device->items)
        device->edit_due |= is_changing(item);
    start_next_task(device);
}

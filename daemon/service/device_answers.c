/* What the service tells of the devices. */
#include "service_private.h"

#include <math.h>

#include "difference.h"

static char *describe_item(struct arena *arena, const struct item *item)
{
    char text[1024] = "";
    item_describe(item, text, sizeof text);
    return message_copy_text(arena, text);
}

static Lightpath__Measurement *describe_measurement(struct arena *arena, const struct port *port)
{
    const struct port_report *report = &port->report;
    if (isnan(report->pre_fec_ber) && isnan(report->esnr_db))
        return NULL;
    Lightpath__Measurement *message = message_create(arena, &lightpath__measurement__descriptor);
    if (!isnan(report->pre_fec_ber)) {
        message->pre_fec_ber_choice_case = LIGHTPATH__MEASUREMENT__PRE_FEC_BER_CHOICE_PRE_FEC_BER;
        message->pre_fec_ber = report->pre_fec_ber;
    }
    if (!isnan(report->esnr_db)) {
        message->esnr_db_choice_case = LIGHTPATH__MEASUREMENT__ESNR_DB_CHOICE_ESNR_DB;
        message->esnr_db = report->esnr_db;
    }
    return message;
}

static void describe_ends(struct arena *arena, const struct circuit *circuit, bool of_backup,
                          Lightpath__Lightpath *message)
{
    FOR_EACH_PASSAGE (passage, circuit) {
        const struct port *port = passage->add_drop;
        if (!port)
            continue;
        Lightpath__Termination *end = message_create(arena, &lightpath__termination__descriptor);
        end->node = (char *)passage->roadm->node;
        end->add_drop_port = (char *)port->name;
        end->backup = of_backup;
        end->transponder = message_copy_text(arena, port->transponder);
        end->transponder_port = message_copy_text(arena, port->transponder_port);
        bool receives = passage->in || passage->both_ways;
        if (port->peer && receives && circuit->state == CIRCUIT_INSTALLED)
            end->measured = describe_measurement(arena, port->peer);
        message->terminations[message->n_terminations++] = end;
    }
}

Lightpath__Lightpath *service_describe_in_full(const struct service *service, struct arena *arena,
                                               const struct lightpath *lightpath)
{
    Lightpath__Lightpath *message =
        describe_lightpath_in_full(arena, service_engine(service), lightpath);
    const struct fleet *fleet = south_fleet(service->south);
    const struct target *target = fleet ? targets_find(&fleet->targets, lightpath->id) : NULL;
    if (!target)
        return message;
    size_t most = 0;
    FOR_EACH_CIRCUIT (circuit, target)
        most += circuit->passage_count;
    message->terminations = message_array(arena, most);
    FOR_EACH_CIRCUIT (circuit, target)
        describe_ends(arena, circuit, circuit == target->circuits[BACKUP], message);
    return message;
}

static Lightpath__Device__State state_of(const struct device *device)
{
    if (device->connected)
        return LIGHTPATH__DEVICE__STATE__CONNECTED;
    return device->trouble.code ? LIGHTPATH__DEVICE__STATE__DISCONNECTED
                                : LIGHTPATH__DEVICE__STATE__CONNECTING;
}

static void describe_items(struct arena *arena, const struct fleet *fleet,
                           const struct device *device, Lightpath__Device *message)
{
    message->collisions = message_array(arena, device->items.count);
    FOR_EACH_ITEM (item, &device->items) {
        message->own_entries += item->owner != 0;
        message->foreign_entries += !item->owner;
        uint64_t victim = item->owner ? 0 : difference_find_collision(fleet, device, item);
        if (!victim)
            continue;
        Lightpath__DeviceEntry *entry = message_create(arena, &lightpath__device_entry__descriptor);
        entry->lightpath_id = victim;
        entry->key = message_text(arena, item->key);
        entry->description = describe_item(arena, item);
        message->collisions[message->n_collisions++] = entry;
    }
}

/* Lists those of `items` that are not simply there, and appends the edits for them. */
static size_t describe_changes(struct arena *arena, const struct device *device,
                               struct items *items, bool removals, Lightpath__Device *message,
                               Lightpath__DeviceEntry ***entries)
{
    size_t count = 0;
    *entries = message_array(arena, items->count);
    FOR_EACH_ITEM (item, items) {
        if (item->state == ITEM_PRESENT)
            continue;
        Lightpath__DeviceEntry *entry = message_create(arena, &lightpath__device_entry__descriptor);
        entry->lightpath_id = item->owner;
        entry->key = message_text(arena, item->key);
        entry->description = describe_item(arena, item);
        (*entries)[count++] = entry;
    }
    struct edits edits = {0};
    device_write_edits(device, items, removals, &edits);
    for (const struct bytes *step = edits.steps; step < edits.steps + EDIT_STEPS; step++) {
        if (step->size)
            message->edits[message->n_edits++] =
                arena_printf(arena, "%.*s", (int)step->size, (const char *)step->data);
    }
    edits_free(&edits);
    items_clear(items);
    return count;
}

static void describe_difference(struct arena *arena, const struct fleet *fleet,
                                const struct device *device, Lightpath__Device *message)
{
    struct items items = {0};
    message->edits = message_array(arena, 2 * EDIT_STEPS);
    difference_find_removals(fleet, device, &items);
    message->n_to_remove =
        describe_changes(arena, device, &items, true, message, &message->to_remove);
    difference_find_additions(fleet, device, &items);
    message->n_to_add = describe_changes(arena, device, &items, false, message, &message->to_add);
}

static Lightpath__Device *describe_device(struct arena *arena, const struct fleet *fleet,
                                          const struct device *device)
{
    const struct device_settings *settings = device->settings;
    const struct device_work *work = fleet_work(fleet, device);
    Lightpath__Device *message = message_create(arena, &lightpath__device__descriptor);
    message->name = (char *)settings->name;
    message->node = (char *)settings->node;
    message->driver = (char *)settings->driver_name;
    message->address = (char *)settings->address;
    message->state = state_of(device);
    message->has_been_read = device->known;
    message->error = message_copy_text(arena, device->trouble.message);
    if (device->connected && work->stuck_count)
        message->error = arena_printf(arena, "it refuses to remove a channel: %s",
                                      work->removal_refusal.message);
    message->connections = device->counters.connections;
    message->edits_sent = device->counters.edits;
    message->edits_refused = device->counters.refusals;
    message->dark_ports = message_array(arena, settings->port_count);
    FOR_EACH_PORT (port, settings) {
        if (port->link && port->light_changed > 0 && !port->report.exists && !*message->error)
            message->error = arena_printf(arena, "it does not report its port %s", port->name);
        if (port->link && port->report.dark)
            message->dark_ports[message->n_dark_ports++] = (char *)port->name;
    }
    describe_items(arena, fleet, device, message);
    return message;
}

bool answer_devices(struct call *call, struct error *error)
{
    const Lightpath__GetDevices *request = call->request->devices;
    const struct fleet *fleet = south_fleet(call->service->south);
    if (!fleet && south_inventory(call->service->south))
        return replica_check_lead(call->service->replica, error)
                   ? fail(error, ERROR_UNAVAILABLE,
                          "the new leader has yet to take the devices over")
                   : fail_in(error, "only the leader talks to the devices");
    size_t count = fleet ? fleet->inventory->count : 0;
    struct suggestion suggestion = {.typed = request->name};
    Lightpath__Devices *result = message_create(call->arena, &lightpath__devices__descriptor);
    result->devices = message_array(call->arena, count);
    result->read_only = fleet && fleet->inventory->read_only;
    for (size_t i = 0; i < count; i++) {
        const struct device *device = &fleet->devices[i];
        if (*request->name && !text_same(request->name, device->settings->name)) {
            suggestion_offer(&suggestion, device->settings->name);
            continue;
        }
        Lightpath__Device *message = describe_device(call->arena, fleet, device);
        if (request->difference && device->known)
            describe_difference(call->arena, fleet, device, message);
        result->devices[result->n_devices++] = message;
    }
    if (*request->name && !result->n_devices)
        return fail(error, ERROR_NOT_FOUND, "there is no device \"%.300s\"%s", request->name,
                    suggestion_phrase(&suggestion));
    return call_reply(call, LIGHTPATH__REPLY__RESULT_DEVICES, result);
}

void service_count_devices(const struct service *service, Lightpath__Status *status)
{
    const struct fleet *fleet = south_fleet(service->south);
    const size_t *deployments = control_status(service->control).deployments;
    status->devices_read_only = fleet && fleet->inventory->read_only;
    status->pending = deployments[DEPLOYMENT_PENDING];
    status->not_installed = deployments[DEPLOYMENT_FAILED];
    for (size_t i = 0; fleet && i < fleet->inventory->count; i++) {
        status->devices++;
        status->devices_connected += fleet->devices[i].connected;
    }
}

/* lightpath device */
#include <inttypes.h>

#include "client_commands.h"
#include "log.h"
#include "remote.h"
#include "render.h"

static void print_json(const Lightpath__Devices *all)
{
    json_t *list = json_array();
    for (size_t i = 0; i < all->n_devices; i++)
        json_array_append_new(list, message_to_json(&all->devices[i]->base, true));
    json_text_write(list, stdout, true);
}

static void describe_trouble(const Lightpath__Device *device, char *out, size_t size)
{
    text_append(out, size, "%s", device->error);
    for (size_t i = 0; i < device->n_dark_ports; i++)
        text_append(out, size, "%sno light at %s", *out ? "; " : "", device->dark_ports[i]);
    if (device->n_collisions)
        text_append(out, size, "%sanother's %s collides with lightpath %" PRIu64, *out ? "; " : "",
                    device->collisions[0]->description, device->collisions[0]->lightpath_id);
    if (device->n_collisions > 1)
        text_append(out, size, ", and %zu more entries collide", device->n_collisions - 1);
}

static void print_list(const Lightpath__Devices *all)
{
    struct table table = {.alignment = "lllllrrl"};
    table_add(&table, "DEVICE|NODE|DRIVER|ADDRESS|STATE|OURS|OTHERS|TROUBLE");
    for (size_t i = 0; i < all->n_devices; i++) {
        const Lightpath__Device *device = all->devices[i];
        char trouble[2048] = "";
        describe_trouble(device, trouble, sizeof trouble);
        table_add(&table, "%s|%s|%s|%s|%s|%u|%u|%s", device->name, device->node, device->driver,
                  device->address,
                  render_enum(&lightpath__device__state__descriptor, (int)device->state).text,
                  device->own_entries, device->foreign_entries, trouble);
    }
    table_print(&table, stdout);
}

static void add_changes(struct table *table, const char *device, const char *change,
                        Lightpath__DeviceEntry *const *entries, size_t count)
{
    for (size_t i = 0; i < count; i++)
        table_add(table, "%s|%s|%" PRIu64 "|%s", device, change, entries[i]->lightpath_id,
                  entries[i]->description);
}

static void print_differences(const Lightpath__Devices *all)
{
    struct table table = {.alignment = "llrl"};
    table_add(&table, "DEVICE|CHANGE|LIGHTPATH|ENTRY");
    size_t header = table.count;
    for (size_t i = 0; i < all->n_devices; i++) {
        const Lightpath__Device *device = all->devices[i];
        if (!device->has_been_read)
            table_add(&table, "%s|unknown|-|it has not been read%s%s", device->name,
                      *device->error ? ": " : " yet", device->error);
        add_changes(&table, device->name, "remove", device->to_remove, device->n_to_remove);
        add_changes(&table, device->name, "add", device->to_add, device->n_to_add);
    }
    if (table.count == header)
        log_info("there is nothing to send");
    else
        table_print(&table, stdout);
    table_clear(&table);
}

static void print_edits(const Lightpath__Devices *all)
{
    for (size_t i = 0; i < all->n_devices; i++) {
        for (size_t step = 0; step < all->devices[i]->n_edits; step++)
            printf("%s: %s\n", all->devices[i]->name, all->devices[i]->edits[step]);
    }
}

int command_device(char **argv)
{
    enum {
        LIST,
        DIFF
    };
    struct remote remote = {0};
    bool xml = false;
    const struct usage usage = {
        "lightpath device", "list|diff [DEVICE]",
        "Lists the devices, or shows what would be sent to make them agree with the\n"
        "database.",
        1, 2};
    const struct option_spec options[] = {
        {"xml", NULL, "for diff: print the content of each edit-config", .flag = &xml},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    Lightpath__GetDevices request = LIGHTPATH__GET_DEVICES__INIT;
    request.difference =
        options_action(&usage, operands.items[0], (const char *[]){"list", "diff", NULL}) == DIFF;
    if (xml && (!request.difference || remote.json))
        return options_report(
            &(struct error){ERROR_USAGE, .message = "--xml goes with diff, and not with --json"});
    request.name = message_text(&remote.arena, operands.count > 1 ? operands.items[1] : "");
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_DEVICES, &request);
    if (!reply)
        return remote_finish(&remote, false);
    if (reply->devices->read_only)
        log_info("the inventory is read-only, so nothing is sent");
    if (remote.json)
        print_json(reply->devices);
    else if (!reply->devices->n_devices)
        log_info("there are no devices; lightpathd takes them with --devices");
    else if (xml)
        print_edits(reply->devices);
    else
        (request.difference ? print_differences : print_list)(reply->devices);
    return remote_finish(&remote, true);
}

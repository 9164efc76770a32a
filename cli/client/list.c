/* lightpath list */
#include <inttypes.h>

#include "client_commands.h"
#include "log.h"
#include "remote.h"
#include "render.h"
#include "table.h"

/* One element a line, so that a long list needs no memory. */
static void print_element(const Lightpath__Lightpath *lightpath, void *count)
{
    fputs((*(size_t *)count)++ ? ",\n" : "[\n", stdout);
    json_t *json = render_lightpath_json(json_object(), lightpath);
    json_dumpf(json, stdout, JSON_COMPACT | JSON_TEXT_PRECISION);
    json_decref(json);
}

static bool list_json(struct remote *remote)
{
    size_t count = 0;
    bool ok = remote_each_lightpath(remote, print_element, &count);
    if (ok)
        puts(count ? "\n]" : "[]");
    return ok;
}

static void add_row(const Lightpath__Lightpath *lightpath, void *table)
{
    table_add(table, "%" PRIu64 "|%s|%.15g", lightpath->id,
              *lightpath->name ? lightpath->name : "-", lightpath->gbps);
    if (lightpath->state != LIGHTPATH__LIGHTPATH__STATE__ACTIVE)
        table_add(table, "-|-|-|-|%s to %s: FAILED", lightpath->source, lightpath->destination);
    else
        render_place(table, lightpath);
}

static bool list_table(struct remote *remote)
{
    struct table table = {.alignment = "rlrlrrrl"};
    table_add(&table, "ID|NAME|GB/S|FORMAT|CORE|SLOTS|KM|ROUTE");
    size_t header = table.count;
    bool ok = remote_each_lightpath(remote, add_row, &table);
    if (ok && table.count == header)
        log_info("there are no lightpaths");
    else if (ok)
        table_print(&table, stdout);
    table_clear(&table);
    return ok;
}

int command_list(char **argv)
{
    struct remote remote = {0};
    const struct usage usage = {"lightpath list", "", "Lists the lightpaths, oldest first.", 0, 0};
    const struct option_spec options[] = {REMOTE_OPTIONS(remote), {0}};
    options_parse(&usage, options, argv, &(struct words){0});
    return remote_finish(&remote, remote.json ? list_json(&remote) : list_table(&remote));
}

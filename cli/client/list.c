/* lightpath list */
#include <inttypes.h>

#include "client_commands.h"
#include "list_csv.h"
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

static bool list_json(struct remote *remote, const Lightpath__List *filter)
{
    size_t count = 0;
    bool ok = remote_each_matching(remote, *filter, print_element, &count);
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

static bool list_table(struct remote *remote, const Lightpath__List *filter)
{
    struct table table = {.alignment = "rlrlrrrl"};
    table_add(&table, "ID|NAME|GB/S|FORMAT|CORE|SLOTS|KM|ROUTE");
    size_t header = table.count;
    bool ok = remote_each_matching(remote, *filter, add_row, &table);
    if (ok && table.count == header)
        log_info("there are no %slightpaths",
                 lightpath__list__get_packed_size(filter) ? "such " : "");
    else if (ok)
        table_print(&table, stdout);
    table_clear(&table);
    return ok;
}

/* The header waits for the daemon's first answer, which may be an error. */
static void print_csv_row(const Lightpath__Lightpath *lightpath, void *count)
{
    if (!(*(size_t *)count)++)
        list_csv_print_header();
    list_csv_print_row(lightpath);
}

static bool list_csv(struct remote *remote, const Lightpath__List *filter)
{
    size_t count = 0;
    bool ok = remote_each_matching(remote, *filter, print_csv_row, &count);
    if (ok && !count)
        list_csv_print_header();
    return ok;
}

static bool read_state(const char *text, Lightpath__List *filter, struct error *error)
{
    enum {
        ACTIVE,
        FAILED,
        UNPROTECTED
    };
    unsigned state;
    if (!text_choose(text, "--state", (const char *[]){"active", "failed", "unprotected", NULL},
                     &state, error))
        return fail_usage(error);
    filter->state =
        state == FAILED ? LIGHTPATH__LIGHTPATH__STATE__FAILED : LIGHTPATH__LIGHTPATH__STATE__ACTIVE;
    filter->unprotected = state == UNPROTECTED;
    return true;
}

int command_list(char **argv)
{
    struct remote remote = {0};
    const char *node = NULL, *link = NULL, *state = NULL, *origin = NULL;
    bool csv = false;
    const struct usage usage = {"lightpath list", "", "Lists the lightpaths, oldest first.", 0, 0};
    const struct option_spec options[] = {
        {"node", "NODE", "only those that end there, or whose route or backup passes it",
         .text = &node},
        {"link", "LINK", "only those whose route or backup takes this link, like A--B",
         .text = &link},
        {"state", "STATE", "only those that are active, failed or unprotected", .text = &state},
        {"origin", "INTERFACE", "only those made through api, restconf, tapi or netconf",
         .text = &origin},
        {"csv", NULL, "print CSV", .flag = &csv},
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    if (csv && remote.json)
        return options_report(
            &(struct error){ERROR_USAGE, .message = "give either --csv or --json"});
    if ((node && !*node) || (link && !*link))
        return options_report(
            &(struct error){ERROR_USAGE, .message = "the name after --node or --link is empty"});

    Lightpath__List filter = LIGHTPATH__LIST__INIT;
    filter.node = message_copy_text(&remote.arena, node);
    filter.link = message_copy_text(&remote.arena, link);
    filter.origin = message_text(&remote.arena, origin ? origin : "");
    if (origin && !text_choose(origin, "--origin",
                               (const char *[]){"api", "restconf", "tapi", "netconf", NULL},
                               &(unsigned){0}, &remote.error))
        return remote_finish(&remote, fail_usage(&remote.error));
    if (state && !read_state(state, &filter, &remote.error))
        return remote_finish(&remote, false);
    if (csv)
        return remote_finish(&remote, list_csv(&remote, &filter));
    return remote_finish(&remote,
                         remote.json ? list_json(&remote, &filter) : list_table(&remote, &filter));
}

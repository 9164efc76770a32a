/* lightpath setup */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "client_commands.h"
#include "demand.h"
#include "lease.h"
#include "number.h"
#include "remote.h"
#include "text.h"

/* As typed. */
struct setup_options {
    const char *name, *algorithm, *priority, *note, *expires;
    bool bidirectional, dry_run, protect, no_restore;
    const char *route, *core, *first_slot, *modulation;
    struct words links, avoid_nodes, avoid_links, avoid_groups, via;
    const char *max_km, *max_hops, *max_latency, *low_thz, *high_thz, *slots, *disjoint_from,
        *margin;
};

static json_t *split_route(const char *text)
{
    char *copy = xstrdup(text), *rest = copy;
    json_t *names = json_array();
    for (char *name; (name = strsep(&rest, strchr(text, '>') ? ">" : ","));)
        json_array_append_new(names, json_string_nocheck(text_trim(name)));
    free(copy);
    return names;
}

static json_t *placement_fields(const struct setup_options *typed)
{
    json_t *fields = json_pack("{so*}", "route", typed->route ? split_route(typed->route) : NULL);
    remote_put_list(fields, "links", &typed->links);
    remote_put(fields, "core", typed->core);
    remote_put(fields, "first_slot", typed->first_slot);
    remote_put(fields, "modulation", typed->modulation);
    return fields;
}

static json_t *constraint_fields(const struct setup_options *typed, bool placed)
{
    json_t *fields = json_object();
    remote_put_list(fields, "avoid_nodes", &typed->avoid_nodes);
    remote_put_list(fields, "avoid_links", &typed->avoid_links);
    remote_put_list(fields, "avoid_risk_groups", &typed->avoid_groups);
    remote_put_list(fields, "via", &typed->via);
    remote_put(fields, "max_km", typed->max_km);
    remote_put(fields, "max_hops", typed->max_hops);
    remote_put(fields, "max_latency_ms", typed->max_latency);
    remote_put(fields, "modulation", placed ? NULL : typed->modulation);
    remote_put(fields, "core", placed ? NULL : typed->core);
    remote_put(fields, "low_thz", typed->low_thz);
    remote_put(fields, "high_thz", typed->high_thz);
    remote_put(fields, "slots", typed->slots);
    remote_put(fields, "min_margin_db", typed->margin);
    if (typed->disjoint_from)
        json_object_set_new(fields, "disjoint_from",
                            json_pack("{so}", text_is_digits(typed->disjoint_from) ? "id" : "name",
                                      json_string_nocheck(typed->disjoint_from)));
    return fields;
}

/* To the daemon a limit of 0 is none, which is not what typing it means. */
static bool check_limits(const struct setup_options *typed, struct error *error)
{
    const char *limits[] = {typed->max_km, typed->max_hops, typed->max_latency, typed->high_thz,
                            typed->slots};
    static const char *const names[] = {"--max-km", "--max-hops", "--max-latency", "--high-thz",
                                        "--slots"};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        double value;
        if (limits[i] && number_parse(limits[i], "", &value, error) && value <= 0)
            return fail(error, ERROR_USAGE, "%s must be above 0, not %s", names[i], limits[i]);
    }
    return true;
}

static Lightpath__Setup *make_setup(struct remote *remote, const struct words *operands,
                                    const struct setup_options *typed)
{
    struct error *error = &remote->error;
    bool placed = typed->route || typed->links.count;
    double gbps;
    if (!number_parse(operands->items[2], "the rate", &gbps, error) ||
        !demand_check_rate(gbps, error) || !check_limits(typed, error) ||
        !(placed || !typed->first_slot ||
          fail(error, ERROR_USAGE, "--first-slot needs --route or --link")) ||
        !(!placed || !typed->algorithm ||
          fail(error, ERROR_USAGE, "give either a route or an --algorithm to find one")))
        return NULL;
    json_t *fields = json_pack(
        "{sf sb sb sb sb so so*}", "gbps", gbps, "bidirectional", typed->bidirectional, "dry_run",
        typed->dry_run, "protect", typed->protect, "no_restore", typed->no_restore, "constraints",
        constraint_fields(typed, placed), "placement", placed ? placement_fields(typed) : NULL);
    remote_put(fields, "source", operands->items[0]);
    remote_put(fields, "destination", operands->items[1]);
    remote_put(fields, "name", typed->name);
    remote_put(fields, "algorithm", typed->algorithm);
    remote_put(fields, "priority", typed->priority);
    remote_put(fields, "note", typed->note);
    if (!lease_put(fields, typed->expires, error)) {
        json_decref(fields);
        return NULL;
    }
    return remote_message(remote, &lightpath__setup__descriptor, fields);
}

int command_setup(char **argv)
{
    struct remote remote = {0};
    struct setup_options typed = {0};
    const struct usage usage = {"lightpath setup", "SRC DST GBPS",
                                "Sets up a lightpath of GBPS Gb/s from node SRC to node DST.", 3,
                                3};
    const struct option_spec options[] = {
        {"name", "NAME", "a unique name, which also makes the command safe to repeat",
         .text = &typed.name},
        {"algorithm", "NAME[:K=V]", "see \"lightpath algorithms\"", .text = &typed.algorithm},
        {"bidirectional", NULL, "take the same slots in both directions",
         .flag = &typed.bidirectional},
        {"dry-run", NULL, "show the answer, but reserve nothing", .flag = &typed.dry_run},
        {"note", "TEXT", "keep this text with it", .text = &typed.note},
        {"expires", "DURATION|TIME", "tear it down after a time like 2h, or at one in ISO 8601",
         .text = &typed.expires},
        {"protect", NULL, "also hold a backup that shares no link or risk group",
         .flag = &typed.protect},
        {"priority", "N", "after a cut, higher ones are restored first (default 0)",
         .text = &typed.priority},
        {"no-restore", NULL, "after a cut, keep the slots and wait for the repair",
         .flag = &typed.no_restore},
        {"avoid-node", "NODE", "may be repeated, like the next three", .list = &typed.avoid_nodes},
        {"avoid-link", "LINK", "a link's name, like A--B", .list = &typed.avoid_links},
        {"avoid-srlg", "GROUP", "a shared-risk group", .list = &typed.avoid_groups},
        {"via", "NODE", "pass these nodes, in order", .list = &typed.via},
        {"max-km", "KM", "the longest route", .text = &typed.max_km},
        {"max-hops", "N", "the most links", .text = &typed.max_hops},
        {"max-latency", "MS", "the most delay in the fibre, one way", .text = &typed.max_latency},
        {"disjoint-from", "ID|NAME", "share no link or risk group with that lightpath",
         .text = &typed.disjoint_from},
        {"min-margin", "DB", "GSNR beyond the required", .text = &typed.margin},
        {"low-thz", "THZ", "lie above this frequency", .text = &typed.low_thz},
        {"high-thz", "THZ", "and below this", .text = &typed.high_thz},
        {"slots", "N", "be this many slots wide", .text = &typed.slots},
        {"core", "N", "use this core", .text = &typed.core},
        {"modulation", "FORMAT", "use this format", .text = &typed.modulation},
        {"route", "SRC,...,DST", "take this route", .text = &typed.route},
        {"link", "LINK", "take these links, in order; may be repeated", .list = &typed.links},
        {"first-slot", "N", "on that route, from this slot", .text = &typed.first_slot},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    Lightpath__Setup *setup = make_setup(&remote, &operands, &typed);
    return remote_decide(&remote, LIGHTPATH__REQUEST__OPERATION_SETUP, setup);
}

/* lightpath setup */
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "client_commands.h"
#include "constraint_options.h"
#include "decide.h"
#include "demand.h"
#include "lease.h"
#include "quantity.h"
#include "text.h"

/* As typed. */
struct setup_options {
    const char *name, *algorithm, *priority, *note, *expires, *width;
    bool bidirectional, dry_run, protect, no_restore, regenerate, pinned;
    const char *route, *first_slot;
    struct words links;
    struct constraint_options constraints;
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
    remote_put(fields, "core", typed->constraints.core);
    remote_put(fields, "first_slot", typed->first_slot);
    remote_put(fields, "modulation", typed->constraints.modulation);
    return fields;
}

static bool read_rate(const struct words *operands, const struct setup_options *typed, double *gbps,
                      struct error *error)
{
    if (operands->count < 3)
        return typed->width ||
               fail(error, ERROR_USAGE, "give a rate after the two nodes, or --width");
    return quantity_parse_rate(operands->items[2], "the rate", gbps, error) &&
           demand_check_rate(*gbps, error);
}

static Lightpath__Setup *make_setup(struct remote *remote, const struct words *operands,
                                    const struct setup_options *typed)
{
    struct error *error = &remote->error;
    bool placed = typed->route || typed->links.count;
    double gbps = 0;
    if (!read_rate(operands, typed, &gbps, error) ||
        !constraint_options_check(&typed->constraints, error) ||
        !(placed || !typed->first_slot ||
          fail(error, ERROR_USAGE, "--first-slot needs --route or --link")) ||
        !(!placed || !typed->algorithm ||
          fail(error, ERROR_USAGE, "give either a route or an --algorithm to find one")))
        return NULL;
    struct constraint_options constraints = typed->constraints;
    if (placed) /* then they belong to the placement */
        constraints.core = constraints.modulation = NULL;
    json_t *fields =
        json_pack("{sf sb sb sb sb so so*}", "gbps", gbps, "bidirectional", typed->bidirectional,
                  "dry_run", typed->dry_run, "protect", typed->protect, "no_restore",
                  typed->no_restore, "constraints", constraint_options_fields(&constraints),
                  "placement", placed ? placement_fields(typed) : NULL);
    if (typed->regenerate)
        json_object_set_new(fields, "regenerate", json_true());
    if (typed->pinned)
        json_object_set_new(fields, "pinned", json_true());
    remote_put(fields, "source", operands->items[0]);
    remote_put(fields, "destination", operands->items[1]);
    remote_put(fields, "name", typed->name);
    remote_put(fields, "algorithm", typed->algorithm);
    remote_put(fields, "priority", typed->priority);
    remote_put(fields, "note", typed->note);
    remote_put(fields, "width_ghz", typed->width);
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
    const struct usage usage = {
        "lightpath setup", "SRC DST GBPS",
        "Sets up a lightpath of GBPS Gb/s from node SRC to node DST. The rate may have a\n"
        "unit, like 0.4T, and may be left out beside --width.",
        2, 3};
    const struct option_spec options[] = {
        {"name", "NAME", "a unique name, which also makes the command safe to repeat",
         .text = &typed.name},
        {"algorithm", "NAME[:K=V]", "see \"lightpath algorithms\"", .text = &typed.algorithm},
        {"bidirectional", NULL, "take the same slots in both directions",
         .flag = &typed.bidirectional},
        {"dry-run", NULL, "show the answer, but reserve nothing", .flag = &typed.dry_run},
        {"width", "GHZ", "take the slots that cover this width", .text = &typed.width},
        {"note", "TEXT", "keep this text with it", .text = &typed.note},
        {"expires", "DURATION|TIME", "tear it down after a time like 2h, or at one in ISO 8601",
         .text = &typed.expires},
        {"protect", NULL, "also hold a backup that shares no link or risk group",
         .flag = &typed.protect},
        {"priority", "N", "after a cut, higher ones are restored first (default 0)",
         .text = &typed.priority},
        {"no-restore", NULL, "after a cut, keep the slots and wait for the repair",
         .flag = &typed.no_restore},
        {"regenerate", NULL, "cut it into segments if no transparent route will do",
         .flag = &typed.regenerate},
        {"pinned", NULL, "never move it to make room or to tidy the spectrum",
         .flag = &typed.pinned},
        WAIT_OPTION(remote),
        CONSTRAINT_OPTIONS(typed.constraints),
        {"route", "SRC,...,DST", "take this route", .text = &typed.route},
        {"link", "LINK", "take these links, in order; may be repeated", .list = &typed.links},
        {"first-slot", "N", "on that route, from this slot", .text = &typed.first_slot},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    Lightpath__Setup *setup = make_setup(&remote, &operands, &typed);
    return decide_and_print(&remote, LIGHTPATH__REQUEST__OPERATION_SETUP, setup);
}

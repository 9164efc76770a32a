/* lightpath setup */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "commands.h"
#include "demand.h"
#include "log.h"
#include "number.h"
#include "remote.h"
#include "render.h"
#include "text.h"

struct placement_options {
    const char *route, *core, *first_slot, *modulation;
    struct words links;
};

static bool parse_index(const char *text, const char *option, uint32_t *index, struct error *error)
{
    uint64_t value = 0;
    bool ok = !text || number_parse_whole(text, option, 0, UINT32_MAX, &value, error);
    *index = (uint32_t)value;
    return ok || fail_usage(error);
}

/* Splits a list of names. The result and its strings are one block. */
static char **split_route(const char *text, size_t *count)
{
    size_t size = strlen(text) + 1;
    char **names = xmalloc(size * sizeof *names + size), *rest = memcpy(names + size, text, size);
    const char *separator = strchr(text, '>') ? ">" : ",";
    for (char *name; (name = strsep(&rest, separator));)
        names[(*count)++] = text_trim(name);
    return names;
}

static bool choose_method(Lightpath__Setup *setup, const char *algorithm,
                          struct placement_options *options, Lightpath__Placement *placement,
                          struct error *error)
{
    if (!options->route && !options->links.count) {
        if (options->core || options->first_slot || options->modulation)
            return fail(error, ERROR_USAGE,
                        "--core, --first-slot and --modulation need --route or --link");
        setup->method_case = algorithm ? LIGHTPATH__SETUP__METHOD_ALGORITHM : 0;
        setup->algorithm = (char *)algorithm;
        return true;
    }
    if (algorithm)
        return fail(error, ERROR_USAGE, "give either a route or an --algorithm to find one");
    setup->method_case = LIGHTPATH__SETUP__METHOD_PLACEMENT;
    setup->placement = placement;
    if (options->route)
        placement->route = split_route(options->route, &placement->n_route);
    placement->links = (char **)options->links.items;
    placement->n_links = options->links.count;
    placement->modulation = (char *)options->modulation;
    if (options->core)
        placement->core_choice_case = LIGHTPATH__PLACEMENT__CORE_CHOICE_CORE;
    if (options->first_slot)
        placement->first_slot_choice_case = LIGHTPATH__PLACEMENT__FIRST_SLOT_CHOICE_FIRST_SLOT;
    return parse_index(options->core, "--core", &placement->core, error) &&
           parse_index(options->first_slot, "--first-slot", &placement->first_slot, error);
}

/* Returns whether the request was accepted. */
static bool print_reply(const Lightpath__Reply *reply, bool json)
{
    bool accepted = reply->result_case == LIGHTPATH__REPLY__RESULT_ACCEPTED;
    const Lightpath__Lightpath *lightpath = accepted ? reply->accepted->lightpath : NULL;
    if (accepted && reply->accepted->existed)
        log_info("this request already has lightpath %" PRIu64, lightpath->id);
    if (json)
        json_text_write(
            render_decision_json(json_object(), lightpath, accepted ? NULL : reply->blocked),
            stdout, true);
    else if (accepted)
        render_lightpath(lightpath);
    else
        printf(
            "blocked (%s): %s\n",
            render_enum(&lightpath__blocked__reason__descriptor, (int)reply->blocked->reason).text,
            reply->blocked->detail);
    return accepted;
}

int command_setup(char **argv)
{
    struct remote remote = {0};
    struct placement_options where = {0};
    const char *name = NULL, *algorithm = NULL;
    bool bidirectional = false, dry_run = false;
    const struct usage usage = {"lightpath setup", "SRC DST GBPS",
                                "Sets up a lightpath of GBPS Gb/s from node SRC to node DST.", 3,
                                3};
    const struct option_spec options[] = {
        {"name", "NAME", "a unique name, which also makes the command safe to repeat",
         .text = &name},
        {"algorithm", "NAME[:K=V]", "see \"lightpath algorithms\"", .text = &algorithm},
        {"bidirectional", NULL, "take the same slots in both directions", .flag = &bidirectional},
        {"dry-run", NULL, "show the answer, but reserve nothing", .flag = &dry_run},
        {"route", "SRC,...,DST", "take this route", .text = &where.route},
        {"link", "LINK", "take these links, in order; may be repeated", .list = &where.links},
        {"core", "N", "on that route, this core", .text = &where.core},
        {"first-slot", "N", "on that route, from this slot", .text = &where.first_slot},
        {"modulation", "FORMAT", "on that route, this format", .text = &where.modulation},
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);

    Lightpath__Setup setup = LIGHTPATH__SETUP__INIT;
    Lightpath__Placement placement = LIGHTPATH__PLACEMENT__INIT;
    setup.source = (char *)operands.items[0];
    setup.destination = (char *)operands.items[1];
    setup.name = (char *)name;
    setup.bidirectional = bidirectional;
    setup.dry_run = dry_run;
    const Lightpath__Reply *reply = NULL;
    if (number_parse(operands.items[2], "the rate", &setup.gbps, &remote.error) &&
        demand_check_rate(setup.gbps, &remote.error) &&
        choose_method(&setup, algorithm, &where, &placement, &remote.error))
        reply = remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_SETUP, &setup);
    free(placement.route);
    bool blocked = reply && !print_reply(reply, remote.json);
    int status = remote_finish(&remote, reply != NULL);
    return blocked ? EXIT_BLOCKED : status;
}

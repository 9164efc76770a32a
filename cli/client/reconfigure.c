/* lightpath reconfigure */
#include <inttypes.h>
#include <stdlib.h>

#include "client_commands.h"
#include "equipment_file.h"
#include "json_text.h"
#include "log.h"
#include "network_file.h"
#include "remote.h"
#include "scenario.h"
#include "table.h"

enum {
    MOST_NAMED_IN_ERROR = 5
};

static char *keep(struct remote *remote, char *text)
{
    char *kept = message_copy_text(&remote->arena, text);
    free(text);
    return kept;
}

/* Sets `qot` to the model that the daemon would have. */
static bool read_profile(struct remote *remote, const struct scenario_options *typed,
                         Lightpath__Reconfigure *request, enum qot_model *qot)
{
    if (typed->profile) {
        struct profile profile;
        char *document;
        if (!scenario_load_profile(typed, &profile, &document, &remote->error))
            return false;
        request->profile_document = keep(remote, document);
        *qot = profile.qot;
        return true;
    }
    const char *name = typed->overrides.qot;
    if (!name) {
        const Lightpath__Reply *reply =
            remote_call(remote, LIGHTPATH__REQUEST__OPERATION_STATUS, NULL);
        if (!reply)
            return false;
        name = reply->status->qot;
    }
    *qot = text_same(name, qot_model_names[QOT_EQUIPMENT]) ? QOT_EQUIPMENT : QOT_GN;
    return true;
}

static bool read_network(struct remote *remote, const struct scenario_options *typed,
                         enum qot_model qot, Lightpath__Reconfigure *request)
{
    if (typed->network) {
        struct network *network = scenario_load_network(typed, qot, &remote->error);
        if (!network)
            return false;
        request->network_document = keep(remote, network_to_document(network));
        network_destroy(network);
    } else if (typed->equipment) {
        char *equipment = equipment_file_load(typed->equipment, &remote->error);
        if (!equipment)
            return false;
        request->equipment_document = keep(remote, equipment);
    }
    return true;
}

static bool read_files(struct remote *remote, const struct scenario_options *typed,
                       Lightpath__Reconfigure *request)
{
    const struct profile_overrides *overrides = &typed->overrides;
    if (!typed->network && !typed->profile && !typed->equipment && !typed->transceiver &&
        !profile_is_overridden(overrides))
        return fail(&remote->error, ERROR_USAGE,
                    "give a --network, a --profile, an --equipment, or an override such as --qot");
    enum qot_model qot;
    if (!read_profile(remote, typed, request, &qot) || !read_network(remote, typed, qot, request))
        return false;
    request->transceiver = message_copy_text(&remote->arena, typed->transceiver);
    request->slots = message_copy_text(&remote->arena, overrides->slots);
    request->cores = message_copy_text(&remote->arena, overrides->cores);
    request->qot = message_copy_text(&remote->arena, overrides->qot);
    request->crosstalk = message_copy_text(&remote->arena, overrides->crosstalk);
    return true;
}

static void print_json(const Lightpath__Reconfigured *result)
{
    json_t *json = message_to_json(&result->base, true);
    json_object_update_missing_new(json, json_pack("{s[] s[]}", "differences", "affected"));
    json_text_write(json, stdout, true);
}

static const char *fate_of(const Lightpath__Affected *affected, bool applied)
{
    if (!affected->moves)
        return "would break";
    if (affected->unprotected)
        return applied ? "moved, unprotected" : "would move, unprotected";
    return applied ? "moved" : "would move";
}

static void print_tables(const Lightpath__Reconfigured *result)
{
    struct table table = {.alignment = "llll"};
    table_add(&table, "PART|NAME|CHANGE|DETAIL");
    for (size_t i = 0; i < result->n_differences; i++) {
        const Lightpath__Difference *each = result->differences[i];
        table_add(&table, "%s|%s|%s|%s", each->part, each->name, each->change, each->detail);
    }
    if (result->n_differences)
        table_print(&table, stdout);
    table_clear(&table);
    if (!result->n_affected)
        return;
    table = (struct table){.alignment = "rlll"};
    table_add(&table, "ID|NAME|RESULT|CAUSE");
    for (size_t i = 0; i < result->n_affected; i++) {
        const Lightpath__Affected *each = result->affected[i];
        table_add(&table, "%" PRIu64 "|%s|%s|%s", each->id, *each->name ? each->name : "-",
                  fate_of(each, result->applied), each->cause);
    }
    putchar('\n');
    table_print(&table, stdout);
}

static bool refuse(const Lightpath__Reconfigured *result, bool may_move, struct error *error)
{
    char named[512] = "";
    size_t count = 0;
    for (size_t i = 0; i < result->n_affected; i++) {
        const Lightpath__Affected *each = result->affected[i];
        char id[24];
        snprintf(id, sizeof id, "%" PRIu64, each->id);
        if (!each->moves && ++count <= MOST_NAMED_IN_ERROR)
            text_append_item(named, sizeof named, *each->name ? each->name : id);
    }
    return fail(error, ERROR_CONFLICT, "nothing was changed, since %zu lightpath%s %s: %s%s%s",
                count, count == 1 ? "" : "s", may_move ? "cannot be moved" : "would break", named,
                count > MOST_NAMED_IN_ERROR ? " and more" : "",
                may_move ? "" : "; with --allow-move they are moved");
}

static bool report(struct remote *remote, const Lightpath__Reconfigure *request,
                   const Lightpath__Reconfigured *result)
{
    if (remote->json)
        print_json(result);
    else
        print_tables(result);
    fflush(stdout);
    if (!result->possible)
        return refuse(result, request->allow_move, &remote->error);
    if (!result->n_differences)
        log_info("there is no difference");
    else if (!result->applied)
        log_info("this would work; a dry run changes nothing");
    else
        log_info(
            "done; if the daemon's settings name a network or a profile, change them to match");
    return true;
}

int command_reconfigure(char **argv)
{
    struct remote remote = {0};
    struct scenario_options typed = {0};
    bool dry_run = false, allow_move = false, allow_unprotected = false;
    const struct usage usage = {
        "lightpath reconfigure", "",
        "Shows how a network or a profile differs from the running one, and changes to it in one\n"
        "commit. What you leave out stays. Every lightpath is verified again, and if any would\n"
        "break, nothing changes.",
        0, 0};
    const struct option_spec options[] = {
        SYSTEM_OPTIONS(typed),
        {"dry-run", NULL, "show what would happen, but change nothing", .flag = &dry_run},
        {"allow-move", NULL, "move the lightpaths that would break: all or none",
         .flag = &allow_move},
        {"allow-unprotected", NULL, "even if some then have no backup", .flag = &allow_unprotected},
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});

    Lightpath__Reconfigure request = LIGHTPATH__RECONFIGURE__INIT;
    request.dry_run = dry_run;
    request.allow_move = allow_move;
    request.allow_unprotected = allow_unprotected;
    const Lightpath__Reply *reply =
        read_files(&remote, &typed, &request)
            ? remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_RECONFIGURE, &request)
            : NULL;
    return remote_finish(&remote, reply && report(&remote, &request, reply->reconfigured));
}

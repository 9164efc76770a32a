/* lightpath edit */
#include "client_commands.h"
#include "constraint_options.h"
#include "decide.h"
#include "lease.h"

/* As typed. */
struct edit_options {
    const char *note, *priority, *expires;
    bool protect, no_protect, restore, no_restore, pinned, no_pinned, allow_move;
    struct constraint_options constraints;
    struct words dropped;
};

/* The API's name for the constraint of an option. Most differ only in their dashes. */
static const char *field_of_option(const char *option)
{
    static const char *const names[][2] = {
        {"avoid-node", "avoid_nodes"},       {"avoid-link", "avoid_links"},
        {"avoid-srlg", "avoid_risk_groups"}, {"max-latency", "max_latency_ms"},
        {"min-margin", "min_margin_db"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(option, names[i][0]) == 0)
            return names[i][1];
    }
    return option;
}

static bool put_fields(json_t *fields, struct edit_options *typed, struct error *error)
{
    if ((typed->protect && typed->no_protect) || (typed->restore && typed->no_restore) ||
        (typed->pinned && typed->no_pinned))
        return fail(error, ERROR_USAGE, "an option cannot be given together with its opposite");
    if (typed->protect || typed->no_protect)
        json_object_set_new(fields, "protect", json_boolean(typed->protect));
    if (typed->restore || typed->no_restore)
        json_object_set_new(fields, "no_restore", json_boolean(typed->no_restore));
    if (typed->pinned || typed->no_pinned)
        json_object_set_new(fields, "pinned", json_boolean(typed->pinned));
    remote_put(fields, "note", typed->note);
    remote_put(fields, "priority", typed->priority);

    json_t *constraints = constraint_options_fields(&typed->constraints);
    if (json_object_size(constraints))
        json_object_set(fields, "constraints", constraints);
    json_decref(constraints);
    for (size_t i = 0; i < typed->dropped.count; i++)
        typed->dropped.items[i] = field_of_option(typed->dropped.items[i]);
    remote_put_list(fields, "drop_constraints", &typed->dropped);
    return constraint_options_check(&typed->constraints, error) &&
           lease_put(fields, typed->expires, error) &&
           (json_object_size(fields) ||
            fail(error, ERROR_USAGE, "say with an option what to change"));
}

static Lightpath__Edit *make_edit(struct remote *remote, const char *which,
                                  struct edit_options *typed)
{
    json_t *fields = json_object();
    Lightpath__Selector *selector =
        message_create(&remote->arena, &lightpath__selector__descriptor);
    if (!put_fields(fields, typed, &remote->error) || !remote_selector(remote, which, selector)) {
        json_decref(fields);
        return NULL;
    }
    Lightpath__Edit *edit = remote_message(remote, &lightpath__edit__descriptor, fields);
    if (edit) {
        edit->lightpath = selector;
        edit->allow_move = typed->allow_move;
    }
    return edit;
}

int command_edit(char **argv)
{
    struct remote remote = {0};
    struct edit_options typed = {0};
    const struct usage usage = {
        "lightpath edit", "ID|NAME",
        "Changes what is asked of a lightpath. What you leave out stays, and a constraint "
        "replaces\n"
        "the one of its name. It keeps its id, and moves only if new constraints demand it.",
        1, 1};
    const struct option_spec options[] = {
        {"note", "TEXT", "keep this text with it; \"\" for none", .text = &typed.note,
         .may_be_empty = true},
        {"priority", "N", "after a cut, higher ones are restored first", .text = &typed.priority},
        {"expires", "DURATION|TIME", "tear it down after a time like 2h, at one, or never",
         .text = &typed.expires},
        {"protect", NULL, "add a backup", .flag = &typed.protect},
        {"no-protect", NULL, "give the backup up", .flag = &typed.no_protect},
        {"restore", NULL, "after a cut, find it another route", .flag = &typed.restore},
        {"no-restore", NULL, "after a cut, keep the slots and wait for the repair",
         .flag = &typed.no_restore},
        {"pinned", NULL, "never move it to make room or to tidy the spectrum",
         .flag = &typed.pinned},
        {"no-pinned", NULL, "let it be moved again", .flag = &typed.no_pinned},
        CONSTRAINT_OPTIONS(typed.constraints),
        {"drop", "CONSTRAINT", "drop one, like max-km, or all; may be repeated",
         .list = &typed.dropped},
        {"allow-move", NULL, "it may leave a route or a slot that was given",
         .flag = &typed.allow_move},
        WAIT_OPTION(remote),
        REMOTE_OPTIONS(remote),
        {0},
    };
    struct words operands;
    options_parse(&usage, options, argv, &operands);
    return decide_and_print(&remote, LIGHTPATH__REQUEST__OPERATION_EDIT,
                            make_edit(&remote, operands.items[0], &typed));
}

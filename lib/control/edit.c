/* Changing what is asked of a lightpath that exists. */
#include "control_private.h"

#include <inttypes.h>
#include <stdio.h>

bool control_resize(struct control *control, const struct lightpath *lightpath, double gbps,
                    bool may_move, struct verdict *verdict, struct error *error)
{
    double old_gbps = lightpath->intent.demand.gbps;
    *verdict = (struct verdict){OUTCOME_ACCEPTED, lightpath, .existed = gbps == old_gbps};
    if (!demand_check_rate(gbps, error))
        return false;
    if (verdict->existed)
        return true;

    struct lightpath after = *lightpath;
    after.intent.demand.gbps = gbps;
    if (!revision_decide(control, lightpath, &after, may_move, verdict, error))
        return false;
    if (!verdict->lightpath)
        return true;
    char detail[96];
    snprintf(detail, sizeof detail, "from %.15g to %.15g Gb/s", old_gbps, gbps);
    control->counters.restored += after.state != lightpath->state;
    journal_revise(control, CHANGE_RESIZED, lightpath, &after, detail);
    return true;
}

static bool differ_in(const char *field, const struct intent *a, const struct intent *b)
{
    return !field_same(fields_find(&intent_table, field), a, b);
}

/* What it has avoided so far may since have left the network, which is no mistake of this edit. */
static bool check_new_constraints(struct control *control, const struct intent *old,
                                  struct intent wanted, struct error *error)
{
    static const char *const lists[] = {"avoid_nodes", "avoid_links", "avoid_risk_groups"};
    struct constraints new = *wanted.constraints;
    for (size_t i = 0; old->constraints && i < COUNT_OF(lists); i++) {
        const struct field *list = fields_find(&constraints_table, lists[i]);
        if (field_same(list, &new, old->constraints))
            field_copy(list, &new, &(struct constraints){0});
    }
    wanted.constraints = &new;
    return constraints_check(control, &wanted, error);
}

/* Gives the algorithm its full name. It decides only where the lightpath is placed anew. */
static bool settle_algorithm(struct control *control, const struct intent *old,
                             struct intent *wanted, struct error *error)
{
    bool is_chosen =
        differ_in("algorithm", wanted, old) || differ_in("default_algorithm", wanted, old);
    if (wanted->placement) {
        wanted->algorithm = NULL;
        wanted->default_algorithm = false;
        return !is_chosen ||
               fail(error, ERROR_CONFLICT, "its route was given, so it has no algorithm");
    }
    if (!is_chosen && !old->placement)
        return true;
    wanted->default_algorithm |= !is_chosen;
    const struct algorithm *algorithm = instances_get(
        &control->instances, wanted->default_algorithm ? NULL : wanted->algorithm, error);
    if (algorithm)
        wanted->algorithm = algorithm->text;
    return algorithm != NULL;
}

static bool check_edit(struct control *control, const struct lightpath *old, struct intent *wanted,
                       struct error *error)
{
    if (!intents_settle(control, wanted, error))
        return false;
    if (wanted->placement && differ_in("placement", wanted, &old->intent) &&
        !setup_restate_placement(control, old, wanted, error))
        return fail_field(error, "placement");
    if (!settle_algorithm(control, &old->intent, wanted, error))
        return fail_field(error, "algorithm");
    if (!wanted->regenerate && (path_is_cut(old->working) || path_is_cut(old->backup)))
        return fail(error, ERROR_CONFLICT, "lightpath %" PRIu64 " uses a regenerator", old->id) ||
               fail_field(error, "regenerate");
    if (intent_disjoint_from(wanted) == old->id)
        return fail(error, ERROR_INVALID, "a lightpath cannot be disjoint from itself");
    if (wanted->no_restore && !old->working.first)
        return fail(error, ERROR_CONFLICT,
                    "lightpath %" PRIu64 " has failed, and has no route whose repair it could "
                    "wait for",
                    old->id);
    if (!wanted->constraints || !differ_in("constraints", wanted, &old->intent))
        return true;
    /* The one that it keeps apart from already may have gone since. */
    bool new_partner = intent_disjoint_from(wanted) != intent_disjoint_from(&old->intent);
    return check_new_constraints(control, &old->intent, *wanted, error) &&
           (!new_partner || intents_check_partner(control, wanted, error));
}

static bool add_backup(struct control *control, struct lightpath *after, struct verdict *verdict,
                       struct error *error)
{
    struct decision decision;
    if (!reroute_backup(control, after, NULL, &decision, error))
        return false;
    after->backup.first = decision.channel;
    if (!decision.channel) {
        revision_explain(control, "its route has no backup: ");
        *verdict = (struct verdict){.outcome = decision.outcome};
    }
    return true;
}

/* Gives `after` the paths that go with its intent. */
static bool decide_paths(struct control *control, const struct lightpath *old,
                         struct lightpath *after, bool may_move, struct verdict *verdict,
                         struct error *error)
{
    if (!after->intent.protect)
        after->backup = (struct path){0};
    bool new_rate = differ_in("gbps", &after->intent, &old->intent);
    if (after->state == LIGHTPATH_FAILED && !after->intent.no_restore && !new_rate) {
        after->working = (struct path){0}; /* restoration takes it from here */
        return true;
    }
    if (new_rate || differ_in("constraints", &after->intent, &old->intent))
        return revision_decide(control, old, after, may_move, verdict, error);
    if (after->intent.protect && !old->intent.protect && after->state == LIGHTPATH_ACTIVE)
        return add_backup(control, after, verdict, error);
    return true;
}

static void list_edited(const struct intent *old, const struct intent *new, char *out, size_t size)
{
    static const char *const words[][2] = {
        {"note", "note"},           {"priority", "priority"},
        {"protect", "protection"},  {"no_restore", "restoration"},
        {"pinned", "pinning"},      {"constraints", "constraints"},
        {"placement", "placement"}, {"expires_ms", "expiry"},
        {"gbps", "rate"},           {"regenerate", "regeneration"},
        {"tapi", "TAPI's labels"},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (differ_in(words[i][0], old, new))
            text_append_item(out, size, words[i][1]);
    }
    if (differ_in("algorithm", old, new) || differ_in("default_algorithm", old, new))
        text_append_item(out, size, "algorithm");
}

bool control_edit(struct control *control, const struct lightpath *lightpath,
                  const struct intent *wanted, bool may_move, struct verdict *verdict,
                  struct error *error)
{
    struct lightpath after = *lightpath;
    after.intent = *wanted;
    if (!check_edit(control, lightpath, &after.intent, error))
        return false;
    char detail[192] = "";
    list_edited(&lightpath->intent, &after.intent, detail, sizeof detail);
    *verdict = (struct verdict){OUTCOME_ACCEPTED, lightpath, .existed = !*detail};
    if (verdict->existed)
        return true;
    if (text_same(detail, "rate"))
        return control_resize(control, lightpath, wanted->demand.gbps, may_move, verdict, error);

    if (!decide_paths(control, lightpath, &after, may_move, verdict, error))
        return false;
    if (!verdict->lightpath)
        return true;
    if (after.working.first && !path_same(after.working, lightpath->working))
        text_append(detail, sizeof detail, "; it has moved");
    control->counters.restored += after.state != lightpath->state;
    journal_revise(control, CHANGE_EDITED, lightpath, &after, detail);
    return true;
}

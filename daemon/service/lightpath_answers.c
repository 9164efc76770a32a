/* The operations on lightpaths. */
#include "service_private.h"

#include "clock.h"
#include "message_fields.h"

enum {
    DEFRAGMENT_DEFAULT_MOVES = 100,
    DEFRAGMENT_MAX_MOVES = 10000,
};

static const struct lightpath *find(const struct call *call, const Lightpath__Selector *selector,
                                    struct error *error)
{
    if (!selector || !selector->key_case) {
        error_set(error, ERROR_INVALID, "give the lightpath's id or name");
        return NULL;
    }
    if (selector->key_case == LIGHTPATH__SELECTOR__KEY_NAME)
        return control_find(call->control, (struct selector){.name = selector->name}, error);
    return control_find(call->control, (struct selector){.id = selector->id}, error);
}

static Lightpath__Lightpath *describe(const struct call *call, const struct lightpath *lightpath)
{
    return describe_lightpath(call->arena, control_engine(call->control), lightpath);
}

static void count_decision(struct service_statistics *statistics, const struct verdict *verdict,
                           double seconds)
{
    histogram_add(&statistics->decision_time, seconds);
    const char *name = verdict->algorithm ? verdict->algorithm->entry->name : "(explicit)";
    size_t i = 0;
    while (i < statistics->usage_count && strcmp(statistics->usages[i].algorithm, name) != 0)
        i++;
    if (i == statistics->usage_count) {
        RESERVE(statistics->usages, statistics->usage_capacity, ++statistics->usage_count);
        statistics->usages[i] = (struct service_usage){.algorithm = xstrdup(name)};
    }
    statistics->usages[i].outcomes[verdict->outcome]++;
}

/* A request that is repeated counts its duration from the first time. */
static bool read_lease(const struct call *call, const Lightpath__Setup *setup, int64_t now_ms,
                       struct intent *intent, struct error *error)
{
    if (setup->lease_case != LIGHTPATH__SETUP__LEASE_LEASE_S)
        return !setup->lease_case ||
               expiry_from_time(setup->expires_ms, now_ms, &intent->expires_ms, error);
    const struct lightpath *earlier =
        control_find(call->control, (struct selector){.name = intent->name}, NULL);
    return expiry_from_duration(setup->lease_s, earlier ? earlier->created_ms : now_ms,
                                &intent->expires_ms, error);
}

/* Gives the intent a copy of its constraints, or empty ones, for the caller to change. */
static struct constraints *copy_constraints(const struct call *call, struct intent *intent)
{
    struct constraints *copy = fields_create(&constraints_table, call->arena);
    if (intent->constraints)
        *copy = *intent->constraints;
    intent->constraints = copy;
    return copy;
}

static bool read_width(const struct call *call, double ghz, struct intent *intent,
                       struct error *error)
{
    if (!(ghz > 0 && ghz <= LP_MAX_SLOTS * SLOT_GHZ))
        return fail(error, ERROR_INVALID, "a width must be above 0 and at most %.0f GHz, not %g",
                    LP_MAX_SLOTS * SLOT_GHZ, ghz);
    struct constraints *constraints = copy_constraints(call, intent);
    if (constraints->slots)
        return fail(error, ERROR_INVALID, "give either a width or a number of slots");
    const struct profile *profile = engine_profile(control_engine(call->control));
    constraints->slots = (uint32_t)profile_slots_covering(profile, ghz);
    if (intent->demand.gbps == 0)
        intent->demand.gbps = profile_robust_rate(profile, constraints->slots);
    return true;
}

static bool read_setup(const struct call *call, const Lightpath__Setup *setup, int64_t now_ms,
                       struct intent *intent, struct error *error)
{
    if (!describe_read_setup(call->arena, call_network(call), setup, intent, error))
        return false;
    intent->origin = call->caller->origin;
    intent->creator = call->caller->user;
    intent->tapi = call->caller->tapi;
    if (setup->width_ghz != 0 && !read_width(call, setup->width_ghz, intent, error))
        return fail_field(error, "width_ghz");
    return read_lease(call, setup, now_ms, intent, error) ||
           fail_field(error, setup->lease_case == LIGHTPATH__SETUP__LEASE_LEASE_S ? "lease_s"
                                                                                  : "expires_ms");
}

/* A transaction has the same limit on its work as a batch. */
static bool check_transaction(const struct call *call, struct error *error)
{
    const struct transaction *transaction = &call->service->transaction;
    return !transaction->is_open || !work_exhausted(&transaction->work) ||
           fail(error, ERROR_LIMIT,
                "the edit takes more than the limit of %d steps of work; split it", BATCH_MAX_WORK);
}

static void charge_transaction(const struct call *call, const struct verdict *verdict)
{
    if (call->service->transaction.is_open)
        work_spend(&call->service->transaction.work, verdict->work);
}

static bool set_up(struct call *call, const Lightpath__Setup *setup, struct verdict *verdict,
                   struct error *error)
{
    struct intent intent;
    int64_t now_ms = clock_unix_ms();
    if (!check_transaction(call, error) || !read_setup(call, setup, now_ms, &intent, error))
        return false;
    double start = clock_seconds();
    if (!control_propose(call->control, &intent, setup->dry_run, verdict, error))
        return false;
    double seconds = clock_seconds() - start;
    charge_transaction(call, verdict);
    if (control_planned_moves(call->control)->count)
        call->moves = describe_moves(call->arena, call->control, &call->move_count);
    if (setup->dry_run || verdict->existed)
        return true;
    if (!call->rehearses)
        count_decision(&call->service->statistics, verdict, seconds);
    if (verdict->lightpath)
        verdict->lightpath = control_admit(call->control, now_ms);
    return true;
}

static bool reply_with_verdict(struct call *call, const struct verdict *verdict)
{
    const struct lightpath *lightpath = verdict->lightpath;
    if (!lightpath)
        return call_reply(call, LIGHTPATH__REPLY__RESULT_BLOCKED,
                          describe_refusal(call->arena, call->control, verdict->outcome));
    Lightpath__Accepted *accepted = message_create(call->arena, &lightpath__accepted__descriptor);
    accepted->existed = verdict->existed;
    accepted->moves = call->moves;
    accepted->n_moves = call->move_count;
    /* A dry run shows each link's quality, unless others would have to move first: they are still
     * lit in its slots. */
    bool is_dry_run = !lightpath->id;
    if (is_dry_run && !call->move_count)
        accepted->lightpath =
            describe_lightpath_in_full(call->arena, control_engine(call->control), lightpath);
    else
        accepted->lightpath = describe(call, lightpath);
    if (is_dry_run)
        accepted->lightpath->created_ms = clock_unix_ms();
    return call_reply(call, LIGHTPATH__REPLY__RESULT_ACCEPTED, accepted);
}

bool answer_setup(struct call *call, struct error *error)
{
    struct verdict verdict;
    return set_up(call, call->request->setup, &verdict, error) &&
           reply_with_verdict(call, &verdict);
}

bool answer_resize(struct call *call, struct error *error)
{
    const Lightpath__Resize *resize = call->request->resize;
    const struct lightpath *lightpath = find(call, resize->lightpath, error);
    struct verdict verdict;
    return (lightpath || fail_field(error, "lightpath")) &&
           control_resize(call->control, lightpath, resize->gbps, resize->allow_move, &verdict,
                          error) &&
           reply_with_verdict(call, &verdict);
}

static bool drop_constraint(struct constraints *constraints, const char *name, struct error *error)
{
    const struct constraints none = {0};
    char plain[64] = "";
    text_append(plain, sizeof plain, "%s", name);
    for (char *dash; (dash = strchr(plain, '-'));) /* as YANG spells it */
        *dash = '_';
    const struct field *field = fields_find(&constraints_table, plain);
    if (field) {
        field_copy(field, constraints, &none);
        return true;
    }
    if (strcmp(name, "all") == 0) {
        *constraints = none;
        return true;
    }
    char known[512] = "all";
    for (size_t i = 0; i < constraints_table.count; i++)
        text_append_item(known, sizeof known, constraints_table.fields[i].name);
    return fail(error, ERROR_INVALID, "there is no constraint \"%.60s\" to drop; there are %s",
                name, known);
}

static bool edit_constraints(const struct call *call, const Lightpath__Edit *edit,
                             struct intent *intent, struct error *error)
{
    struct constraints *merged = copy_constraints(call, intent);
    for (size_t i = 0; i < edit->n_drop_constraints; i++) {
        if (!drop_constraint(merged, edit->drop_constraints[i], error))
            return fail_field(error, "drop_constraints");
    }
    const void *given = message_to_fields(call->arena, &constraints_table, edit->constraints);
    for (size_t i = 0; given && i < constraints_table.count; i++) {
        if (field_is_set(given, &constraints_table.fields[i]))
            field_copy(&constraints_table.fields[i], merged, given);
    }
    return true;
}

static bool edit_intent(const struct call *call, const Lightpath__Edit *edit, struct intent *intent,
                        struct error *error)
{
    if (edit->note_choice_case)
        intent->note = message_text_or_null(edit->note);
    if (edit->priority_choice_case)
        intent->priority = edit->priority;
    if (edit->protect_choice_case)
        intent->protect = edit->protect;
    if (edit->pinned_choice_case)
        intent->pinned = edit->pinned;
    if (edit->no_restore_choice_case)
        intent->no_restore = edit->no_restore;
    if (edit->regenerate_choice_case)
        intent->regenerate = edit->regenerate;
    if (edit->gbps != 0)
        intent->demand.gbps = edit->gbps;
    if (edit->algorithm_choice_case) {
        intent->default_algorithm = !*edit->algorithm;
        intent->algorithm = *edit->algorithm ? edit->algorithm : intent->algorithm;
    }
    if (edit->placement)
        intent->placement = protobuf_c_message_get_packed_size(&edit->placement->base)
                                ? message_to_fields(call->arena, &placement_table, edit->placement)
                                : NULL;
    if (call->caller->tapi)
        intent->tapi = call->caller->tapi;
    if (!edit_constraints(call, edit, intent, error))
        return false;
    if (edit->lease_case == LIGHTPATH__EDIT__LEASE_LEASE_S)
        return expiry_from_duration(edit->lease_s, clock_unix_ms(), &intent->expires_ms, error) ||
               fail_field(error, "lease_s");
    return !edit->lease_case ||
           expiry_from_time(edit->expires_ms, clock_unix_ms(), &intent->expires_ms, error) ||
           fail_field(error, "expires_ms");
}

bool answer_edit(struct call *call, struct error *error)
{
    const Lightpath__Edit *edit = call->request->edit;
    const struct lightpath *lightpath = find(call, edit->lightpath, error);
    if (!lightpath)
        return fail_field(error, "lightpath");
    struct intent wanted = lightpath->intent;
    struct verdict verdict;
    if (!check_transaction(call, error) || !edit_intent(call, edit, &wanted, error) ||
        !control_edit(call->control, lightpath, &wanted, edit->allow_move, &verdict, error))
        return false;
    charge_transaction(call, &verdict);
    /* The reply then shows a lightpath that has been restored at once. */
    if (verdict.lightpath && lightpath_is_waiting(lightpath)) {
        service_restore(call->service);
        call->restored = true;
    }
    return reply_with_verdict(call, &verdict);
}

/* Returns the lightpath as it was, or NULL. */
static Lightpath__Lightpath *tear_down(const struct call *call, const Lightpath__Selector *selector,
                                       struct error *error)
{
    const struct lightpath *lightpath = find(call, selector, error);
    if (!lightpath)
        return NULL;
    Lightpath__Lightpath *message = describe(call, lightpath);
    control_teardown(call->control, lightpath);
    return message;
}

bool answer_teardown(struct call *call, struct error *error)
{
    Lightpath__Lightpath *message = tear_down(call, call->request->teardown, error);
    return message && call_reply(call, LIGHTPATH__REPLY__RESULT_LIGHTPATH, message);
}

bool answer_get(struct call *call, struct error *error)
{
    const struct lightpath *lightpath = find(call, call->request->get, error);
    return lightpath && call_reply(call, LIGHTPATH__REPLY__RESULT_LIGHTPATH,
                                   service_describe_in_full(call->service, call->arena, lightpath));
}

/* Sets `*message` to the lightpath of the change, or to NULL if the `verdict` is a refusal. */
static bool apply_change(struct call *call, const Lightpath__Change *change,
                         struct verdict *verdict, Lightpath__Lightpath **message,
                         struct error *error)
{
    switch (change->operation_case) {
    case LIGHTPATH__CHANGE__OPERATION_SETUP:
        if (change->setup->dry_run)
            return fail(error, ERROR_INVALID, "a batch cannot hold a dry run");
        if (!set_up(call, change->setup, verdict, error))
            return false;
        *message = verdict->lightpath ? describe(call, verdict->lightpath) : NULL;
        return true;
    case LIGHTPATH__CHANGE__OPERATION_TEARDOWN:
        *message = tear_down(call, change->teardown, error);
        return *message != NULL;
    default:
        return fail(error, ERROR_INVALID, "the change is neither a setup nor a teardown");
    }
}

static bool check_batch_work(const struct work *work, struct error *error)
{
    return !work_exhausted(work) ||
           fail(error, ERROR_LIMIT,
                "the batch takes more than the limit of %d steps of work; split it",
                BATCH_MAX_WORK);
}

/* Applies changes until one fails, and then fills in the cause. */
static bool apply_batch(struct call *call, Lightpath__BatchResult *batch)
{
    const Lightpath__Batch *request = call->request->batch;
    struct work work = {.limit = BATCH_MAX_WORK};
    for (size_t i = 0; i < request->n_changes; i++) {
        struct verdict verdict = {0};
        Lightpath__Lightpath *message;
        struct error error;
        if (!check_batch_work(&work, &error) ||
            !apply_change(call, request->changes[i], &verdict, &message, &error)) {
            batch->cause_case = LIGHTPATH__BATCH_RESULT__CAUSE_ERROR;
            batch->error = describe_error(call->arena, &error);
            return false;
        }
        if (!message) {
            batch->cause_case = LIGHTPATH__BATCH_RESULT__CAUSE_BLOCKED;
            batch->blocked = describe_refusal(call->arena, call->control, verdict.outcome);
            return false;
        }
        /* Describing a hop costs about as much as ten steps, and bounds the reply's size. */
        work_spend(&work, verdict.work + 10 * describe_weight(message));
        batch->lightpaths[batch->n_lightpaths++] = message;
    }
    return true;
}

static void forget_new_ids(Lightpath__BatchResult *batch, uint64_t last_id)
{
    for (size_t i = 0; i < batch->n_lightpaths; i++) {
        if (batch->lightpaths[i]->id > last_id)
            batch->lightpaths[i]->id = 0;
    }
}

bool answer_batch(struct call *call, struct error *error)
{
    (void)error;
    Lightpath__BatchResult *batch =
        message_create(call->arena, &lightpath__batch_result__descriptor);
    batch->lightpaths = message_array(call->arena, call->request->batch->n_changes);
    struct savepoint before = control_save(call->control);
    call->rehearses = call->request->batch->dry_run;
    control_rehearse(call->control, call->rehearses);
    batch->applied = apply_batch(call, batch);
    control_rehearse(call->control, false);
    if (call->rehearses) {
        control_abandon(call->control, &before);
        forget_new_ids(batch, before.last_id);
    }
    if (!batch->applied) {
        control_undo(call->control, &before);
        batch->failed_index = (uint32_t)batch->n_lightpaths;
        batch->n_lightpaths = 0;
    }
    return call_reply(call, LIGHTPATH__REPLY__RESULT_BATCH, batch);
}

bool answer_defragment(struct call *call, struct error *error)
{
    const Lightpath__Defragment *request = call->request->defragment;
    if (request->max_moves > DEFRAGMENT_MAX_MOVES)
        return fail(error, ERROR_LIMIT, "more than the limit of %d moves at a time",
                    DEFRAGMENT_MAX_MOVES);
    struct defragmentation job = {.most_moves = request->max_moves ? request->max_moves
                                                                   : DEFRAGMENT_DEFAULT_MOVES};
    control_plan_defragmentation(call->control, &job);
    Lightpath__Defragmented *result =
        message_create(call->arena, &lightpath__defragmented__descriptor);
    result->moves = describe_moves(call->arena, call->control, &result->n_moves);
    result->fragmentation_before = job.before;
    result->fragmentation_after = job.after;
    result->cut_short = job.cut_short;
    if (!request->dry_run)
        control_defragment(call->control);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_DEFRAGMENTED, result);
}

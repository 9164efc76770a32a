/* The operations on the daemon as a whole. */
#include "service_private.h"

#include "clock.h"
#include "feed.h"

enum {
    HISTORY_DEFAULT_ENTRIES = 100,
    HISTORY_MAX_ENTRIES = 10000,
};

static void describe_system(const struct call *call, const struct control_status *now,
                            Lightpath__Status *status)
{
    const struct network *network = call_network(call);
    const struct profile *profile = engine_profile(control_engine(call->control));
    status->network = network->name;
    for (uint32_t node = 0; node < network->node_count; node++)
        status->nodes += !network->nodes[node].removed;
    for (uint32_t link = 0; link < network->link_count; link++) {
        status->links += !network->links[link].removed;
        status->links_down += !network->links[link].removed && now->down[link];
    }
    status->profile = (char *)profile->name;
    status->cores = profile->cores;
    status->slots = profile->slots;
    status->qot = (char *)qot_model_names[profile->qot];
    status->algorithm = (char *)now->algorithm;
    status->modes = message_array(call->arena, profile->format_count);
    for (uint32_t i = 0; profile->has_modes && i < profile->format_count; i++)
        status->modes[status->n_modes++] = (char *)profile->formats[i].name;
    status->bands = message_array(call->arena, profile->band_count);
    for (uint32_t i = 0; i < profile->band_count; i++)
        status->bands[status->n_bands++] = (char *)profile->bands[i].name;
}

static void describe_load(const struct call *call, const struct control_status *now,
                          Lightpath__Status *status)
{
    struct engine_counters spectrum = engine_counters(control_engine(call->control));
    status->lightpaths = now->lightpaths;
    status->failed = now->failed;
    status->unprotected = now->unprotected;
    status->restoring = service_leads(call->service) && control_is_restoring(call->control);
    status->used_slots = spectrum.used_slots;
    status->total_slots = spectrum.slots;
    status->sequence = control_sequence(call->control);
    status->accepted = now->counters.outcomes[OUTCOME_ACCEPTED];
    for (int outcome = OUTCOME_ACCEPTED + 1; outcome < OUTCOME_COUNT; outcome++)
        status->blocked += now->counters.outcomes[outcome];
    status->torn_down = now->counters.teardowns;
    status->max_moves = now->max_moves;
    status->moves = now->counters.moves;
    status->hit = now->counters.hit;
    status->restored = now->counters.restored;
}

bool answer_status(struct call *call, struct error *error)
{
    (void)error;
    struct service *service = call->service;
    const struct commit_statistics *commits = committer_statistics(service->committer);
    Lightpath__Status *status = message_create(call->arena, &lightpath__status__descriptor);
    status->version = LIGHTPATH_VERSION;
    status->database = message_text(call->arena, service->database);
    status->schema_version = store_schema_version();
    status->uptime_s = clock_seconds() - service->statistics.started;
    status->commits = commits->time.count;
    status->held_wal_bytes = commits->held_wal_bytes;
    status->reload_error = service->reload_error.message;

    struct control_status now = control_status(call->control);
    describe_system(call, &now, status);
    describe_load(call, &now, status);
    service_count_devices(service, status);
    service_describe_role(service, call->arena, status);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_STATUS, status);
}

bool answer_algorithms(struct call *call, struct error *error)
{
    (void)error;
    return call_reply(call, LIGHTPATH__REPLY__RESULT_ALGORITHMS,
                      describe_algorithms(call->arena, control_status(call->control).catalog));
}

/* Fills the list from its end, since the newest comes first. */
static void add_history_entry(const struct history_entry *entry, void *context)
{
    const struct call *call = context;
    Lightpath__HistoryEntry *message =
        message_create(call->arena, &lightpath__history_entry__descriptor);
    message->sequence = entry->sequence;
    message->kind = describe_event_kind(entry->kind);
    message->time_ms = entry->time_ms;
    message->lightpath_id = entry->lightpath;
    message->name = message_text(call->arena, entry->name);
    message->detail = message_text(call->arena, entry->detail);
    *--call->reply->history->entries = message;
    call->reply->history->n_entries++;
}

bool answer_history(struct call *call, struct error *error)
{
    const Lightpath__GetHistory *request = call->request->history;
    const Lightpath__Selector *whose = request->lightpath;
    struct history_query query = {
        .limit = request->limit, .visit = add_history_entry, .context = call};
    if (!query.limit)
        query.limit = HISTORY_DEFAULT_ENTRIES;
    if (query.limit > HISTORY_MAX_ENTRIES)
        query.limit = HISTORY_MAX_ENTRIES;
    if (whose && whose->key_case == LIGHTPATH__SELECTOR__KEY_NAME)
        query.name = whose->name;
    else if (whose && whose->id)
        query.id = whose->id;
    else if (whose)
        return fail(error, ERROR_INVALID, "give the lightpath's id or name");

    Lightpath__History *history = message_create(call->arena, &lightpath__history__descriptor);
    history->entries =
        (Lightpath__HistoryEntry **)message_array(call->arena, query.limit) + query.limit;
    call_reply(call, LIGHTPATH__REPLY__RESULT_HISTORY, history);
    return committer_read_history(call->service->committer, query, error);
}

bool answer_subscribe(struct call *call, struct error *error)
{
    const Lightpath__Subscribe *request = call->request->subscribe;
    if (request->resume_case && !feed_check_start(call->service, request->after_sequence, error))
        return fail_field(error, "after_sequence");
    Lightpath__Subscribed *subscribed =
        message_create(call->arena, &lightpath__subscribed__descriptor);
    subscribed->sequence =
        request->resume_case ? request->after_sequence : control_sequence(call->control);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_SUBSCRIBED, subscribed);
}

bool answer_reload(struct call *call, struct error *error)
{
    struct reload_report report = {.arena = call->arena};
    if (!service_reload(call->service, &report, error))
        return false;
    Lightpath__Reloaded *reloaded = message_create(call->arena, &lightpath__reloaded__descriptor);
    reloaded->warnings = report.warnings;
    reloaded->n_warnings = report.count;
    return call_reply(call, LIGHTPATH__REPLY__RESULT_RELOADED, reloaded);
}

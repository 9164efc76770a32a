#include "api.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "network_file.h"

enum {
    PAGE_DEFAULT_LIGHTPATHS = 1000,
    PAGE_MAX_LIGHTPATHS = 10000,
    PAGE_MAX_HOPS = 100000,
    HISTORY_DEFAULT_ENTRIES = 100,
    HISTORY_MAX_ENTRIES = 10000,
    BATCH_MAX_WORK = 10 * ENGINE_WORK_LIMIT,
};

/* One request on its way. */
struct call {
    struct arena *arena;
    struct service *service;
    const struct engine *engine;
    const Lightpath__Request *request;
    Lightpath__Reply *reply;
};

static void describe_all_links(const struct call *call, const struct lightpath *lightpath,
                               Lightpath__Lightpath *message)
{
    describe_links(call->arena, call->engine, lightpath->channel, message->channel);
    describe_links(call->arena, call->engine, lightpath->backup, message->backup);
}

static bool reply_with_decision(const struct call *call, const struct setup_result *result)
{
    Lightpath__Reply *reply = call->reply;
    if (result->lightpath) {
        reply->result_case = LIGHTPATH__REPLY__RESULT_ACCEPTED;
        reply->accepted = message_create(call->arena, &lightpath__accepted__descriptor);
        reply->accepted->lightpath =
            describe_lightpath(call->arena, call->engine, result->lightpath);
        reply->accepted->existed = result->existed;
        if (!result->lightpath->id)
            describe_all_links(call, result->lightpath, reply->accepted->lightpath);
    } else {
        reply->result_case = LIGHTPATH__REPLY__RESULT_BLOCKED;
        reply->blocked = describe_refusal(call->arena, call->engine, result->outcome);
    }
    return true;
}

static bool reply_with(const struct call *call, const struct lightpath *lightpath)
{
    if (lightpath) {
        call->reply->result_case = LIGHTPATH__REPLY__RESULT_LIGHTPATH;
        call->reply->lightpath = describe_lightpath(call->arena, call->engine, lightpath);
    }
    return lightpath != NULL;
}

static bool answer_get(const struct call *call, struct error *error)
{
    const struct lightpath *lightpath = service_find(call->service, call->request->get, error);
    if (!reply_with(call, lightpath))
        return false;
    describe_all_links(call, lightpath, call->reply->lightpath);
    return true;
}

static uint32_t count_hops(const struct lightpath *lightpath)
{
    return (lightpath->channel ? lightpath->channel->hops : 0) +
           (lightpath->backup ? lightpath->backup->hops : 0);
}

/* About the size of a description, in hops. */
static size_t weigh(const struct lightpath *lightpath)
{
    return count_hops(lightpath) + ((lightpath->note ? strlen(lightpath->note) : 0) +
                                    (lightpath->constraints ? strlen(lightpath->constraints) : 0)) /
                                       32;
}

static bool apply_change(struct service *service, const Lightpath__Change *change,
                         struct setup_result *result, struct error *error)
{
    *result = (struct setup_result){0};
    switch (change->operation_case) {
    case LIGHTPATH__CHANGE__OPERATION_SETUP:
        if (change->setup->dry_run)
            return fail(error, ERROR_INVALID, "a batch cannot hold a dry run");
        return service_setup(service, change->setup, result, error);
    case LIGHTPATH__CHANGE__OPERATION_TEARDOWN:
        result->lightpath = service_teardown(service, change->teardown, error);
        return result->lightpath != NULL;
    default:
        return fail(error, ERROR_INVALID, "the change is neither a setup nor a teardown");
    }
}

/* Applies changes until one fails, and then fills in the cause. */
static bool apply_batch(const struct call *call, Lightpath__BatchResult *batch)
{
    const Lightpath__Batch *request = call->request->batch;
    struct work work = {.limit = BATCH_MAX_WORK};
    for (size_t i = 0; i < request->n_changes; i++) {
        struct setup_result result;
        struct error error;
        if (work_exhausted(&work))
            error_set(&error, ERROR_LIMIT,
                      "the batch takes more than the limit of %d steps of work; split it",
                      BATCH_MAX_WORK);
        if (work_exhausted(&work) ||
            !apply_change(call->service, request->changes[i], &result, &error)) {
            batch->cause_case = LIGHTPATH__BATCH_RESULT__CAUSE_ERROR;
            batch->error = describe_error(call->arena, &error);
            return false;
        }
        if (!result.lightpath) {
            batch->cause_case = LIGHTPATH__BATCH_RESULT__CAUSE_BLOCKED;
            batch->blocked = describe_refusal(call->arena, call->engine, result.outcome);
            return false;
        }
        /* Describing a hop costs about as much as ten steps, and bounds the reply's size. */
        work_spend(&work, result.work + 10 * weigh(result.lightpath));
        batch->lightpaths[batch->n_lightpaths++] =
            describe_lightpath(call->arena, call->engine, result.lightpath);
    }
    return true;
}

static void answer_batch(const struct call *call)
{
    Lightpath__BatchResult *batch =
        message_create(call->arena, &lightpath__batch_result__descriptor);
    batch->lightpaths = message_array(call->arena, call->request->batch->n_changes);
    struct savepoint before = service_save(call->service);
    batch->applied = apply_batch(call, batch);
    if (!batch->applied) {
        service_undo(call->service, &before);
        batch->failed_index = (uint32_t)batch->n_lightpaths;
        batch->n_lightpaths = 0;
    }
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_BATCH;
    call->reply->batch = batch;
}

static void answer_list(const struct call *call)
{
    const Lightpath__List *list = call->request->list;
    size_t limit = list->limit ? list->limit : PAGE_DEFAULT_LIGHTPATHS, hops = 0;
    limit = limit < PAGE_MAX_LIGHTPATHS ? limit : PAGE_MAX_LIGHTPATHS;
    Lightpath__Page *page = message_create(call->arena, &lightpath__page__descriptor);
    page->lightpaths = message_array(call->arena, limit);
    page->sequence = service_status(call->service).sequence;
    uint64_t last_id = list->after_id;
    for (const struct lightpath *next; (next = service_next(call->service, last_id));
         last_id = next->id) {
        if (page->n_lightpaths == limit || hops >= PAGE_MAX_HOPS) {
            page->next_after_id = last_id;
            break;
        }
        page->lightpaths[page->n_lightpaths++] =
            describe_lightpath(call->arena, call->engine, next);
        hops += weigh(next);
    }
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_PAGE;
    call->reply->page = page;
}

static void answer_status(const struct call *call)
{
    struct service_status now = service_status(call->service);
    struct engine_counters spectrum = engine_counters(call->engine);
    const struct network *network = engine_network(call->engine);
    const struct profile *profile = engine_profile(call->engine);
    Lightpath__Status *status = message_create(call->arena, &lightpath__status__descriptor);
    status->version = LIGHTPATH_VERSION;
    status->database = message_text(call->arena, store_path(now.store));
    status->schema_version = store_schema_version();
    status->uptime_s = now.uptime_s;
    status->network = network->name;
    for (uint32_t node = 0; node < network->node_count; node++)
        status->nodes += !network->nodes[node].removed;
    for (uint32_t link = 0; link < network->link_count; link++) {
        status->links += !network->links[link].removed;
        status->links_down += !network->links[link].removed && now.down[link];
    }
    status->profile = (char *)profile->name;
    status->cores = profile->cores;
    status->slots = profile->slots;
    status->qot = (char *)qot_model_names[profile->qot];
    status->algorithm = (char *)now.algorithm;
    status->lightpaths = now.lightpaths;
    status->used_slots = spectrum.used_slots;
    status->total_slots = spectrum.slots;
    status->sequence = now.sequence;
    status->accepted = now.counters.outcomes[OUTCOME_ACCEPTED];
    for (int outcome = OUTCOME_ACCEPTED + 1; outcome < OUTCOME_COUNT; outcome++)
        status->blocked += now.counters.outcomes[outcome];
    status->torn_down = now.counters.teardowns;
    status->commits = now.counters.commits;
    status->hit = now.counters.hit;
    status->restored = now.counters.restored;
    status->failed = now.failed;
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_STATUS;
    call->reply->status = status;
}

static char *network_document(const struct call *call)
{
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    network_write_native(engine_network(call->engine), out);
    fclose(out);
    char *copy = arena_copy(call->arena, must(text), size + 1);
    free(text);
    return copy;
}

static void answer_network(const struct call *call)
{
    struct service_status now = service_status(call->service);
    Lightpath__Network *network = describe_network(call->arena, call->engine, now.down);
    network->faults = message_array(call->arena, network->n_faults = now.faults->count);
    for (size_t i = 0; i < network->n_faults; i++)
        network->faults[i] = describe_fault(call->arena, &now.faults->items[i]);
    network->reservations =
        message_array(call->arena, network->n_reservations = now.reservation_count);
    for (size_t i = 0; i < network->n_reservations; i++)
        network->reservations[i] =
            describe_reservation(call->arena, engine_network(call->engine), now.reservations[i]);
    if (call->request->network->documents) {
        network->network_document = network_document(call);
        network->profile_document = (char *)now.profile_document;
    }
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_NETWORK;
    call->reply->network = network;
}

static bool answer_fault(const struct call *call, struct error *error)
{
    const struct network *network = engine_network(call->engine);
    struct service_status before = service_status(call->service);
    const bool *was_down = arena_copy(call->arena, before.down, network->link_count * sizeof(bool));
    if (!service_set_fault(call->service, call->request->fault, error))
        return false;
    service_recover(call->service);
    struct service_status now = service_status(call->service);
    Lightpath__FaultResult *result =
        message_create(call->arena, &lightpath__fault_result__descriptor);
    result->links = message_array(call->arena, network->link_count);
    for (uint32_t link = 0; link < network->link_count; link++) {
        if (now.down[link] != was_down[link] && !network->links[link].removed)
            result->links[result->n_links++] = network->links[link].name;
    }
    result->hit = now.counters.hit - before.counters.hit;
    result->restored = now.counters.restored - before.counters.restored;
    result->failed = now.failed;
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_FAULT;
    call->reply->fault = result;
    return true;
}

static Lightpath__Event__Kind event_kind(enum change_kind kind)
{
    _Static_assert(CHANGE_KINDS == (int)LIGHTPATH__EVENT__KIND__UNRESERVED,
                   "the kinds go together");
    return (Lightpath__Event__Kind)(kind + 1);
}

/* Fills the list from its end, since the newest comes first. */
static void add_history_entry(const struct history_entry *entry, void *context)
{
    const struct call *call = context;
    Lightpath__HistoryEntry *message =
        message_create(call->arena, &lightpath__history_entry__descriptor);
    message->sequence = entry->sequence;
    message->kind = event_kind(entry->kind);
    message->time_ms = entry->time_ms;
    message->lightpath_id = entry->lightpath;
    message->name = message_text(call->arena, entry->name);
    message->detail = message_text(call->arena, entry->detail);
    *--call->reply->history->entries = message;
    call->reply->history->n_entries++;
}

static bool answer_history(const struct call *call, struct error *error)
{
    const Lightpath__GetHistory *request = call->request->history;
    const Lightpath__Selector *whose = request->lightpath;
    struct history_query query = {.limit =
                                      request->limit ? request->limit : HISTORY_DEFAULT_ENTRIES,
                                  .visit = add_history_entry,
                                  .context = (void *)call};
    query.limit = query.limit < HISTORY_MAX_ENTRIES ? query.limit : HISTORY_MAX_ENTRIES;
    if (whose && whose->key_case == LIGHTPATH__SELECTOR__KEY_NAME)
        query.name = whose->name;
    else if (whose && !(query.id = whose->id))
        return fail(error, ERROR_INVALID, "give the lightpath's id or name");
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_HISTORY;
    call->reply->history = message_create(call->arena, &lightpath__history__descriptor);
    call->reply->history->entries =
        (Lightpath__HistoryEntry **)message_array(call->arena, query.limit) + query.limit;
    return store_read_history(service_status(call->service).store, query, error);
}

/* These may replace the engine. */
static bool answer_change(const struct call *call, struct error *error)
{
    const Lightpath__Request *request = call->request;
    Lightpath__Changed *changed = message_create(call->arena, &lightpath__changed__descriptor);
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_CHANGED;
    call->reply->changed = changed;
    switch (request->operation_case) {
    case LIGHTPATH__REQUEST__OPERATION_ADD_NODE:
        return service_add_node(call->service, request->add_node, changed, error);
    case LIGHTPATH__REQUEST__OPERATION_REMOVE_NODE:
        return service_remove_node(call->service, request->remove_node, changed, error);
    case LIGHTPATH__REQUEST__OPERATION_ADD_LINK:
        return service_add_link(call->service, request->add_link, changed, error);
    case LIGHTPATH__REQUEST__OPERATION_REMOVE_LINK:
        return service_remove_link(call->service, request->remove_link, changed, error);
    case LIGHTPATH__REQUEST__OPERATION_RESERVE:
        return service_reserve(call->service, request->reserve, changed, error);
    case LIGHTPATH__REQUEST__OPERATION_UNRESERVE:
        return service_unreserve(call->service, request->unreserve, changed, error);
    default:
        return fail(error, ERROR_INVALID, "the request has no operation");
    }
}

static bool answer(const struct call *call, struct error *error)
{
    Lightpath__Reply *reply = call->reply;
    struct setup_result result;
    switch (call->request->operation_case) {
    case LIGHTPATH__REQUEST__OPERATION_SETUP:
        return service_setup(call->service, call->request->setup, &result, error) &&
               reply_with_decision(call, &result);
    case LIGHTPATH__REQUEST__OPERATION_RESIZE:
        return service_resize(call->service, call->request->resize, &result, error) &&
               reply_with_decision(call, &result);
    case LIGHTPATH__REQUEST__OPERATION_TEARDOWN:
        return reply_with(call, service_teardown(call->service, call->request->teardown, error));
    case LIGHTPATH__REQUEST__OPERATION_FAULT:
        return answer_fault(call, error);
    case LIGHTPATH__REQUEST__OPERATION_HISTORY:
        return answer_history(call, error);
    case LIGHTPATH__REQUEST__OPERATION_GET:
        return answer_get(call, error);
    case LIGHTPATH__REQUEST__OPERATION_BATCH:
        answer_batch(call);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_LIST:
        answer_list(call);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_STATUS:
        answer_status(call);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_ALGORITHMS:
        reply->result_case = LIGHTPATH__REPLY__RESULT_ALGORITHMS;
        reply->algorithms = describe_algorithms(call->arena, service_status(call->service).catalog);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_NETWORK:
        answer_network(call);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE:
        reply->result_case = LIGHTPATH__REPLY__RESULT_SUBSCRIBED;
        reply->subscribed = message_create(call->arena, &lightpath__subscribed__descriptor);
        reply->subscribed->sequence = service_status(call->service).sequence;
        return true;
    default:
        return answer_change(call, error);
    }
}

static Lightpath__Reply *create_reply(struct arena *arena, uint64_t id)
{
    Lightpath__Reply *reply = message_create(arena, &lightpath__reply__descriptor);
    reply->id = id;
    return reply;
}

static bool changes_state(const Lightpath__Request *request)
{
    switch (request->operation_case) {
    case LIGHTPATH__REQUEST__OPERATION_SETUP:
        return !request->setup->dry_run;
    case LIGHTPATH__REQUEST__OPERATION_GET:
    case LIGHTPATH__REQUEST__OPERATION_LIST:
    case LIGHTPATH__REQUEST__OPERATION_STATUS:
    case LIGHTPATH__REQUEST__OPERATION_ALGORITHMS:
    case LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE:
    case LIGHTPATH__REQUEST__OPERATION_NETWORK:
    case LIGHTPATH__REQUEST__OPERATION_HISTORY:
        return false;
    default:
        return true;
    }
}

Lightpath__Reply *api_answer(struct arena *arena, struct service *service,
                             const Lightpath__Request *request, bool may_write)
{
    if (!may_write && changes_state(request))
        return api_error(arena, request->id,
                         &(struct error){ERROR_DENIED, "this user may only read"});
    struct call call = {arena, service, service_engine(service), request,
                        create_reply(arena, request->id)};
    struct error error;
    if (!answer(&call, &error))
        return api_error(arena, request->id, &error);
    if (request->operation_case != LIGHTPATH__REQUEST__OPERATION_FAULT)
        service_recover(service);
    return call.reply;
}

Lightpath__Reply *api_error(struct arena *arena, uint64_t id, const struct error *error)
{
    Lightpath__Reply *reply = create_reply(arena, id);
    reply->result_case = LIGHTPATH__REPLY__RESULT_ERROR;
    reply->error = describe_error(arena, error);
    return reply;
}

Lightpath__Reply *api_event(struct arena *arena, const struct service *service, uint64_t id,
                            const struct announcement *announcement, size_t index)
{
    const struct change *change = &announcement->changes[index];
    Lightpath__Reply *reply = create_reply(arena, id);
    reply->result_case = LIGHTPATH__REPLY__RESULT_EVENT;
    reply->event = message_create(arena, &lightpath__event__descriptor);
    reply->event->sequence = announcement->first_sequence + index;
    reply->event->kind = event_kind(change->kind);
    reply->event->time_ms = announcement->time_ms;
    if (change_lightpath(change))
        reply->event->lightpath =
            describe_lightpath(arena, service_engine(service), change_lightpath(change));
    else
        reply->event->subject = change->subject;
    if (change->detail)
        reply->event->detail = change->detail;
    return reply;
}

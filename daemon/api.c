#include "api.h"

enum {
    PAGE_DEFAULT_LIGHTPATHS = 1000,
    PAGE_MAX_LIGHTPATHS = 10000,
    PAGE_MAX_HOPS = 100000,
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

static const char *unless_empty(const char *text)
{
    return *text ? text : NULL;
}

static bool set_up(struct service *service, const Lightpath__Setup *setup,
                   struct setup_result *result, struct error *error)
{
    struct setup_request request = {
        .source = setup->source,
        .destination = setup->destination,
        .gbps = setup->gbps,
        .bidirectional = setup->bidirectional,
        .dry_run = setup->dry_run,
        .name = unless_empty(setup->name),
    };
    struct explicit_placement placement;
    if (setup->method_case == LIGHTPATH__SETUP__METHOD_ALGORITHM) {
        request.algorithm = unless_empty(setup->algorithm);
    } else if (setup->method_case == LIGHTPATH__SETUP__METHOD_PLACEMENT) {
        const Lightpath__Placement *given = setup->placement;
        placement = (struct explicit_placement){
            .nodes = given->route,
            .node_count = given->n_route,
            .links = given->links,
            .link_count = given->n_links,
            .modulation = unless_empty(given->modulation),
            .has_core = given->core_choice_case != 0,
            .core = given->core,
            .has_first_slot = given->first_slot_choice_case != 0,
            .first_slot = given->first_slot,
        };
        request.placement = &placement;
    }
    return service_setup(service, &request, result, error);
}

static bool read_selector(const Lightpath__Selector *given, struct selector *selector,
                          struct error *error)
{
    if (given->key_case == LIGHTPATH__SELECTOR__KEY_NAME)
        *selector = (struct selector){.name = given->name};
    else if (given->key_case == LIGHTPATH__SELECTOR__KEY_ID)
        *selector = (struct selector){.id = given->id};
    else
        return fail(error, ERROR_INVALID, "give the lightpath's id or name");
    return true;
}

static bool answer_setup(const struct call *call, struct error *error)
{
    struct setup_result result;
    if (!set_up(call->service, call->request->setup, &result, error))
        return false;
    Lightpath__Reply *reply = call->reply;
    if (result.lightpath) {
        reply->result_case = LIGHTPATH__REPLY__RESULT_ACCEPTED;
        reply->accepted = message_create(call->arena, &lightpath__accepted__descriptor);
        reply->accepted->lightpath =
            describe_lightpath(call->arena, call->engine, result.lightpath);
        reply->accepted->existed = result.existed;
        if (call->request->setup->dry_run)
            describe_links(call->arena, call->engine, result.lightpath->channel,
                           reply->accepted->lightpath->channel);
    } else {
        reply->result_case = LIGHTPATH__REPLY__RESULT_BLOCKED;
        reply->blocked = describe_refusal(call->arena, call->engine, result.outcome);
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

static bool answer_teardown(const struct call *call, struct error *error)
{
    struct selector selector;
    return read_selector(call->request->teardown, &selector, error) &&
           reply_with(call, service_teardown(call->service, selector, error));
}

static bool answer_get(const struct call *call, struct error *error)
{
    struct selector selector;
    if (!read_selector(call->request->get, &selector, error))
        return false;
    const struct lightpath *lightpath = service_find(call->service, selector, error);
    if (!reply_with(call, lightpath))
        return false;
    describe_links(call->arena, call->engine, lightpath->channel, call->reply->lightpath->channel);
    return true;
}

static bool apply_change(struct service *service, const Lightpath__Change *change,
                         struct setup_result *result, struct error *error)
{
    struct selector selector;
    *result = (struct setup_result){0};
    switch (change->operation_case) {
    case LIGHTPATH__CHANGE__OPERATION_SETUP:
        if (change->setup->dry_run)
            return fail(error, ERROR_INVALID, "a batch cannot hold a dry run");
        return set_up(service, change->setup, result, error);
    case LIGHTPATH__CHANGE__OPERATION_TEARDOWN:
        if (read_selector(change->teardown, &selector, error))
            result->lightpath = service_teardown(service, selector, error);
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
        work_spend(&work, result.work + 10 * result.lightpath->channel->hops);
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
        hops += next->channel->hops;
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
    status->database = message_text(call->arena, now.database);
    status->schema_version = store_schema_version();
    status->uptime_s = now.uptime_s;
    status->network = network->name;
    status->nodes = network->node_count;
    status->links = network->link_count;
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
    call->reply->result_case = LIGHTPATH__REPLY__RESULT_STATUS;
    call->reply->status = status;
}

static bool answer(const struct call *call, struct error *error)
{
    Lightpath__Reply *reply = call->reply;
    switch (call->request->operation_case) {
    case LIGHTPATH__REQUEST__OPERATION_SETUP:
        return answer_setup(call, error);
    case LIGHTPATH__REQUEST__OPERATION_TEARDOWN:
        return answer_teardown(call, error);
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
        reply->result_case = LIGHTPATH__REPLY__RESULT_NETWORK;
        reply->network = describe_network(call->arena, call->engine);
        return true;
    case LIGHTPATH__REQUEST__OPERATION_SUBSCRIBE:
        reply->result_case = LIGHTPATH__REPLY__RESULT_SUBSCRIBED;
        reply->subscribed = message_create(call->arena, &lightpath__subscribed__descriptor);
        reply->subscribed->sequence = service_status(call->service).sequence;
        return true;
    default:
        return fail(error, ERROR_INVALID, "the request has no operation");
    }
}

static Lightpath__Reply *create_reply(struct arena *arena, uint64_t id)
{
    Lightpath__Reply *reply = message_create(arena, &lightpath__reply__descriptor);
    reply->id = id;
    return reply;
}

Lightpath__Reply *api_answer(struct arena *arena, struct service *service,
                             const Lightpath__Request *request)
{
    struct call call = {arena, service, service_engine(service), request,
                        create_reply(arena, request->id)};
    struct error error;
    return answer(&call, &error) ? call.reply : api_error(arena, request->id, &error);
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
    static const Lightpath__Event__Kind kinds[] = {
        [CHANGE_CREATED] = LIGHTPATH__EVENT__KIND__CREATED,
        [CHANGE_DELETED] = LIGHTPATH__EVENT__KIND__DELETED,
    };
    const struct change *change = &announcement->changes[index];
    Lightpath__Reply *reply = create_reply(arena, id);
    reply->result_case = LIGHTPATH__REPLY__RESULT_EVENT;
    reply->event = message_create(arena, &lightpath__event__descriptor);
    reply->event->sequence = announcement->first_sequence + index;
    reply->event->kind = kinds[change->kind];
    reply->event->time_ms = announcement->time_ms;
    reply->event->lightpath = describe_lightpath(arena, service_engine(service), change->lightpath);
    return reply;
}

#include "describe.h"

#include <string.h>

#include "describe_path.h"
#include "message_fields.h"

static char *or_empty(const char *text)
{
    return (char *)(text ? text : protobuf_c_empty_string);
}

Lightpath__Lightpath__State describe_state(enum lightpath_state state)
{
    static const Lightpath__Lightpath__State states[] = {
        [LIGHTPATH_ACTIVE] = LIGHTPATH__LIGHTPATH__STATE__ACTIVE,
        [LIGHTPATH_FAILED] = LIGHTPATH__LIGHTPATH__STATE__FAILED,
    };
    return states[state];
}

static Lightpath__Lightpath *describe_by(struct arena *arena, const struct legend *legend,
                                         const struct lightpath *lightpath)
{
    const struct node *nodes = legend->network->nodes;
    const struct intent *intent = &lightpath->intent;
    Lightpath__Lightpath *message = message_create(arena, &lightpath__lightpath__descriptor);
    message->id = lightpath->id;
    message->created_ms = lightpath->created_ms;
    message->state = describe_state(lightpath->state);
    _Static_assert(DEPLOYMENT_FAILED == (int)LIGHTPATH__DEPLOYMENT__FAILED,
                   "the deployments go together");
    message->deployment = (Lightpath__Deployment)lightpath->deployment;
    message->deployment_error = message_copy_text(arena, lightpath->deployment_error);
    message->channel = describe_path(arena, legend, lightpath->working);
    message->backup = describe_path(arena, legend, lightpath->backup);

    message->name = message_copy_text(arena, intent->name);
    message->source = nodes[intent->demand.source].name;
    message->destination = nodes[intent->demand.destination].name;
    message->gbps = intent->demand.gbps;
    message->bidirectional = intent->demand.bidirectional;
    message->algorithm = message_copy_text(arena, intent->algorithm);
    message->constraints = message_from_fields(arena, &lightpath__constraints__descriptor,
                                               &constraints_table, intent->constraints);
    message->placement = message_from_fields(arena, &lightpath__placement__descriptor,
                                             &placement_table, intent->placement);
    message->protect = intent->protect;
    message->priority = intent->priority;
    message->no_restore = intent->no_restore;
    message->regenerate = intent->regenerate;
    message->pinned = intent->pinned;
    message->note = message_copy_text(arena, intent->note);
    message->origin = message_copy_text(arena, intent->origin);
    message->creator = message_copy_text(arena, intent->creator);
    if (intent->expires_ms) {
        message->lease_case = LIGHTPATH__LIGHTPATH__LEASE_EXPIRES_MS;
        message->expires_ms = (int64_t)intent->expires_ms;
    }
    return message;
}

Lightpath__Lightpath *describe_lightpath(struct arena *arena, const struct engine *engine,
                                         const struct lightpath *lightpath)
{
    const struct legend legend = {engine_network(engine), engine_profile(engine), engine, false};
    return describe_by(arena, &legend, lightpath);
}

Lightpath__Lightpath *describe_lightpath_in_full(struct arena *arena, const struct engine *engine,
                                                 const struct lightpath *lightpath)
{
    const struct legend legend = {engine_network(engine), engine_profile(engine), engine, true};
    return describe_by(arena, &legend, lightpath);
}

Lightpath__Move **describe_moves(struct arena *arena, const struct control *control, size_t *count)
{
    const struct engine *engine = control_engine(control);
    const struct legend legend = {engine_network(engine), engine_profile(engine), engine, false};
    const struct moves *moves = control_planned_moves(control);
    Lightpath__Move **messages = message_array(arena, *count = moves->count);
    for (size_t i = 0; i < moves->count; i++) {
        const struct move *move = &moves->items[i];
        messages[i] = message_create(arena, &lightpath__move__descriptor);
        messages[i]->id = move->lightpath->id;
        messages[i]->name = message_copy_text(arena, move->lightpath->intent.name);
        messages[i]->backup = move->of_backup;
        messages[i]->from = describe_path(arena, &legend, move->from);
        messages[i]->to = describe_path(arena, &legend, move->to);
    }
    return messages;
}

static size_t count_hops(const Lightpath__Channel *channel)
{
    if (!channel)
        return 0;
    return channel->n_segments ? 2 * channel->n_links + channel->n_segments : channel->n_links;
}

size_t describe_weight(const Lightpath__Lightpath *message)
{
    size_t hops = count_hops(message->channel) + count_hops(message->backup);
    size_t bytes = strlen(message->note);
    if (message->placement)
        hops += message->placement->n_links;
    if (message->constraints)
        bytes += lightpath__constraints__get_packed_size(message->constraints);
    return hops + bytes / 32;
}

bool describe_read_setup(struct arena *arena, const struct network *network,
                         const Lightpath__Setup *setup, struct intent *intent, struct error *error)
{
    *intent = (struct intent){
        .name = message_text_or_null(setup->name),
        .demand = {.gbps = setup->gbps, .bidirectional = setup->bidirectional},
        .constraints = message_to_fields(arena, &constraints_table, setup->constraints),
        .protect = setup->protect,
        .priority = setup->priority,
        .no_restore = setup->no_restore,
        .regenerate = setup->regenerate,
        .pinned = setup->pinned,
        .note = message_text_or_null(setup->note),
    };
    if (setup->method_case == LIGHTPATH__SETUP__METHOD_ALGORITHM)
        intent->algorithm = message_text_or_null(setup->algorithm);
    if (setup->method_case == LIGHTPATH__SETUP__METHOD_PLACEMENT)
        intent->placement = message_to_fields(arena, &placement_table, setup->placement);
    return demand_find_ends(&intent->demand, network, setup->source, setup->destination, error);
}

Lightpath__Blocked *describe_refusal(struct arena *arena, const struct control *control,
                                     enum outcome outcome)
{
    static const Lightpath__Blocked__Reason reasons[OUTCOME_COUNT] = {
        [OUTCOME_NO_ROUTE] = LIGHTPATH__BLOCKED__REASON__NO_ROUTE,
        [OUTCOME_NO_SPECTRUM] = LIGHTPATH__BLOCKED__REASON__NO_SPECTRUM,
        [OUTCOME_QOT] = LIGHTPATH__BLOCKED__REASON__QOT,
        [OUTCOME_SEARCH_LIMIT] = LIGHTPATH__BLOCKED__REASON__SEARCH_LIMIT,
        [OUTCOME_NO_TRANSCEIVER] = LIGHTPATH__BLOCKED__REASON__NO_TRANSCEIVER,
    };
    char detail[1024];
    control_explain(control, detail, sizeof detail);
    Lightpath__Blocked *message = message_create(arena, &lightpath__blocked__descriptor);
    message->reason = reasons[outcome];
    message->detail = message_copy_text(arena, detail);
    return message;
}

Lightpath__Error *describe_error(struct arena *arena, const struct error *error)
{
    static const Lightpath__Error__Code codes[] = {
        [ERROR_INVALID] = LIGHTPATH__ERROR__CODE__INVALID,
        [ERROR_USAGE] = LIGHTPATH__ERROR__CODE__INVALID,
        [ERROR_MALFORMED] = LIGHTPATH__ERROR__CODE__MALFORMED,
        [ERROR_UNSUPPORTED] = LIGHTPATH__ERROR__CODE__UNSUPPORTED,
        [ERROR_NOT_FOUND] = LIGHTPATH__ERROR__CODE__NOT_FOUND,
        [ERROR_CONFLICT] = LIGHTPATH__ERROR__CODE__CONFLICT,
        [ERROR_DENIED] = LIGHTPATH__ERROR__CODE__DENIED,
        [ERROR_LIMIT] = LIGHTPATH__ERROR__CODE__LIMIT,
        [ERROR_PLUGIN] = LIGHTPATH__ERROR__CODE__PLUGIN,
        [ERROR_STORAGE] = LIGHTPATH__ERROR__CODE__STORAGE,
        [ERROR_SYSTEM] = LIGHTPATH__ERROR__CODE__INTERNAL,
        [ERROR_LOCKED] = LIGHTPATH__ERROR__CODE__LOCKED,
        [ERROR_NOT_LEADER] = LIGHTPATH__ERROR__CODE__NOT_LEADER,
        [ERROR_UNAVAILABLE] = LIGHTPATH__ERROR__CODE__UNAVAILABLE,
        [ERROR_IN_DOUBT] = LIGHTPATH__ERROR__CODE__OUTCOME_UNKNOWN,
    };
    Lightpath__Error *message = message_create(arena, &lightpath__error__descriptor);
    message->code = codes[error->code];
    message->message = message_copy_text(arena, error->message);
    message->field = message_copy_text(arena, error->field);
    return message;
}

static Lightpath__Parameter *describe_parameter(struct arena *arena,
                                                const struct lp_parameter *parameter)
{
    static const Lightpath__Parameter__Type types[] = {
        [LP_INTEGER] = LIGHTPATH__PARAMETER__TYPE__INTEGER,
        [LP_REAL] = LIGHTPATH__PARAMETER__TYPE__REAL,
        [LP_CHOICE] = LIGHTPATH__PARAMETER__TYPE__CHOICE,
    };
    char initial[64];
    algorithm_format_value(parameter, parameter->initial, initial, sizeof initial);
    Lightpath__Parameter *message = message_create(arena, &lightpath__parameter__descriptor);
    message->name = (char *)parameter->name;
    message->help = (char *)parameter->help;
    message->type = types[parameter->type];
    message->default_value = message_copy_text(arena, initial);
    if (parameter->type == LP_CHOICE) {
        message->choices = (char **)parameter->choices;
        while (message->choices[message->n_choices])
            message->n_choices++;
    } else {
        message->minimum = parameter->minimum;
        message->maximum = parameter->maximum;
    }
    return message;
}

Lightpath__Algorithms *describe_algorithms(struct arena *arena, const struct catalog *catalog)
{
    Lightpath__Algorithms *list = message_create(arena, &lightpath__algorithms__descriptor);
    list->algorithms = message_array(arena, catalog->count);
    for (size_t i = 0; i < catalog->count; i++) {
        const struct catalog_entry *entry = catalog_open(catalog, i);
        Lightpath__Algorithm *message = message_create(arena, &lightpath__algorithm__descriptor);
        message->name = message_text(arena, entry->name);
        message->summary = or_empty(entry->plugin.summary);
        message->file = message_text(arena, entry->file);
        message->refusal = or_empty(entry->refusal);
        message->parameters = message_array(arena, entry->parameter_count);
        for (uint32_t j = 0; j < entry->parameter_count; j++)
            message->parameters[message->n_parameters++] =
                describe_parameter(arena, &entry->parameters[j]);
        list->algorithms[list->n_algorithms++] = message;
    }
    return list;
}

static Lightpath__Pool *describe_pool(struct arena *arena, uint32_t size, uint32_t used)
{
    if (size == POOL_UNLIMITED)
        return NULL;
    Lightpath__Pool *message = message_create(arena, &lightpath__pool__descriptor);
    message->count = size;
    message->used = used;
    return message;
}

Lightpath__Node *describe_node(struct arena *arena, const struct engine *engine, uint32_t index)
{
    const struct node *node = &engine_network(engine)->nodes[index];
    Lightpath__Node *message = message_create(arena, &lightpath__node__descriptor);
    message->name = node->name;
    if (node->located) {
        message->location = message_create(arena, &lightpath__location__descriptor);
        message->location->latitude = node->latitude;
        message->location->longitude = node->longitude;
    }
    if (engine_pools(engine)) {
        const struct node_pools *pools = &engine_pools(engine)[index];
        uint32_t in = pools->used[POOL_REGENERATOR_INPUTS],
                 out = pools->used[POOL_REGENERATOR_OUTPUTS];
        message->transceivers =
            describe_pool(arena, pools->size[POOL_TRANSCEIVERS], pools->used[POOL_TRANSCEIVERS]);
        message->regenerators =
            describe_pool(arena, pools->size[POOL_REGENERATOR_INPUTS], in > out ? in : out);
    }
    return message;
}

static Lightpath__Usable *describe_usable(struct arena *arena, const struct profile *profile,
                                          const struct open_slots *open)
{
    Lightpath__Usable *message = message_create(arena, &lightpath__usable__descriptor);
    message->slots = open->count;
    message->ranges = message_array(arena, open->range_count);
    for (const struct slot_range *each = open->ranges; each < open->ranges + open->range_count;
         each++) {
        const struct band *band = profile_band_at(profile, each->first);
        Lightpath__SlotRange *range = message_create(arena, &lightpath__slot_range__descriptor);
        range->first_slot = each->first;
        range->slots = each->end - each->first;
        range->band = or_empty(band ? band->name : NULL);
        message->ranges[message->n_ranges++] = range;
    }
    return message;
}

Lightpath__Fibre *describe_fibre(struct arena *arena, const struct engine *engine, uint32_t fibre,
                                 const bool *down)
{
    const struct network *network = engine_network(engine);
    const struct lp_network *view = engine_view(engine);
    Lightpath__Fibre *message = message_create(arena, &lightpath__fibre__descriptor);
    message->link = network->links[lp_link_of(fibre)].name;
    message->source = network_fibre_start(network, fibre);
    message->destination = network_fibre_end(network, fibre);
    message->km = view->fibres[fibre].length_m / 1000.0;
    message->cores = view->fibres[fibre].cores;
    message->slots = view->fibres[fibre].slots;
    struct open_slots open = engine_open_slots(engine, fibre);
    message->used_slots = open.used;
    if (open.count < message->slots || engine_profile(engine)->band_count)
        message->usable = describe_usable(arena, engine_profile(engine), &open);
    message->down = down[lp_link_of(fibre)];
    message->risk_groups = network->links[lp_link_of(fibre)].risk_groups;
    message->n_risk_groups = network->links[lp_link_of(fibre)].risk_group_count;
    return message;
}

Lightpath__Network *describe_network(struct arena *arena, const struct engine *engine,
                                     const bool *down)
{
    const struct network *network = engine_network(engine);
    Lightpath__Network *message = message_create(arena, &lightpath__network__descriptor);
    message->name = network->name;
    message->nodes = message_array(arena, network->node_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (!network->nodes[node].removed)
            message->nodes[message->n_nodes++] = describe_node(arena, engine, node);
    }
    message->fibres = message_array(arena, 2 * network->link_count);
    for (uint32_t fibre = 0; fibre < 2 * network->link_count; fibre++) {
        if (network_has_fibre(network, fibre))
            message->fibres[message->n_fibres++] = describe_fibre(arena, engine, fibre, down);
    }
    return message;
}

Lightpath__Fault *describe_fault(struct arena *arena, const struct fault *fault)
{
    static const Lightpath__Fault__TargetCase targets[] = {
        [FAULT_LINK] = LIGHTPATH__FAULT__TARGET_LINK,
        [FAULT_NODE] = LIGHTPATH__FAULT__TARGET_NODE,
        [FAULT_RISK_GROUP] = LIGHTPATH__FAULT__TARGET_RISK_GROUP,
        [FAULT_DARK_LINK] = LIGHTPATH__FAULT__TARGET_LINK,
    };
    Lightpath__Fault *message = message_create(arena, &lightpath__fault__descriptor);
    message->target_case = targets[fault->kind];
    message->link = (char *)fault->name; /* a union */
    message->dark = fault->kind == FAULT_DARK_LINK;
    return message;
}

Lightpath__Reservation *describe_reservation(struct arena *arena, const struct network *network,
                                             const struct reservation *reservation)
{
    Lightpath__Reservation *message = message_create(arena, &lightpath__reservation__descriptor);
    message->link = network->links[reservation->link].name;
    if (reservation->core != NO_INDEX) {
        message->core_choice_case = LIGHTPATH__RESERVATION__CORE_CHOICE_CORE;
        message->core = reservation->core;
    }
    message->first_slot = reservation->first_slot;
    message->slots = reservation->slots;
    message->note = or_empty(reservation->note);
    return message;
}

Lightpath__Event__Kind describe_event_kind(enum change_kind kind)
{
    _Static_assert(CHANGE_KINDS == (int)LIGHTPATH__EVENT__KIND__MOVED, "the kinds go together");
    return (Lightpath__Event__Kind)(kind + 1);
}

Lightpath__Event *describe_event(struct arena *arena, const struct control *control,
                                 const struct change *change, uint64_t sequence, int64_t time_ms)
{
    Lightpath__Event *event = message_create(arena, &lightpath__event__descriptor);
    event->sequence = sequence;
    event->kind = describe_event_kind(change->kind);
    event->time_ms = time_ms;
    struct legend legend = {control_network_at(control, sequence),
                            control_profile_at(control, sequence), control_engine(control), false};
    if (legend.network != engine_network(legend.engine))
        legend.engine = NULL;
    if (change_lightpath(change))
        event->lightpath = describe_by(arena, &legend, change_lightpath(change));
    event->subject = or_empty(change->subject);
    event->detail = or_empty(change->detail);
    return event;
}

Lightpath__Reply *describe_reply(struct arena *arena, uint64_t id,
                                 Lightpath__Reply__ResultCase kind, void *result)
{
    Lightpath__Reply *reply = message_create(arena, &lightpath__reply__descriptor);
    reply->id = id;
    reply->result_case = kind;
    reply->error = result; /* a union */
    return reply;
}

Lightpath__Reply *describe_failure(struct arena *arena, uint64_t id, const struct error *error)
{
    return describe_reply(arena, id, LIGHTPATH__REPLY__RESULT_ERROR, describe_error(arena, error));
}

const ProtobufCMessageDescriptor *describe_operation(Lightpath__Request__OperationCase operation)
{
    return protobuf_c_message_descriptor_get_field(&lightpath__request__descriptor, operation)
        ->descriptor;
}

Lightpath__Request *describe_request(struct arena *arena,
                                     Lightpath__Request__OperationCase operation, void *body)
{
    Lightpath__Request *request = message_create(arena, &lightpath__request__descriptor);
    request->operation_case = operation;
    request->setup =
        body ? body : message_create(arena, describe_operation(operation)); /* a union */
    return request;
}

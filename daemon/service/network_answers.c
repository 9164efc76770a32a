/* The operations on the network: reading it, faults, and changes to its shape and its reservations.
 */
#include "service_private.h"

#include <math.h>
#include <stdlib.h>

#include "network_file.h"

static char *network_document(const struct call *call)
{
    char *text = network_to_document(call_network(call));
    char *copy = message_copy_text(call->arena, text);
    free(text);
    return copy;
}

bool answer_network(struct call *call, struct error *error)
{
    (void)error;
    struct control_status now = control_status(call->control);
    Lightpath__Network *network =
        describe_network(call->arena, control_engine(call->control), now.down);
    network->n_faults = now.faults->count;
    network->faults = message_array(call->arena, network->n_faults);
    for (size_t i = 0; i < network->n_faults; i++)
        network->faults[i] = describe_fault(call->arena, &now.faults->items[i]);
    network->n_reservations = now.reservation_count;
    network->reservations = message_array(call->arena, network->n_reservations);
    for (size_t i = 0; i < network->n_reservations; i++)
        network->reservations[i] =
            describe_reservation(call->arena, call_network(call), now.reservations[i]);
    if (call->request->network->documents) {
        network->network_document = network_document(call);
        network->profile_document = control_system(call->control)->profile_document;
    }
    return call_reply(call, LIGHTPATH__REPLY__RESULT_NETWORK, network);
}

static bool set_between(const struct call *call, const Lightpath__NodePair *pair, bool down,
                        struct error *error)
{
    const struct network *network = call_network(call);
    struct demand ends;
    if (!demand_find_ends(&ends, network, pair->a, pair->b, error))
        return false;
    struct fault *faults = arena_alloc(call->arena, network->link_count * sizeof *faults);
    size_t count = 0;
    for (uint32_t link = network_link_between(network, ends.source, ends.destination, 0);
         link != NO_INDEX;
         link = network_link_between(network, ends.source, ends.destination, link + 1))
        faults[count++] = (struct fault){FAULT_LINK, network->links[link].name};
    if (!count)
        return fail(error, ERROR_INVALID, "no link joins %s and %s", pair->a, pair->b);
    return control_set_faults(call->control, faults, count, down, error);
}

static bool set_fault(const struct call *call, const Lightpath__Fault *target, bool down,
                      struct error *error)
{
    struct fault fault;
    if (target && target->dark)
        return fail(error, ERROR_INVALID,
                    "only its devices can say that a link is dark, or has light again");
    switch (target ? target->target_case : LIGHTPATH__FAULT__TARGET__NOT_SET) {
    case LIGHTPATH__FAULT__TARGET_BETWEEN:
        return set_between(call, target->between, down, error);
    case LIGHTPATH__FAULT__TARGET_LINK:
        fault = (struct fault){FAULT_LINK, target->link};
        break;
    case LIGHTPATH__FAULT__TARGET_NODE:
        fault = (struct fault){FAULT_NODE, target->node};
        break;
    case LIGHTPATH__FAULT__TARGET_RISK_GROUP:
        fault = (struct fault){FAULT_RISK_GROUP, target->risk_group};
        break;
    default:
        return fail(error, ERROR_INVALID, "give a link, a node or a risk group");
    }
    return control_set_faults(call->control, &fault, 1, down, error);
}

bool answer_fault(struct call *call, struct error *error)
{
    const struct network *network = call_network(call);
    struct control_status before = control_status(call->control);
    const bool *was_down = arena_copy(call->arena, before.down, network->link_count * sizeof(bool));
    const Lightpath__Request *request = call->request;
    bool says_which = request->operation_case == LIGHTPATH__REQUEST__OPERATION_FAULT;
    bool down = request->operation_case == LIGHTPATH__REQUEST__OPERATION_CUT;
    const Lightpath__Fault *target = down ? request->cut : request->repair;
    if (says_which) {
        down = request->fault->down;
        target = request->fault->fault;
    }
    if (!set_fault(call, target, down, error))
        return says_which && fail_field(error, "fault");
    service_restore(call->service);
    call->restored = true;

    struct control_status now = control_status(call->control);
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
    result->unprotected = now.unprotected;
    result->restoring = control_is_restoring(call->control);
    return call_reply(call, LIGHTPATH__REPLY__RESULT_FAULT, result);
}

static bool reply_changed(struct call *call, const char *name, struct removal removal)
{
    Lightpath__Changed *changed = message_create(call->arena, &lightpath__changed__descriptor);
    changed->name = message_copy_text(call->arena, name);
    changed->moved = removal.moved;
    changed->unprotected = removal.unprotected;
    return call_reply(call, LIGHTPATH__REPLY__RESULT_CHANGED, changed);
}

static bool reply_with_link(struct call *call, uint32_t link, struct removal removal)
{
    return reply_changed(call, call_network(call)->links[link].name, removal);
}

bool answer_add_node(struct call *call, struct error *error)
{
    const Lightpath__Node *given = call->request->add_node;
    struct node node = {.name = given->name, .located = given->location != NULL};
    if (node.located) {
        node.latitude = given->location->latitude;
        node.longitude = given->location->longitude;
    }
    if ((given->transceivers && given->transceivers->used) ||
        (given->regenerators && given->regenerators->used))
        return fail(error, ERROR_INVALID, "a new node has nothing that is used");
    if (given->transceivers)
        node.transceivers = (struct optional){true, given->transceivers->count};
    if (given->regenerators)
        node.regenerators = (struct optional){true, given->regenerators->count};
    return control_add_node(call->control, &node, error) &&
           reply_changed(call, given->name, (struct removal){0});
}

static bool read_bands(const struct call *call, const Lightpath__NewLink *given, struct link *link,
                       struct error *error)
{
    const struct profile *profile = engine_profile(control_engine(call->control));
    char known[PROFILE_MAX_BANDS * (BAND_NAME_MAX_BYTES + 1) + 1] = "";
    for (uint32_t i = 0; i < profile->band_count; i++)
        text_append(known, sizeof known, "%s%s", i ? " " : "", profile->bands[i].name);
    for (size_t i = 0; i < given->n_bands; i++) {
        const char *name = given->bands[i];
        if (!*name || !text_is_among(name, known))
            return fail(error, ERROR_INVALID, "no band \"%.60s\" in profile %s; it has %s", name,
                        profile->name, *known ? known : "none");
        if (!link->bands || !link_has_band(link, name))
            link->bands = arena_printf(call->arena, "%s %s", link->bands ? link->bands : "", name);
    }
    return true;
}

bool answer_add_link(struct call *call, struct error *error)
{
    const Lightpath__NewLink *given = call->request->add_link;
    struct demand ends;
    struct fibre fibre = {.slots = given->slots, .cores = given->cores};
    if (!demand_find_ends(&ends, call_network(call), given->a, given->b, error) ||
        !network_length_m(given->km, &fibre.length_m, error))
        return false;
    struct link link = {
        .name = (char *)message_text_or_null(given->name),
        .ends = {ends.source, ends.destination},
        .fibres = {fibre, fibre},
        .risk_groups = given->risk_groups,
        .risk_group_count = given->n_risk_groups,
    };
    if (!read_bands(call, given, &link, error))
        return false;
    uint32_t index = control_add_link(call->control, &link, error);
    return index != NO_INDEX && reply_with_link(call, index, (struct removal){0});
}

static bool read_removal(const Lightpath__Removal *given, struct removal *removal,
                         struct error *error)
{
    *removal =
        (struct removal){.drain = given->drain, .allow_unprotected = given->allow_unprotected};
    return given->drain || !given->allow_unprotected ||
           fail(error, ERROR_INVALID, "--allow-unprotected goes with --drain");
}

bool answer_remove_node(struct call *call, struct error *error)
{
    const Lightpath__Removal *given = call->request->remove_node;
    uint32_t node = network_find_node(call_network(call), given->name, error);
    struct removal removal;
    return node != NO_INDEX && read_removal(given, &removal, error) &&
           control_remove_node(call->control, node, &removal, error) &&
           reply_changed(call, given->name, removal);
}

bool answer_remove_link(struct call *call, struct error *error)
{
    const Lightpath__Removal *given = call->request->remove_link;
    uint32_t link = network_find_link(call_network(call), given->name, error);
    struct removal removal;
    return link != NO_INDEX && read_removal(given, &removal, error) &&
           control_remove_link(call->control, link, &removal, error) &&
           reply_with_link(call, link, removal);
}

static bool read_frequencies(const struct call *call, const Lightpath__Reservation *given,
                             struct reservation *range, struct error *error)
{
    const struct engine *engine = control_engine(call->control);
    const struct profile *profile = engine_profile(engine);
    if (!given->low_thz_choice_case || !given->high_thz_choice_case || given->first_slot ||
        given->slots)
        return fail(error, ERROR_INVALID, "give both a low and a high frequency, or else slots");
    double grid = profile->grid_slots, channels_per_thz = 1000 / SLOT_GHZ / grid, nudge = 1e-6;
    double low = grid * floor((given->low_thz - profile->start_thz) * channels_per_thz + nudge);
    double end = grid * ceil((given->high_thz - profile->start_thz) * channels_per_thz - nudge);
    uint32_t slots = engine_view(engine)->fibres[2 * (size_t)range->link].slots;
    if (!(given->low_thz < given->high_thz && low >= 0 && low < end && end <= slots))
        return fail(
            error, ERROR_INVALID,
            "%.15g to %.15g THz is no range within the link's band, which is %.15g to %.15g",
            given->low_thz, given->high_thz, profile->start_thz,
            profile_center_thz(profile, slots, 0));
    range->first_slot = (uint32_t)low;
    range->slots = (uint32_t)(end - low);
    return true;
}

static bool read_range(const struct call *call, const Lightpath__Reservation *given,
                       struct reservation *range, struct error *error)
{
    *range = (struct reservation){
        .link = network_find_link(call_network(call), given->link, error),
        .core = given->core_choice_case ? given->core : NO_INDEX,
        .first_slot = given->first_slot,
        .slots = given->slots,
        .note = message_text_or_null(given->note),
    };
    if (range->link == NO_INDEX)
        return false;
    if ((given->low_thz_choice_case || given->high_thz_choice_case) &&
        !read_frequencies(call, given, range, error))
        return false;
    return !given->core_choice_case || given->core < NETWORK_MAX_CORES ||
           fail(error, ERROR_INVALID, "there is no core %u", given->core);
}

bool answer_reserve(struct call *call, struct error *error)
{
    struct reservation range;
    return read_range(call, call->request->reserve, &range, error) &&
           control_reserve(call->control, &range, error) &&
           reply_with_link(call, range.link, (struct removal){0});
}

bool answer_unreserve(struct call *call, struct error *error)
{
    struct reservation range;
    return read_range(call, call->request->unreserve, &range, error) &&
           control_unreserve(call->control, &range, error) &&
           reply_with_link(call, range.link, (struct removal){0});
}

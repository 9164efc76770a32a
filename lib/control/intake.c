/* Changes that come from outside: from the database, from another control, or from the journal when
 * they are undone. Each is checked as far as the state's own rules go. */
#include "control_private.h"

#include <inttypes.h>
#include <stdlib.h>

static bool check_intent(const struct control *control, const struct lightpath *lightpath,
                         struct error *error)
{
    const struct intent *intent = &lightpath->intent;
    if (intent->name) {
        const struct lightpath *namesake = registry_by_name(&control->registry, intent->name);
        if (!text_check_name(intent->name, "lightpath", error))
            return false;
        if (text_is_digits(intent->name))
            return fail(error, ERROR_INVALID, "its name could be taken for an id");
        if (namesake && namesake->id != lightpath->id)
            return fail(error, ERROR_CONFLICT, "another one is also called \"%s\"", intent->name);
    }
    if (intent->note && !text_is_utf8(intent->note, strlen(intent->note)))
        return fail(error, ERROR_INVALID, "its note is not UTF-8");
    if (intent->note && strlen(intent->note) > INTENT_MAX_NOTE_BYTES)
        return fail(error, ERROR_LIMIT, "its note is longer than the limit of %d bytes",
                    INTENT_MAX_NOTE_BYTES);
    if (intent->expires_ms > INTENT_LAST_EXPIRY_MS)
        return fail(error, ERROR_INVALID, "its lease ends after the year 9999");
    if (intent->constraints && !constraints_check_limits(intent->constraints, error))
        return false;
    if (!demand_check(&intent->demand, control->network, error))
        return false;
    const struct node *nodes = control->network->nodes;
    return (!nodes[intent->demand.source].removed && !nodes[intent->demand.destination].removed) ||
           fail(error, ERROR_INVALID, "it ends at a node that does not exist");
}

static bool check_state(const struct lightpath *lightpath, struct error *error)
{
    bool active = lightpath->state == LIGHTPATH_ACTIVE, has_route = lightpath->working.first;
    if (has_route != (active || lightpath->intent.no_restore))
        return fail(error, ERROR_INVALID, "its state does not go with its having %s route",
                    has_route ? "a" : "no");
    if (!lightpath->intent.regenerate &&
        (path_is_cut(lightpath->working) || path_is_cut(lightpath->backup)))
        return fail(error, ERROR_INVALID,
                    "it has several segments, but does not ask for regenerators");
    return !lightpath->backup.first || (active && lightpath->intent.protect) ||
           fail(error, ERROR_INVALID, "it has a backup, but is not a protected one that works");
}

bool intake_load_path(struct control *control, const struct intent *intent, struct path stored,
                      struct path *made, struct error *error)
{
    const struct lp_network *view = engine_view(control->engine);
    struct path_constraints constraints = path_constraints_none();
    struct path_request request = {.demand = intent->demand};
    if (intent->constraints) { /* only these two shape a channel */
        constraints.slots = intent->constraints->slots;
        constraints.margin_db = intent->constraints->min_margin_db;
    }
    struct channel **end = &made->first;
    FOR_EACH_SEGMENT (segment, stored) {
        uint32_t last = segment->fibres[segment->hops - 1];
        request.demand.destination = segment->next && last < view->fibre_count
                                         ? view->fibres[last].to
                                         : intent->demand.destination;
        struct lp_placement placement = {channel_route(segment), segment->format, segment->core,
                                         segment->first_slot};
        request.placement = &placement;
        request.cuts = (struct cuts){segment != stored.first, segment->next != NULL};
        constraints.shifted = segment->shifted;
        request.constraints = intent->constraints || segment->shifted ? &constraints : NULL;
        if (segment->shifted && engine_profile(control->engine)->grid_slots > 1)
            return fail(error, ERROR_INVALID, "it lies off the fixed grid");
        *end = engine_load(control->engine, &request, error);
        if (*end && (*end)->slots < segment->slots &&
            !constraints.slots) { /* as a device may ask */
            struct path_constraints wider = constraints;
            wider.slots = segment->slots;
            request.constraints = &wider;
            engine_discard(control->engine, *end);
            *end = engine_load(control->engine, &request, error);
            request.constraints = NULL;
        }
        if (!*end)
            return false;
        if ((*end)->slots != segment->slots)
            return fail(error, ERROR_INVALID, "it has %u slots, but its rate takes %u",
                        segment->slots, (*end)->slots);
        end = &(*end)->next;
        request.demand.source = request.demand.destination;
    }
    return true;
}

static bool claim_links(struct path path, bool *claimed)
{
    FOR_EACH_SEGMENT (segment, path) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            if (claimed[lp_link_of(segment->fibres[hop])])
                return false;
            claimed[lp_link_of(segment->fibres[hop])] = true;
        }
    }
    return true;
}

/* The engine has checked each segment against the state. This checks them against each other. */
static bool check_apart(const struct control *control, const struct lightpath *lightpath,
                        struct error *error)
{
    const struct channel *first = lightpath->working.first;
    if (!first || (!first->next && !lightpath->backup.first))
        return true;
    bool *claimed = xcalloc(control->network->link_count, sizeof *claimed);
    bool apart =
        claim_links(lightpath->working, claimed) && claim_links(lightpath->backup, claimed);
    free(claimed);
    return apart || fail(error, ERROR_INVALID, "it takes a link twice");
}

/* Gives `after` channels of its own. They may take the slots of `before`, which may be NULL. */
static bool load_paths(struct control *control, const struct lightpath *before,
                       struct lightpath *after, struct error *error)
{
    struct engine *engine = control->engine;
    struct path working = after->working, backup = after->backup;
    after->working = after->backup = (struct path){0};
    if (before) {
        held_release(engine, before->working);
        held_release(engine, before->backup);
    }
    bool sound = intake_load_path(control, &after->intent, working, &after->working, error) &&
                 intake_load_path(control, &after->intent, backup, &after->backup, error) &&
                 check_apart(control, after, error);
    if (before) {
        held_reserve(engine, before->working);
        held_reserve(engine, before->backup);
    }
    if (!sound) {
        held_discard(engine, after->working);
        held_discard(engine, after->backup);
    }
    return sound;
}

/* Applies a change of the lightpath that has its id here. */
static bool put_lightpath(struct control *control, const struct change *change, struct error *error)
{
    struct change own = *change;
    own.before = registry_by_id(&control->registry, change_lightpath(change)->id);
    if (!change->after)
        return state_apply(control, &own, error);
    struct lightpath after = *change->after;
    own.after = &after;
    if (control->settings.devices && !after.deployment) /* it was stored or exported */
        lightpath_await_devices(&after);
    if (!control->settings.devices)
        lightpath_forget_devices(&after);
    return load_paths(control, own.before, &after, error) && state_apply(control, &own, error);
}

static bool check_lightpath(const struct control *control, const struct change *change,
                            struct error *error)
{
    uint64_t id = change_lightpath(change)->id;
    const struct lightpath *own = registry_by_id(&control->registry, id);
    if (!id || (own && !change->before))
        return fail(error, ERROR_CONFLICT, "its id is not a new one");
    if (change->before && !(own && lightpath_same(own, change->before)))
        return fail(error, ERROR_CONFLICT, "it is not as the change expects it to be");
    return !change->after ||
           (check_intent(control, change->after, error) && check_state(change->after, error));
}

static bool is_there(const struct network *network, uint32_t index, const struct node *node)
{
    if (index == NO_INDEX || network_find_node(network, node->name, NULL) != index)
        return false;
    const struct node *own = &network->nodes[index];
    return own->located == node->located && own->latitude == node->latitude &&
           own->longitude == node->longitude && node_same_limits(own, node) &&
           text_same(own->roadm, node->roadm);
}

static bool check_node_can_go(const struct control *control, const struct change *change,
                              struct error *error)
{
    const struct network *network = control->network;
    if (!is_there(network, change->index, change->node))
        return fail(error, ERROR_CONFLICT, "there is no such node");
    for (const struct link *link = network->links; link < network->links + network->link_count;
         link++) {
        if (!link->removed && (link->ends[0] == change->index || link->ends[1] == change->index))
            return fail(error, ERROR_CONFLICT, "the node still has links");
    }
    return state_check_node_unused(control, change->index, error);
}

static bool check_link_can_go(const struct control *control, const struct change *change,
                              struct error *error)
{
    const struct network *network = control->network;
    if (!network_has_link(network, change->index) ||
        !link_same(&network->links[change->index], change->link))
        return fail(error, ERROR_CONFLICT, "there is no such link");
    bool *marks = xcalloc(network->link_count, sizeof *marks);
    marks[change->index] = true;
    bool unused = state_check_unused(control, marks, error);
    free(marks);
    return unused;
}

static bool check_range_exists(const struct control *control, const struct reservation *range,
                               struct error *error)
{
    const struct reservation *held = held_find_range(control, range);
    return (held && held->slots == range->slots && text_same(held->note, range->note)) ||
           fail(error, ERROR_CONFLICT, "there is no such reservation");
}

/* What is removed must be just what the change tells of, since undoing it puts that back. */
static bool check_other(const struct control *control, const struct change *change,
                        struct error *error)
{
    switch (change->kind) {
    case CHANGE_DOWN:
        return text_check_name(change->subject, "fault", error);
    case CHANGE_NODE_REMOVED:
        return check_node_can_go(control, change, error);
    case CHANGE_LINK_REMOVED:
        return check_link_can_go(control, change, error);
    case CHANGE_UNRESERVED:
        return check_range_exists(control, change->reservation, error);
    default:
        return true;
    }
}

bool intake_apply(struct control *control, const struct change *change, struct error *error)
{
    if (change_topic(change->kind) == TOPIC_LIGHTPATH)
        return (check_lightpath(control, change, error) && put_lightpath(control, change, error)) ||
               fail_in(error, "lightpath %" PRIu64, change_lightpath(change)->id);
    return check_other(control, change, error) && state_apply(control, change, error);
}

void intake_undo(struct control *control, const struct change *change)
{
    struct change inverse = change_inverse(change);
    struct error error;
    bool undone = change_topic(inverse.kind) == TOPIC_LIGHTPATH
                      ? put_lightpath(control, &inverse, &error)
                      : state_apply(control, &inverse, &error);
    if (!undone)
        abort(); /* it leads back to a state that has been */
}

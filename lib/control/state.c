/* Putting changes into effect. */
#include "control_private.h"

#include <inttypes.h>
#include <stdlib.h>

static bool has_path(const struct lightpath *lightpath, struct path path)
{
    return lightpath->working.first == path.first || lightpath->backup.first == path.first;
}

static inline void give_up(struct control *control, struct path path)
{
    for (struct channel *segment = path.first, *next; segment; segment = next) {
        next = segment->next;
        held_give_up(control, segment);
    }
}

/* Those that must keep apart from `lightpath` may have other links once it gives up a path. */
static void wake_partners(struct control *control, const struct lightpath *lightpath)
{
    const struct registry *registry = &control->registry;
    const struct lightpath *partner =
        registry_by_id(registry, intent_disjoint_from(&lightpath->intent));
    if (partner)
        waiting_update(&control->waiting, entry_of(partner));
    for (size_t i = 0; i < registry->bond_count; i++) {
        if (registry->bonds[i].partner == lightpath->id)
            waiting_update(&control->waiting, registry->bonds[i].entry);
    }
}

static inline bool may_have_waiting_partners(const struct control *control)
{
    return control->registry.bond_count && control->waiting.count;
}

const struct lightpath *state_add_lightpath(struct control *control,
                                            const struct lightpath *lightpath)
{
    held_reserve(control->engine, lightpath->working);
    held_reserve(control->engine, lightpath->backup);
    struct entry *entry = registry_add(&control->registry, lightpath);
    if (lightpath->id > control->last_id)
        control->last_id = lightpath->id;
    if (lightpath->intent.expires_ms)
        leases_add(&control->leases, &control->registry, lightpath);
    if (lightpath_is_waiting(lightpath)) { /* it was stored so, and has had its event */
        entry->reported = true;
        waiting_update(&control->waiting, entry);
    }
    return &entry->lightpath;
}

void state_remove_lightpath(struct control *control, const struct lightpath *lightpath)
{
    struct entry *entry = entry_of(lightpath);
    waiting_remove(&control->waiting, entry);
    if (may_have_waiting_partners(control))
        wake_partners(control, lightpath);
    give_up(control, lightpath->working);
    give_up(control, lightpath->backup);
    registry_remove(&control->registry, entry, control->sequence + 1);
}

static void revise_lightpath(struct control *control, const struct change *change)
{
    const struct lightpath *before = change->before, *after = change->after;
    if (control->settings.on_revision)
        control->settings.on_revision(control->settings.context, change);

    const struct path old[] = {before->working, before->backup};
    const struct path new[] = {after->working, after->backup};
    bool gives_up = false;
    for (size_t i = 0; i < COUNT_OF(old); i++) {
        if (old[i].first && !has_path(after, old[i])) {
            give_up(control, old[i]);
            gives_up = true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(new); i++) {
        if (!has_path(before, new[i]))
            held_reserve(control->engine, new[i]);
    }
    struct entry *entry = entry_of(before);
    if (change->kind == CHANGE_EDITED && may_have_waiting_partners(control))
        wake_partners(control, before); /* it may be letting one go */
    bool new_end = after->intent.expires_ms != before->intent.expires_ms;
    registry_revise(&control->registry, entry, after);
    if (new_end && entry->lightpath.intent.expires_ms)
        leases_add(&control->leases, &control->registry, &entry->lightpath);
    if (change_is_of_deployment(change->kind))
        return;
    entry->reported = change->kind == CHANGE_NOT_RESTORED;
    waiting_update(&control->waiting, entry);
    if (gives_up && may_have_waiting_partners(control))
        wake_partners(control, &entry->lightpath);
}

static void update_down(struct control *control)
{
    free(control->down);
    control->down = xcalloc(control->network->link_count, sizeof *control->down);
    faults_find_down(&control->faults, control->network, control->down);
    engine_set_down(control->engine, control->down);
}

void state_copy_faults(struct control *control, const struct faults *faults)
{
    for (size_t i = 0; i < faults->count; i++)
        faults_set(&control->faults, &faults->items[i], true);
    update_down(control);
}

static bool apply_to_faults(struct control *control, const struct change *change,
                            struct error *error)
{
    struct fault fault = {change->fault, change->subject};
    bool down = change->kind == CHANGE_DOWN;
    if (faults_have(&control->faults, &fault) == down)
        return fail(error, ERROR_CONFLICT, "%s \"%s\" is %s already", fault_kind_names[fault.kind],
                    fault.name, change_kind_names[change->kind]);
    faults_set(&control->faults, &fault, down);
    update_down(control);

    /* A cut brings no room, but it may make an algorithm look at other routes. */
    waiting_wake_all(&control->waiting, down ? WAIT_IN_DOUBT : WAIT_FOR_ROUTE);
    return true;
}

/* The engine is made anew for each new shape, and so no cache of routes, its own or a plugin's,
 * outlives a change. */
bool state_rebuild_engine(struct control *control, struct error *error)
{
    struct engine *engine = engine_create(control->network, engine_profile(control->engine),
                                          control->settings.seed, error);
    if (!engine)
        return false;
    if (control->settings.devices)
        engine_limit(engine, control->settings.devices);
    instances_stop(&control->instances);
    engine_destroy(control->engine);
    control->engine = engine;
    for (size_t i = 0; i < control->range_count; i++) {
        for (uint32_t j = 0; j < control->ranges[i]->channel_count; j++)
            engine_reserve(engine, control->ranges[i]->channels[j]);
    }
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        held_reserve(engine, each->working);
        held_reserve(engine, each->backup);
    }
    update_down(control);
    waiting_wake_all(&control->waiting, WAIT_FOR_ROUTE);
    return true;
}

static void remove_part(struct control *control, const struct change *change)
{
    if (change_topic(change->kind) == TOPIC_NODE)
        network_remove_node(control->network, change->index);
    else
        network_remove_link(control->network, change->index);
    control->reshaped_at = control->sequence + 1;
    struct error error;
    if (!state_rebuild_engine(control, &error))
        abort(); /* an engine has been made for more than this */
}

static bool add_part(struct control *control, const struct change *change, struct error *error)
{
    bool put = change->kind == CHANGE_NODE_ADDED
                   ? network_put_node(control->network, change->index, change->node, error)
                   : network_put_link(control->network, change->index, change->link, error);
    if (!put)
        return false;
    if (state_rebuild_engine(control, error))
        return true;
    remove_part(control, change);
    return false;
}

static bool apply_to_network(struct control *control, const struct change *change,
                             struct error *error)
{
    switch (change->kind) {
    case CHANGE_NODE_ADDED:
    case CHANGE_LINK_ADDED:
        return add_part(control, change, error);
    case CHANGE_NODE_REMOVED:
    case CHANGE_LINK_REMOVED:
        remove_part(control, change);
        return true;
    case CHANGE_RESERVED:
        return held_add_range(control, change->reservation, error);
    case CHANGE_UNRESERVED:
        held_remove_range(control, change->reservation);
        return true;
    default:
        return apply_to_faults(control, change, error);
    }
}

bool state_apply(struct control *control, const struct change *change, struct error *error)
{
    if (change_topic(change->kind) != TOPIC_LIGHTPATH)
        return apply_to_network(control, change, error);
    if (!change->before)
        state_add_lightpath(control, change->after);
    else if (!change->after)
        state_remove_lightpath(control, change->before);
    else
        revise_lightpath(control, change);
    return true;
}

bool state_check_unused(const struct control *control, const bool *links, struct error *error)
{
    const struct link *all = control->network->links;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        uint32_t link = path_find_marked(each->working, links);
        if (link == NO_INDEX)
            link = path_find_marked(each->backup, links);
        if (link != NO_INDEX)
            return fail(error, ERROR_CONFLICT,
                        "link \"%s\" is in use by lightpath %" PRIu64 "; drain it first",
                        all[link].name, each->id);
    }
    for (size_t i = 0; i < control->range_count; i++) {
        uint32_t link = control->ranges[i]->range.link;
        if (links[link])
            return fail(error, ERROR_CONFLICT, "link \"%s\" has reserved spectrum; drain it first",
                        all[link].name);
    }
    return true;
}

static bool must_pass(const struct intent *intent, const char *node)
{
    for (size_t i = 0; intent->constraints && i < intent->constraints->via.count; i++) {
        if (strcmp(intent->constraints->via.items[i], node) == 0)
            return true;
    }
    return false;
}

bool state_check_node_unused(const struct control *control, uint32_t node, struct error *error)
{
    const char *name = control->network->nodes[node].name;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        const struct demand *demand = &each->intent.demand;
        bool ends = demand->source == node || demand->destination == node;
        if (ends || must_pass(&each->intent, name))
            return fail(error, ERROR_CONFLICT, "lightpath %" PRIu64 " %s %s; tear it down first",
                        each->id, ends ? "ends at" : "must pass", name);
    }
    return true;
}

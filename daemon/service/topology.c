/* Adding and removing nodes and links. The engine is made anew for each new shape, and so no cache
 * of routes, its own or a plugin's, outlives a change. */
#include "service_private.h"

#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"

static bool rebuild(struct service *service, struct error *error)
{
    service->reshaped = true;
    struct engine *engine =
        engine_create(service->network, engine_profile(service->engine), service->seed, error);
    if (!engine)
        return false;
    instances_stop(&service->instances);
    engine_destroy(service->engine);
    service->engine = engine;
    for (size_t i = 0; i < service->reservation_count; i++) {
        for (uint32_t j = 0; j < service->reservations[i]->channel_count; j++)
            engine_reserve(engine, service->reservations[i]->channels[j]);
    }
    for (const struct lightpath *each = service_next(service, 0); each;
         each = service_next(service, each->id)) {
        if (each->channel)
            engine_reserve(engine, each->channel);
        if (each->backup)
            engine_reserve(engine, each->backup);
    }
    journal_update_down(service);
    service->last_opening = ++service->chances;
    return true;
}

static void set_shape(struct service *service, enum change_kind kind, uint32_t index, bool forward)
{
    bool removed = forward == (kind == CHANGE_NODE_REMOVED || kind == CHANGE_LINK_REMOVED);
    bool of_node = kind == CHANGE_NODE_ADDED || kind == CHANGE_NODE_REMOVED;
    (of_node ? network_set_node_removed : network_set_link_removed)(service->network, index,
                                                                    removed);
    service->reshaped = true;
}

void topology_undo(struct service *service, const struct change *change)
{
    set_shape(service, change->kind, change->index, false);
    struct error error;
    if (!rebuild(service, &error))
        abort(); /* an engine for this shape has been made before */
}

/* Carries out a change and records it, or else takes it back. What is added is in the network
 * already. */
static bool reshape(struct service *service, enum change_kind kind, uint32_t index, bool sound,
                    Lightpath__Changed *changed, struct error *error)
{
    const struct network *network = service->network;
    changed->name = kind == CHANGE_NODE_ADDED || kind == CHANGE_NODE_REMOVED
                        ? network->nodes[index].name
                        : network->links[index].name;
    set_shape(service, kind, index, true);
    if (!sound || !rebuild(service, error)) {
        topology_undo(service, &(struct change){kind, .index = index});
        return false;
    }
    journal_add(service, (struct change){kind, .subject = changed->name, .index = index});
    return true;
}

bool service_add_node(struct service *service, const Lightpath__Node *node,
                      Lightpath__Changed *changed, struct error *error)
{
    if (!network_add_node(service->network, node->name, error))
        return false;
    uint32_t index = network_find_node(service->network, node->name, NULL);
    bool sound =
        !node->location || network_locate_node(service->network, index, node->location->latitude,
                                               node->location->longitude, error);
    return reshape(service, CHANGE_NODE_ADDED, index, sound, changed, error);
}

bool service_add_link(struct service *service, const Lightpath__NewLink *link,
                      Lightpath__Changed *changed, struct error *error)
{
    struct demand ends;
    struct fibre fibre = {.slots = link->slots, .cores = link->cores};
    if (!demand_find_ends(&ends, service->network, link->a, link->b, error) ||
        !network_length_m(link->km, &fibre.length_m, error))
        return false;
    uint32_t index = network_add_link(service->network,
                                      &(struct link){.name = *link->name ? link->name : NULL,
                                                     .ends = {ends.source, ends.destination},
                                                     .fibres = {fibre, fibre}},
                                      error);
    if (index == NO_INDEX)
        return false;
    bool sound = true;
    for (size_t i = 0; sound && i < link->n_risk_groups; i++)
        sound = network_add_risk_group(service->network, index, link->risk_groups[i], error);
    return reshape(service, CHANGE_LINK_ADDED, index, sound, changed, error);
}

static bool check_unused(const struct service *service, const bool *links, struct error *error)
{
    const struct link *all = service->network->links;
    for (const struct lightpath *each = service_next(service, 0); each;
         each = service_next(service, each->id)) {
        uint32_t link = fault_find_hit(each->channel, links);
        link = link != NO_INDEX ? link : fault_find_hit(each->backup, links);
        if (link != NO_INDEX)
            return fail(error, ERROR_CONFLICT,
                        "link \"%s\" is in use by lightpath %" PRIu64 "; drain it first",
                        all[link].name, each->id);
    }
    for (size_t i = 0; i < service->reservation_count; i++) {
        if (links[service->reservations[i]->link])
            return fail(error, ERROR_CONFLICT, "link \"%s\" has reserved spectrum; drain it first",
                        all[service->reservations[i]->link].name);
    }
    return true;
}

/* Removes the links that `part` covers. On failure the caller must undo. */
static bool remove_links(struct service *service, const struct fault *part, bool drain,
                         Lightpath__Changed *changed, struct error *error)
{
    uint32_t count = service->network->link_count;
    bool *links = xcalloc(count, sizeof *links);
    fault_mark(part, service->network, links);
    bool ok = drain ? recovery_drain(service, links, &changed->moved, error)
                    : check_unused(service, links, error);
    for (size_t i = service->reservation_count; ok && i--;) {
        if (links[service->reservations[i]->link])
            reservation_drop(service, service->reservations[i]);
    }
    for (uint32_t link = 0; ok && link < count; link++) {
        if (links[link] && !service->network->links[link].removed) {
            recovery_set_fault(
                service, &(struct fault){FAULT_LINK, service->network->links[link].name}, false);
            ok = reshape(service, CHANGE_LINK_REMOVED, link, true, changed, error);
        }
    }
    free(links);
    return ok;
}

bool service_remove_link(struct service *service, const Lightpath__Removal *removal,
                         Lightpath__Changed *changed, struct error *error)
{
    struct fault link = {FAULT_LINK, removal->name};
    struct savepoint before = service_save(service);
    bool ok = fault_resolve(&link, service->network, error) &&
              remove_links(service, &link, removal->drain, changed, error);
    if (!ok)
        service_undo(service, &before);
    return ok;
}

/* An active lightpath that must pass the node is found when its links cannot be drained. */
static bool waits_to_pass(struct service *service, const struct lightpath *lightpath, uint32_t node)
{
    struct path_request order;
    arena_reset(&service->scratch);
    if (!lightpath->failed || !lightpath->constraints ||
        !terms_make_request(service, lightpath, NULL, &order, &(struct error){0}))
        return false;
    for (uint32_t i = 0; order.constraints && i < order.constraints->via_count; i++) {
        if (order.constraints->via[i] == node)
            return true;
    }
    return false;
}

bool service_remove_node(struct service *service, const Lightpath__Removal *removal,
                         Lightpath__Changed *changed, struct error *error)
{
    uint32_t index = network_find_node(service->network, removal->name, error);
    if (index == NO_INDEX)
        return false;
    for (const struct lightpath *each = service_next(service, 0); each;
         each = service_next(service, each->id)) {
        if (each->demand.source == index || each->demand.destination == index)
            return fail(error, ERROR_CONFLICT,
                        "lightpath %" PRIu64 " ends at %s; tear it down first", each->id,
                        removal->name);
        if (waits_to_pass(service, each, index))
            return fail(error, ERROR_CONFLICT,
                        "lightpath %" PRIu64 " must pass %s; tear it down first", each->id,
                        removal->name);
    }
    struct fault node = {FAULT_NODE, removal->name};
    struct savepoint before = service_save(service);
    recovery_set_fault(service, &node, false);
    bool ok = remove_links(service, &node, removal->drain, changed, error) &&
              reshape(service, CHANGE_NODE_REMOVED, index, true, changed, error);
    if (!ok)
        service_undo(service, &before);
    return ok;
}

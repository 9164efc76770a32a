/* Loading the stored state, and checking it against the engine's rules. */
#include "service_private.h"

#include <string.h>

struct loading {
    struct service *service;
    struct store_reader reader;
};

static bool load_reservation(const struct reservation *stored, void *context, struct error *error)
{
    struct service *service = ((struct loading *)context)->service;
    struct reservation *reservation = reservation_create(service, stored, false, error);
    if (reservation)
        reservation_set_live(service, reservation, true);
    return reservation != NULL;
}

static bool check_identity(const struct service *service, const struct lightpath *lightpath,
                           struct error *error)
{
    if (lightpath->id == 0 || lightpath->id > service->last.last_lightpath)
        return fail(error, ERROR_STORAGE, "its id was never given out");
    if (lightpath->name && !text_check_name(lightpath->name, "lightpath", error))
        return false;
    if (lightpath->name && registry_by_name(&service->registry, lightpath->name))
        return fail(error, ERROR_STORAGE, "another one is also called \"%s\"", lightpath->name);
    if (lightpath->note && !text_is_utf8(lightpath->note, strlen(lightpath->note)))
        return fail(error, ERROR_STORAGE, "its note is not UTF-8");
    if (!demand_check(&lightpath->demand, service->network, error))
        return false;
    const struct node *nodes = service->network->nodes;
    return (!nodes[lightpath->demand.source].removed &&
            !nodes[lightpath->demand.destination].removed) ||
           fail(error, ERROR_STORAGE, "it ends at a node that does not exist");
}

static bool load_channels(struct service *service, const struct stored_lightpath *stored,
                          struct lightpath *lightpath, struct error *error)
{
    struct path_request order;
    struct channel **channels[] = {&lightpath->channel, &lightpath->backup};
    if (!terms_make_request(service, lightpath, NULL, &order, error))
        return false;
    for (int i = 0; i < 2 && stored->placements[i].route.hops; i++) {
        order.placement = &stored->placements[i];
        *channels[i] = engine_load(service->engine, &order, error);
        if (!*channels[i])
            return false;
        if ((*channels[i])->slots != stored->slots[i])
            return fail(error, ERROR_STORAGE, "it has %u slots, but its rate takes %u",
                        stored->slots[i], (*channels[i])->slots);
    }
    return true;
}

static bool load_lightpath(const struct stored_lightpath *stored, void *context,
                           struct error *error)
{
    struct service *service = ((struct loading *)context)->service;
    struct lightpath model = stored->lightpath;
    if (!service->registry.count) { /* the counters and the faults have just been read */
        service->last = ((struct loading *)context)->reader.counters;
        journal_update_down(service);
    }
    arena_reset(&service->scratch);
    const Lightpath__Constraints *terms = NULL;
    if (!check_identity(service, &model, error) ||
        (model.constraints &&
         !(terms = message_from_text(&service->scratch, &lightpath__constraints__descriptor,
                                     model.constraints, error))))
        return false;
    bool holds_slots = stored->placements[0].route.hops;
    if (holds_slots != (!model.failed || model.no_restore))
        return fail(error, ERROR_STORAGE, "its state does not go with its having %s route",
                    holds_slots ? "a" : "no");
    bool ok = !holds_slots || load_channels(service, stored, &model, error);
    model.disjoint_from = terms && terms->disjoint_from ? terms->disjoint_from->id : 0;
    model.reported = true;
    registry_add(&service->registry, journal_copy_lightpath(&model));
    return ok && (model.failed || fault_find_hit(model.channel, service->down) == NO_INDEX ||
                  fail(error, ERROR_STORAGE, "it is active on a link that is down"));
}

bool loading_read_state(struct service *service, struct error *error)
{
    struct loading loading = {service,
                              {&loading, .faults = &service->faults,
                               .reservation = load_reservation, .lightpath = load_lightpath}};
    bool ok =
        store_read_state(service->store, engine_profile(service->engine), &loading.reader, error);
    service->last = loading.reader.counters;
    memcpy(service->uuid, loading.reader.uuid, sizeof service->uuid);
    return ok;
}

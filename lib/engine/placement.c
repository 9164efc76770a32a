/* Checking a placement. */
#include "engine_private.h"

static const char *node_name(const struct engine *engine, uint32_t node)
{
    return engine->network->nodes[node].name;
}

static const char *why_unusable(const struct engine *engine, uint32_t fibre)
{
    if (!engine->graph.present[fibre])
        return "";
    return engine->graph.usable[fibre] ? ", which it must avoid" : ", which is down";
}

bool placement_check_route(struct engine *engine, const struct lp_route *route, struct error *error)
{
    const struct lp_request *request = &engine->attempt.request;
    if (!route->fibres || !route->hops)
        return fail(error, ERROR_INVALID, "the route is empty");
    uint32_t node = request->source;
    uint64_t visit = engine->visits[node] = ++engine->visit;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        uint32_t index = route->fibres[hop];
        if (index >= engine->graph.fibre_count ||
            (!request->usable[index] && engine->network->links[lp_link_of(index)].removed))
            return fail(error, ERROR_INVALID, "the route has fibre %u, which does not exist",
                        index);
        const struct lp_fibre *fibre = &engine->graph.fibres[index];
        if (fibre->from != node)
            return fail(error, ERROR_INVALID, "the route is at %s, but goes on from %s",
                        node_name(engine, node), node_name(engine, fibre->from));
        if (!request->usable[index])
            return fail(error, ERROR_INVALID, "the route cannot go from %s to %s on link %s%s",
                        node_name(engine, node), node_name(engine, fibre->to),
                        engine->network->links[lp_link_of(index)].name,
                        why_unusable(engine, index));
        node = fibre->to;
        if (engine->visits[node] == visit)
            return fail(error, ERROR_INVALID, "the route passes %s twice", node_name(engine, node));
        engine->visits[node] = visit;
    }
    if (node != request->destination)
        return fail(error, ERROR_INVALID, "the route ends at %s, not at %s",
                    node_name(engine, node), node_name(engine, request->destination));
    return true;
}

static bool check_index(uint32_t index, uint32_t count, bool open, const char *what,
                        struct error *error)
{
    if (index >= count && !(open && index == NO_INDEX))
        return fail(error, ERROR_INVALID, "there is no %s %u; the highest is %u", what, index,
                    count - 1);
    return true;
}

bool placement_check_shape(struct engine *engine, const struct lp_placement *placement, bool open,
                           struct error *error)
{
    const struct lp_network *view = &engine->view;
    if (!placement_check_route(engine, &placement->route, error) ||
        !check_index(placement->format, view->format_count, open, "format", error) ||
        !check_index(placement->core, view->cores, open, "core", error) ||
        !check_index(placement->first_slot, view->slots, open, "slot", error))
        return false;
    if (placement->first_slot == NO_INDEX)
        return true;
    uint32_t grid = engine->profile.grid_slots;
    if (grid > 1 && placement->first_slot % grid)
        return fail(error, ERROR_INVALID,
                    "on this fixed grid a first slot is a multiple of %u, not %u", grid,
                    placement->first_slot);
    if (placement->format == NO_INDEX)
        return true;
    uint32_t width = engine->attempt.menu.width[placement->format];
    if (width + engine->attempt.shifted > view->slots - placement->first_slot)
        return fail(error, ERROR_INVALID,
                    "%u slots from slot %u, guard included, pass the end of the band at slot %u",
                    width, placement->first_slot, view->slots - 1);
    return true;
}

void placement_to_channel(const struct engine *engine, const struct lp_placement *placement,
                          struct channel *channel)
{
    const struct menu *menu = &engine->attempt.menu;
    channel->foreign = false;
    channel->shifted = engine->attempt.shifted;
    channel->cuts = engine->attempt.cuts;
    channel->noise_share = menu->noise_share;
    channel->carriers = menu->carriers[placement->format];
    channel->guard_slots = engine->profile.guard_slots;
    channel->gbps = engine->attempt.request.gbps;
    channel->format = menu->format[placement->format];
    channel->core = placement->core;
    channel->first_slot = placement->first_slot;
    channel->slots = menu->width[placement->format] - engine->profile.guard_slots;
    channel->bidirectional = engine->attempt.request.bidirectional;
    channel->hops = placement->route.hops;
    uint64_t length_m = 0;
    for (uint32_t hop = 0; hop < placement->route.hops; hop++) {
        channel->fibres[hop] = placement->route.fibres[hop];
        length_m += engine->graph.fibres[channel->fibres[hop]].length_m;
    }
    channel->length_m = length_m;
}

static bool signal_works(struct engine *engine, struct channel *channel)
{
    uint64_t steps = 0;
    bool works = qot_admits(&engine->qot, channel, &steps);
    work_spend(&engine->work, steps);
    return works;
}

enum reject_reason placement_judge(struct engine *engine, struct channel *channel)
{
    if (spectrum_find_conflict(&engine->spectrum, channel) != NO_INDEX)
        return REJECT_TAKEN;
    if (engine->devices && !channel->foreign && !device_rules_allow(engine->devices, channel))
        return REJECT_TAKEN;
    if (!signal_works(engine, channel))
        return REJECT_QOT;
    bool lacks_transceivers =
        !channel->foreign && channel->carriers > engine->attempt.most_carriers;
    return lacks_transceivers ? REJECT_NO_TRANSCEIVER : REJECT_NONE;
}

void placement_reject(struct engine *engine, enum reject_reason reason,
                      const struct lp_placement *placement)
{
    struct attempt *attempt = &engine->attempt;
    struct full_routes *full = engine->full_routes;
    if (full && reason == REJECT_NO_ROOM && full->count < full->most) {
        const struct lp_route *route = &placement->route;
        full->routes[full->count++] = (struct lp_route){
            arena_copy(full->arena, route->fibres, route->hops * sizeof *route->fibres),
            route->hops};
    }
    if (attempt->reason == REJECT_NONE ||
        (attempt->reason == REJECT_OUT_OF_REACH && reason != REJECT_OUT_OF_REACH)) {
        attempt->reason = reason;
        placement_to_channel(engine, placement, attempt->rejected);
    }
}

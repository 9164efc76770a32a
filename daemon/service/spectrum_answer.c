/* The slots that are free along a route. */
#include "service_private.h"

#include "message_fields.h"

static const struct lp_route *find_route(struct call *call, struct error *error)
{
    const Lightpath__GetFreeSlots *request = call->request->free_slots;
    const char *start = request->n_route ? request->route[0] : request->source;
    if (!*start || (*request->source && !text_same(start, request->source))) {
        error_set(error, ERROR_INVALID, "give the nodes of the route, or its source and its links");
        error->field = "route";
        return NULL;
    }
    const struct placement given = {.route = {request->route, request->n_route},
                                    .links = {request->links, request->n_links}};
    uint32_t source = network_find_node(call_network(call), start, error);
    const struct lp_route *route =
        source == NO_INDEX ? NULL : control_find_route(call->control, &given, source, error);
    if (!route && request->n_route)
        error->field = "route";
    else if (!route)
        error->field = source == NO_INDEX ? "source" : "links";
    return route;
}

static void find_free(const struct lp_network *view, const struct lp_route *route, uint32_t core,
                      bool both_ways, uint64_t *mask)
{
    memset(mask, 0xff, view->mask_words * sizeof *mask);
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        for (uint32_t back = 0; back <= both_ways; back++) {
            size_t row = (size_t)(route->fibres[hop] ^ back) * view->cores + core;
            lp_mask_and(mask, mask, &view->free[row * view->mask_words], view->mask_words);
        }
    }
}

bool answer_free_slots(struct call *call, struct error *error)
{
    const struct lp_route *route = find_route(call, error);
    if (!route)
        return false;
    const struct engine *engine = control_engine(call->control);
    const struct lp_network *view = engine_view(engine);
    Lightpath__FreeSlots *result = message_create(call->arena, &lightpath__free_slots__descriptor);
    result->ranges = message_array(call->arena, (size_t)view->cores * (view->slots / 2 + 1));
    for (uint32_t hop = 0; hop < route->hops; hop++)
        result->down |= control_status(call->control).down[lp_link_of(route->fibres[hop])];
    for (uint32_t core = 0; core < view->cores; core++) {
        uint64_t mask[LP_MAX_MASK_WORDS];
        find_free(view, route, core, call->request->free_slots->bidirectional, mask);
        for (uint32_t first, end = 0;
             (first = lp_mask_next(mask, view->mask_words, end)) != LP_NO_SLOT;) {
            end = lp_mask_run_end(mask, view->mask_words, first);
            Lightpath__FreeRange *range =
                message_create(call->arena, &lightpath__free_range__descriptor);
            range->core = core;
            range->first_slot = first;
            range->slots = end - first;
            range->low_thz = profile_center_thz(engine_profile(engine), first, 0);
            range->high_thz = profile_center_thz(engine_profile(engine), end, 0);
            result->ranges[result->n_ranges++] = range;
        }
    }
    return call_reply(call, LIGHTPATH__REPLY__RESULT_FREE_SLOTS, result);
}

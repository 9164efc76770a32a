/* Why a request was blocked: the reason for programs, and the sentence for people. */
#include "engine_private.h"

#include <inttypes.h>

#include "qot_explain.h"

const char *const outcome_names[OUTCOME_COUNT] = {
    [OUTCOME_ACCEPTED] = "accepted",         [OUTCOME_NO_ROUTE] = "no_route",
    [OUTCOME_NO_SPECTRUM] = "no_spectrum",   [OUTCOME_QOT] = "qot",
    [OUTCOME_SEARCH_LIMIT] = "search_limit", [OUTCOME_NO_TRANSCEIVER] = "no_transceiver",
};

/* Tries the shortest route, for an algorithm whose own candidates tell little. Returns false if
 * there is no route at all. */
static bool try_shortest(struct engine *engine)
{
    struct work before = engine->work;
    engine->work = (struct work){.limit = ENGINE_WORK_LIMIT};
    const struct lp_route *route = narrowing_nth_route(engine, 0);
    if (route)
        placement_first_fit(engine, &(struct lp_placement){*route, NO_INDEX, NO_INDEX, NO_INDEX});
    const struct constrained_paths *paths =
        engine->attempt.constrained[profile_counts_hops(&engine->profile)];
    bool possible = route || (engine->attempt.limits_route && constrained_path_gave_up(paths));
    engine->work = before;
    return possible;
}

/* Whether a bidirectional request has no route without a one-way link. */
static bool lacks_way_back(struct engine *engine)
{
    const struct lp_request *request = &engine->attempt.request;
    if (!request->bidirectional || !engine->some_one_way)
        return false;
    uint32_t *links = arena_alloc(&engine->scratch, engine->network->link_count * sizeof *links),
             count = 0;
    for (uint32_t link = 0; link < engine->network->link_count; link++) {
        if (engine->network->links[link].one_way)
            links[count++] = link;
    }
    struct route_query query = {request->source, request->destination, LP_BY_KM};
    return !router_cheapest(engine->attempt.router, query, NULL, links, count);
}

enum outcome refusal_diagnose(struct engine *engine)
{
    const struct attempt *attempt = &engine->attempt;
    bool tells_little =
        attempt->reason <= (attempt->in_segments ? REJECT_NONE : REJECT_OUT_OF_REACH);
    if (attempt->algorithm && tells_little && !try_shortest(engine))
        return OUTCOME_NO_ROUTE;
    if (attempt->algorithm && work_exhausted(&engine->work))
        return OUTCOME_SEARCH_LIMIT;
    if (attempt->algorithm && lacks_way_back(engine))
        return OUTCOME_NO_ROUTE;
    if (attempt->in_segments && attempt->reason && attempt->busy_regenerator != NO_INDEX)
        return OUTCOME_NO_TRANSCEIVER;
    switch (attempt->reason) {
    case REJECT_NO_TRANSCEIVER:
        return OUTCOME_NO_TRANSCEIVER;
    case REJECT_NO_ROOM:
    case REJECT_TAKEN:
        return OUTCOME_NO_SPECTRUM;
    case REJECT_OUT_OF_REACH:
    case REJECT_QOT:
        return OUTCOME_QOT;
    default:
        return OUTCOME_SEARCH_LIMIT; /* there is room, and the algorithm did not find it */
    }
}

static void describe_taken(const struct engine *engine, const struct channel *channel, char *out,
                           size_t size)
{
    uint32_t end = channel_end_slot(channel);
    text_append(out, size, "does not have slots %u to %u free", channel->first_slot, end - 1);
    if (engine->profile.band_count && !profile_band_at(&engine->profile, channel->first_slot)) {
        text_append(out, size, ", since they lie in no band");
        return;
    }
    if (channel->core == NO_INDEX) {
        text_append(out, size, " on any core");
        return;
    }
    uint32_t fibre =
        end <= engine->graph.slots ? spectrum_find_conflict(&engine->spectrum, channel) : NO_INDEX;
    if (fibre != NO_INDEX) {
        text_append(out, size, " on core %u from %s to %s", channel->core,
                    network_fibre_start(engine->network, fibre),
                    network_fibre_end(engine->network, fibre));
    }
}

static void describe_shortage(const struct engine *engine, const struct channel *channel, char *out,
                              size_t size)
{
    struct channel_ends ends = pools_of(&engine->graph, channel);
    struct pool_place place = ends.at[0];
    if (pools_spare(engine->pools, place.node, place.pool) >= channel->carriers)
        place = ends.at[1];
    uint32_t spare = pools_spare(engine->pools, place.node, place.pool);
    uint32_t all = engine->pools[place.node].size[place.pool];
    text_append(out, size, "needs %u %s%s at %s in %s, and ", channel->carriers,
                pool_name(place.pool), channel->carriers == 1 ? "" : "s",
                engine->network->nodes[place.node].name,
                engine->profile.formats[channel->format].name);
    if (all)
        text_append(out, size, "%u of the %u there %s free", spare, all, spare == 1 ? "is" : "are");
    else
        text_append(out, size, "there is none");
}

/* The first fibre of a channel that has no ports on any core, or NO_INDEX. */
static uint32_t find_portless(const struct engine *engine, const struct channel *channel)
{
    for (uint32_t hop = 0; engine->devices && hop < channel->hops; hop++) {
        if (!engine->devices->fibres[channel->fibres[hop]].cores)
            return channel->fibres[hop];
    }
    return NO_INDEX;
}

void refusal_describe(const struct engine *engine, enum reject_reason reason,
                      const struct channel *channel, char *out, size_t size)
{
    char nodes[512];
    struct lp_route route = channel_route(channel);
    network_format_route(engine->network, &route, nodes, sizeof nodes);
    text_append(out, size, "route %s ", nodes);
    uint32_t portless = find_portless(engine, channel);
    if (portless != NO_INDEX) {
        text_append(out, size, "takes link %s, which a ROADM has no port for",
                    engine->network->links[lp_link_of(portless)].name);
    } else if (reason == REJECT_TAKEN) {
        describe_taken(engine, channel, out, size);
    } else if (reason == REJECT_NO_TRANSCEIVER) {
        describe_shortage(engine, channel, out, size);
    } else if (reason == REJECT_NO_ROOM) {
        uint32_t guard = engine->profile.guard_slots;
        text_append(out, size, "has no %u free slots in a row (%u in %s, %u as guard)",
                    channel->slots + guard, channel->slots,
                    engine->profile.formats[channel->format].name, guard);
    } else {
        qot_explain(&engine->qot, channel, reason == REJECT_QOT, out, size);
    }
}

static const char *backup_need(enum outcome outcome)
{
    if (outcome == OUTCOME_NO_SPECTRUM)
        return "has room too";
    if (outcome == OUTCOME_QOT)
        return "carries the signal";
    if (outcome == OUTCOME_NO_TRANSCEIVER)
        return "has transceivers of its own";
    return "shares no link and no risk group with it";
}

static const char *pair_need(enum outcome outcome)
{
    if (outcome == OUTCOME_NO_TRANSCEIVER)
        return "have transceivers of their own";
    return outcome == OUTCOME_QOT ? "carry the signal" : "have room";
}

static void explain_rejection(const struct engine *engine, const char *within, char *out,
                              size_t size)
{
    const struct attempt *attempt = &engine->attempt;
    if (attempt->in_segments && attempt->busy_regenerator == NO_INDEX)
        text_append(out, size, "regenerators do not help: ");
    refusal_describe(engine, attempt->reason, attempt->rejected, out, size);
    if ((attempt->reason == REJECT_NO_ROOM || attempt->reason == REJECT_TAKEN) &&
        find_portless(engine, attempt->rejected) == NO_INDEX)
        text_append(out, size, "%s%s", within, engine->devices ? " that its devices allow" : "");
    if (attempt->in_segments && attempt->busy_regenerator != NO_INDEX)
        text_append(out, size, "; the regenerators at %s are all in use",
                    engine->network->nodes[attempt->busy_regenerator].name);
    else if (attempt->in_segments && attempt->rejected->hops > 1)
        text_append(out, size, "; no node on the way has a regenerator");
    else if (attempt->algorithm && !attempt->in_segments)
        text_append(out, size, "; %s found no other way", attempt->algorithm->text);
}

void engine_explain(const struct engine *engine, char *out, size_t size)
{
    const struct attempt *attempt = &engine->attempt;
    const struct node *nodes = engine->network->nodes;
    const char *source = nodes[attempt->request.source].name;
    const char *destination = nodes[attempt->request.destination].name;
    const char *within = attempt->constraints ? " within the constraints" : "";
    const char *searcher = attempt->algorithm ? attempt->algorithm->text : "first fit";
    out[0] = '\0';
    if (attempt->for_backup && attempt->beside_given_route) {
        text_append(out, size, "the given route has room, but %s found no backup%s that %s",
                    searcher, within, backup_need(attempt->outcome));
    } else if (attempt->outcome == OUTCOME_NO_ROUTE) {
        text_append(
            out, size, "no %s from %s to %s%s%s%s",
            attempt->for_backup ? "two disjoint routes lead" : "route leads", source, destination,
            attempt->request.bidirectional && engine->some_one_way ? " and back on the same links"
                                                                   : "",
            within, engine->some_down ? " over the links that are up" : "");
    } else if (attempt->for_backup && attempt->outcome != OUTCOME_SEARCH_LIMIT) {
        text_append(out, size, "%s found no two disjoint routes from %s to %s that both %s%s",
                    searcher, source, destination, pair_need(attempt->outcome), within);
    } else if (attempt->outcome != OUTCOME_SEARCH_LIMIT) {
        explain_rejection(engine, within, out, size);
    } else if (work_exhausted(&engine->work)) {
        text_append(out, size, "%s reached the limit of %" PRIu64 " steps of work for one request",
                    searcher, engine->work.limit);
    } else {
        text_append(out, size, "%s ended its search with nothing%s, though there may be a way",
                    searcher, within);
    }
}

bool engine_fail_as_refused(const struct engine *engine, struct error *error)
{
    *error = (struct error){.code = ERROR_CONFLICT};
    engine_explain(engine, error->message, sizeof error->message);
    return false;
}

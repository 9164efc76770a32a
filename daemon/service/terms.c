/* Constraints: from a client's words to the stored text, and from that to the engine's terms. */
#include "service_private.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

enum {
    MOST_NAMES = 1000 /* of things to avoid */
};

static bool *marks_for(struct service *service, struct path_constraints *constraints)
{
    size_t size = service->network->link_count * sizeof(bool);
    if (!constraints->avoided)
        constraints->avoided = memset(arena_alloc(&service->scratch, size), 0, size);
    return (bool *)constraints->avoided;
}

/* Marks what is to be avoided. With an `error`, each name must exist. */
static bool resolve_avoided(struct service *service, const Lightpath__Constraints *terms,
                            struct path_constraints *constraints, struct error *error)
{
    const struct {
        char **names;
        size_t count;
    } lists[] = {
        [FAULT_LINK] = {terms->avoid_links, terms->n_avoid_links},
        [FAULT_NODE] = {terms->avoid_nodes, terms->n_avoid_nodes},
        [FAULT_RISK_GROUP] = {terms->avoid_risk_groups, terms->n_avoid_risk_groups},
    };
    for (enum fault_kind kind = 0; kind < COUNT_OF(lists); kind++) {
        for (size_t i = 0; i < lists[kind].count; i++) {
            struct fault part = {kind, lists[kind].names[i]};
            if (error && !fault_resolve(&part, service->network, error))
                return false;
            fault_mark(&part, service->network, marks_for(service, constraints));
        }
    }
    return true;
}

static bool resolve_route(const struct network *network, const Lightpath__Constraints *terms,
                          const struct demand *demand, struct path_constraints *constraints,
                          struct error *error)
{
    if (terms->n_via > CONSTRAINTS_MAX_VIA)
        return fail(error, ERROR_LIMIT, "more than the limit of %d nodes to pass",
                    CONSTRAINTS_MAX_VIA);
    for (size_t i = 0; i < terms->n_via; i++) {
        uint32_t node = network_find_node(network, terms->via[i], error);
        if (node == NO_INDEX)
            return false;
        bool again = node == demand->source || node == demand->destination;
        for (size_t j = 0; j < i; j++)
            again |= constraints->via[j] == node;
        if (again)
            return fail(error, ERROR_INVALID, "the route cannot come to %s twice", terms->via[i]);
        constraints->via[constraints->via_count++] = node;
    }
    double km =
        fmin(terms->max_km > 0 ? terms->max_km : HUGE_VAL,
             terms->max_latency_ms > 0 ? terms->max_latency_ms / LATENCY_MS_PER_KM : HUGE_VAL);
    if (km < 1e12)
        constraints->max_length_m = (uint64_t)(km * 1000 + 1e-3);
    if (terms->max_hops)
        constraints->max_hops = terms->max_hops;
    return true;
}

static bool resolve_spectrum(const struct profile *profile, const Lightpath__Constraints *terms,
                             struct path_constraints *constraints, struct error *error)
{
    if (terms->slots > LP_MAX_SLOTS ||
        (terms->core_choice_case && terms->core >= NETWORK_MAX_CORES))
        return fail(error, ERROR_LIMIT, "no fibre has more than %d cores or %d slots",
                    NETWORK_MAX_CORES, LP_MAX_SLOTS);
    constraints->slots = terms->slots;
    constraints->margin_db = terms->min_margin_db;
    if (terms->core_choice_case)
        constraints->core = terms->core;
    double slots_per_thz = 1000 / SLOT_GHZ, nudge = 1e-6;
    double low = ceil((terms->low_thz - profile->start_thz) * slots_per_thz - nudge);
    double end = terms->high_thz > 0
                     ? floor((terms->high_thz - profile->start_thz) * slots_per_thz + nudge)
                     : LP_MAX_SLOTS;
    constraints->low_slot = (uint32_t)fmin(fmax(low, 0), LP_MAX_SLOTS);
    constraints->end_slot = (uint32_t)fmin(fmax(end, 0), LP_MAX_SLOTS);
    return !*terms->modulation ||
           profile_find_format(profile, terms->modulation, &constraints->format, error);
}

/* Refuses what could not be met even on an empty network, as the mistake that it is. */
static bool check_sense(struct service *service, const Lightpath__Constraints *terms,
                        const struct demand *demand, struct error *error)
{
    const double numbers[] = {terms->max_km, terms->max_latency_ms, terms->low_thz, terms->high_thz,
                              terms->min_margin_db};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (!(numbers[i] >= 0 && numbers[i] <= 1e9))
            return fail(error, ERROR_INVALID,
                        "the numbers in constraints must be from 0 to 1e9, not %g", numbers[i]);
    }
    if (terms->n_avoid_links + terms->n_avoid_nodes + terms->n_avoid_risk_groups > MOST_NAMES)
        return fail(error, ERROR_LIMIT, "more than the limit of %d things to avoid", MOST_NAMES);
    const struct profile *profile = engine_profile(service->engine);
    const struct lp_network *view = engine_view(service->engine);
    struct path_constraints constraints = path_constraints_none();
    if (!resolve_avoided(service, terms, &constraints, error) ||
        !resolve_route(service->network, terms, demand, &constraints, error) ||
        !resolve_spectrum(profile, terms, &constraints, error))
        return false;
    if (terms->core_choice_case && terms->core >= view->cores)
        return fail(error, ERROR_INVALID, "there is no core %u; they are 0 to %u", terms->core,
                    view->cores - 1);
    if (constraints.low_slot >= constraints.end_slot || constraints.low_slot >= view->slots)
        return fail(error, ERROR_INVALID,
                    "the frequency range holds no slot of the band, which is %.15g to %.15g THz",
                    profile->start_thz, profile_center_thz(profile, view->slots, 0));
    for (size_t i = 0; i < terms->n_avoid_nodes; i++) {
        uint32_t node = network_find_node(service->network, terms->avoid_nodes[i], NULL);
        for (uint32_t j = 0; j < constraints.via_count; j++) {
            if (constraints.via[j] == node)
                return fail(error, ERROR_INVALID, "the route cannot both pass and avoid %s",
                            terms->via[j]);
        }
        if (node == demand->source || node == demand->destination)
            return fail(error, ERROR_INVALID, "the route cannot avoid %s, where it ends",
                        terms->avoid_nodes[i]);
    }
    return true;
}

bool terms_accept(struct service *service, const Lightpath__Constraints *given,
                  struct lightpath *lightpath, struct error *error)
{
    Lightpath__Constraints terms = *given;
    Lightpath__Selector by_id = LIGHTPATH__SELECTOR__INIT;
    if (!check_sense(service, given, &lightpath->demand, error))
        return false;
    if (given->disjoint_from) {
        const struct lightpath *other = service_find(service, given->disjoint_from, error);
        if (!other) {
            error->code = ERROR_INVALID;
            return fail_in(error, "disjoint from");
        }
        by_id.key_case = LIGHTPATH__SELECTOR__KEY_ID;
        lightpath->disjoint_from = by_id.id = other->id;
        terms.disjoint_from = &by_id;
    }
    json_t *json = message_to_json(&terms.base, false);
    if (json_object_size(json)) {
        char *text = must(json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15)));
        lightpath->constraints = arena_copy(&service->scratch, text, strlen(text) + 1);
        free(text);
    }
    json_decref(json);
    return true;
}

static void keep_apart(struct service *service, const struct lightpath *other,
                       struct path_constraints *constraints)
{
    for (int i = 0; other && i < 2; i++) {
        const struct channel *channel = i ? other->backup : other->channel;
        if (channel)
            fault_mark_shared(&(struct lp_route){channel->fibres, channel->hops}, service->network,
                              marks_for(service, constraints));
    }
}

bool terms_make_request(struct service *service, const struct lightpath *lightpath,
                        const bool *more, struct path_request *order, struct error *error)
{
    *order = (struct path_request){.demand = lightpath->demand};
    const struct roster *bound = &service->registry.rosters[ROSTER_DISJOINT];
    bool known = bound->count && registry_by_id(&service->registry, lightpath->id);
    if (!lightpath->constraints && !more && !known)
        return true;
    struct path_constraints constraints = path_constraints_none();
    if (more)
        memcpy(marks_for(service, &constraints), more, service->network->link_count * sizeof *more);
    if (lightpath->constraints) {
        const Lightpath__Constraints *terms = message_from_text(
            &service->scratch, &lightpath__constraints__descriptor, lightpath->constraints, error);
        if (!terms ||
            !resolve_route(service->network, terms, &lightpath->demand, &constraints, error) ||
            !resolve_spectrum(engine_profile(service->engine), terms, &constraints, error))
            return false;
        resolve_avoided(service, terms, &constraints, NULL);
        keep_apart(service, registry_by_id(&service->registry, lightpath->disjoint_from),
                   &constraints);
    }
    for (size_t i = 0; known && i < bound->count; i++) {
        if (bound->members[i]->disjoint_from == lightpath->id)
            keep_apart(service, bound->members[i], &constraints);
    }
    if (lightpath->constraints || constraints.avoided)
        order->constraints = arena_copy(&service->scratch, &constraints, sizeof constraints);
    return true;
}

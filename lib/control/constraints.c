/* Constraints: from a client's names to the engine's numbers. */
#include "control_private.h"

#include <math.h>

static bool *marks_for(struct control *control, struct path_constraints *resolved)
{
    size_t size = control->network->link_count * sizeof(bool);
    if (!resolved->avoided)
        resolved->avoided = memset(arena_alloc(&control->scratch, size), 0, size);
    return (bool *)resolved->avoided;
}

/* Marks what is to be avoided. With an `error`, each name must exist. */
static bool resolve_avoided(struct control *control, const struct constraints *named,
                            struct path_constraints *resolved, struct error *error)
{
    const struct names lists[] = {
        [FAULT_LINK] = named->avoid_links,
        [FAULT_NODE] = named->avoid_nodes,
        [FAULT_RISK_GROUP] = named->avoid_risk_groups,
    };
    static const char *const fields[] = {
        [FAULT_LINK] = "constraints.avoid_links",
        [FAULT_NODE] = "constraints.avoid_nodes",
        [FAULT_RISK_GROUP] = "constraints.avoid_risk_groups",
    };
    for (enum fault_kind kind = 0; kind < COUNT_OF(lists); kind++) {
        for (size_t i = 0; i < lists[kind].count; i++) {
            struct fault part = {kind, lists[kind].items[i]};
            if (error && !fault_resolve(&part, control->network, error))
                return fail_field(error, fields[kind]);
            fault_mark(&part, control->network, marks_for(control, resolved));
        }
    }
    return true;
}

static bool is_passed(const struct path_constraints *resolved, uint32_t node)
{
    for (uint32_t i = 0; i < resolved->via_count; i++) {
        if (resolved->via[i] == node)
            return true;
    }
    return false;
}

static bool resolve_route(const struct network *network, const struct intent *intent,
                          struct path_constraints *resolved, struct error *error)
{
    const struct constraints *named = intent->constraints;
    for (size_t i = 0; i < named->via.count; i++) {
        uint32_t node = network_find_node(network, named->via.items[i], error);
        if (node == NO_INDEX)
            return fail_field(error, "constraints.via");
        if (node == intent->demand.source || node == intent->demand.destination ||
            is_passed(resolved, node))
            return fail(error, ERROR_INVALID, "the route cannot come to %s twice",
                        named->via.items[i]) ||
                   fail_field(error, "constraints.via");
        resolved->via[resolved->via_count++] = node;
    }
    double km = named->max_km > 0 ? named->max_km : HUGE_VAL;
    if (named->max_latency_ms > 0)
        km = fmin(km, named->max_latency_ms / LATENCY_MS_PER_KM);
    if (km < 1e12)
        resolved->max_length_m = (uint64_t)(km * 1000 + 1e-3);
    if (named->max_hops)
        resolved->max_hops = named->max_hops;
    return true;
}

static bool resolve_formats(const struct profile *profile, const struct constraints *named,
                            struct path_constraints *resolved, struct error *error)
{
    if (named->modulation &&
        !profile_find_modulation(profile, named->modulation, &resolved->formats, error))
        return fail_field(error, "constraints.modulation");
    if (!named->mode)
        return true;
    if (!profile->has_modes)
        return fail(error, ERROR_INVALID,
                    "the profile %s has formats and no modes; choose one with --modulation",
                    profile->name) ||
               fail_field(error, "constraints.mode");
    uint32_t format;
    if (!profile_find_format(profile, named->mode, &format, error))
        return fail_field(error, "constraints.mode");
    resolved->formats &= (uint64_t)1 << format;
    return resolved->formats ||
           fail(error, ERROR_INVALID, "the mode \"%s\" does not use %.100s", named->mode,
                named->modulation) ||
           fail_field(error, "constraints.mode");
}

static bool resolve_spectrum(const struct profile *profile, const struct constraints *named,
                             struct path_constraints *resolved, struct error *error)
{
    resolved->slots = named->slots;
    resolved->margin_db = named->min_margin_db;
    if (named->core.given)
        resolved->core = named->core.value;

    double halves_per_thz = 2000 / SLOT_GHZ, nudge = 1e-6, most = 2 * LP_MAX_SLOTS, end = most;
    double low = ceil((named->low_thz - profile->start_thz) * halves_per_thz - nudge);
    if (named->high_thz > 0)
        end = floor((named->high_thz - profile->start_thz) * halves_per_thz + nudge);
    resolved->low_half = (uint32_t)fmin(fmax(low, 0), most);
    resolved->end_half = (uint32_t)fmin(fmax(end, 0), most);
    if (profile->grid_slots > 1) {
        struct slot_range channels =
            profile_whole_channels(profile, path_constraints_window(resolved));
        resolved->low_half = 2 * channels.first;
        resolved->end_half = 2 * channels.end;
    }
    if (profile->grid_slots > 1 && named->slots % profile->grid_slots)
        return fail(error, ERROR_INVALID, "on this fixed grid slots go in whole channels of %u",
                    profile->grid_slots) ||
               fail_field(error, "constraints.slots");
    return resolve_formats(profile, named, resolved, error);
}

static bool check_avoided_nodes(const struct network *network, const struct intent *intent,
                                const struct path_constraints *resolved, struct error *error)
{
    struct names avoided = intent->constraints->avoid_nodes;
    for (size_t i = 0; i < avoided.count; i++) {
        uint32_t node = network_find_node(network, avoided.items[i], NULL);
        if (is_passed(resolved, node))
            return fail(error, ERROR_INVALID, "the route cannot both pass and avoid %s",
                        avoided.items[i]) ||
                   fail_field(error, "constraints.avoid_nodes");
        if (node == intent->demand.source || node == intent->demand.destination)
            return fail(error, ERROR_INVALID, "the route cannot avoid %s, where it ends",
                        avoided.items[i]) ||
                   fail_field(error, "constraints.avoid_nodes");
    }
    return true;
}

bool constraints_check(struct control *control, const struct intent *intent, struct error *error)
{
    const struct constraints *named = intent->constraints;
    const struct profile *profile = engine_profile(control->engine);
    const struct lp_network *view = engine_view(control->engine);
    struct path_constraints resolved = path_constraints_none();
    if (!constraints_check_limits(named, error))
        return fail_field(error, "constraints");
    if (!resolve_avoided(control, named, &resolved, error) ||
        !resolve_route(control->network, intent, &resolved, error) ||
        !resolve_spectrum(profile, named, &resolved, error))
        return false;
    if (named->core.given && named->core.value >= view->cores)
        return fail(error, ERROR_INVALID, "there is no core %u; they are 0 to %u",
                    named->core.value, view->cores - 1) ||
               fail_field(error, "constraints.core");
    resolved.shifted = path_constraints_invite_shift(&resolved);
    struct slot_range window = path_constraints_window(&resolved);
    if (window.first >= window.end || window.first >= view->slots)
        return fail(error, ERROR_INVALID,
                    "the frequency range holds no slot of the band, which is %.15g to %.15g THz",
                    profile->start_thz, profile_center_thz(profile, view->slots, 0)) ||
               fail_field(error, "constraints.low_thz");
    return check_avoided_nodes(control->network, intent, &resolved, error);
}

static void keep_apart(struct control *control, const struct lightpath *other,
                       struct path_constraints *resolved)
{
    if (!other || !other->working.first)
        return;
    path_mark_shared(other->working, control->network, marks_for(control, resolved));
    path_mark_shared(other->backup, control->network, marks_for(control, resolved));
}

static bool resolve_all(struct control *control, const struct lightpath *lightpath,
                        const bool *avoided, struct path_request *request, struct error *error)
{
    const struct intent *intent = &lightpath->intent;
    const struct registry *registry = &control->registry;
    struct path_constraints resolved = path_constraints_none();
    if (avoided)
        memcpy(marks_for(control, &resolved), avoided, control->network->link_count * sizeof(bool));
    if (intent->constraints) {
        if (!resolve_route(control->network, intent, &resolved, error) ||
            !resolve_spectrum(engine_profile(control->engine), intent->constraints, &resolved,
                              error))
            return false;
        resolve_avoided(control, intent->constraints, &resolved, NULL);
        keep_apart(control, registry_by_id(registry, intent_disjoint_from(intent)), &resolved);
    }
    for (size_t i = 0; lightpath->id && i < registry->bond_count; i++) {
        if (registry->bonds[i].partner == lightpath->id)
            keep_apart(control, &registry->bonds[i].entry->lightpath, &resolved);
    }
    if (intent->constraints || resolved.avoided)
        request->constraints = arena_copy(&control->scratch, &resolved, sizeof resolved);
    return true;
}

bool constraints_make_request(struct control *control, const struct lightpath *lightpath,
                              const bool *avoided, struct path_request *request,
                              struct error *error)
{
    *request = (struct path_request){.demand = lightpath->intent.demand,
                                     .regenerate = lightpath->intent.regenerate};
    bool may_be_bound = lightpath->id && control->registry.bond_count;
    if (!lightpath->intent.constraints && !avoided && !may_be_bound)
        return true;
    return resolve_all(control, lightpath, avoided, request, error);
}

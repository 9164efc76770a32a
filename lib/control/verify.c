/* Whether a path that exists is still what its lightpath asks for. */
#include "control_private.h"

static bool check_limits(const struct control *control, const struct path_constraints *constraints,
                         struct path path, struct error *error)
{
    const struct lp_fibre *fibres = engine_view(control->engine)->fibres;
    uint64_t length_m = 0;
    uint32_t passed = 0;
    FOR_EACH_SEGMENT (segment, path) {
        length_m += segment->length_m;
        for (uint32_t hop = 0; hop < segment->hops && passed < constraints->via_count; hop++)
            passed += fibres[segment->fibres[hop]].to == constraints->via[passed];
    }
    if (passed < constraints->via_count)
        return fail(error, ERROR_CONFLICT, "it does not pass %s as it must",
                    control->network->nodes[constraints->via[passed]].name);
    if (path_hops(path) > constraints->max_hops)
        return fail(error, ERROR_CONFLICT, "it has %u links, and may have %u", path_hops(path),
                    constraints->max_hops);
    if (length_m > constraints->max_length_m)
        return fail(error, ERROR_CONFLICT, "it is %.15g km long, and may be %.15g",
                    (double)length_m / 1000, (double)constraints->max_length_m / 1000);
    return true;
}

static bool check_route(const struct control *control, const struct path_constraints *constraints,
                        struct path path, struct error *error)
{
    uint32_t link = constraints->avoided ? path_find_marked(path, constraints->avoided) : NO_INDEX;
    if (link != NO_INDEX)
        return fail(error, ERROR_CONFLICT,
                    "it takes link %s, which it must avoid or whose risk it must not share",
                    control->network->links[link].name);
    return check_limits(control, constraints, path, error);
}

bool verify_route(struct control *control, const struct lightpath *lightpath, struct path path,
                  bool as_backup, struct error *error)
{
    struct path_request request;
    return reroute_make_request(control, lightpath, as_backup, NULL, &request, error) &&
           (!request.constraints || check_route(control, request.constraints, path, error));
}

static bool check_spectrum(const struct path_constraints *constraints,
                           const struct channel *channel, struct error *error)
{
    if (!formats_have(constraints->formats, channel->format))
        return fail(error, ERROR_CONFLICT, "it does not have the format that it must have");
    if (constraints->core != NO_INDEX && constraints->core != channel->core)
        return fail(error, ERROR_CONFLICT, "it is not on core %u", constraints->core);
    uint32_t low_half = 2 * channel->first_slot + channel->shifted;
    if (low_half < constraints->low_half || low_half + 2 * channel->slots > constraints->end_half)
        return fail(error, ERROR_CONFLICT, "it lies outside its range of frequencies");
    return true;
}

static bool check_signal(const struct control *control, const struct channel *channel,
                         double margin_db, struct error *error)
{
    const struct qot *qot = engine_qot(control->engine);
    struct quality quality = qot_quality(qot, channel);
    const struct format *format = &engine_profile(control->engine)->formats[channel->format];
    if (isinf(quality.penalty_db))
        return fail(error, ERROR_CONFLICT,
                    "its route has more dispersion, PMD or PDL than %s bears", format->name);
    if (quality.gsnr_db < quality.required_db + margin_db - 1e-3)
        return fail(error, ERROR_CONFLICT, "its GSNR is %.2f dB, and in %s it needs %.2f",
                    quality.gsnr_db, format->name, quality.required_db + margin_db);
    if (qot_holds(qot, channel))
        return true;
    if (quality.crosstalk_db > format->crosstalk_db)
        return fail(error, ERROR_CONFLICT, "its crosstalk is %.2f dB, and %s bears %.2f",
                    quality.crosstalk_db, format->name, format->crosstalk_db);
    return fail(error, ERROR_CONFLICT, "its route of %.15g km is beyond the reach of %s",
                (double)channel->length_m / 1000, format->name);
}

static bool check_ends(const struct control *control, const struct channel *channel,
                       struct error *error)
{
    const struct node_pools *pools = engine_pools(control->engine);
    struct channel_ends ends = pools_of(engine_graph(control->engine), channel);
    for (const struct pool_place *end = ends.at; pools && end < ends.at + 2; end++) {
        const struct node_pools *own = &pools[end->node];
        if (own->used[end->pool] > own->size[end->pool])
            return fail(error, ERROR_CONFLICT, "%u %ss are in use at %s, which has %u",
                        own->used[end->pool], pool_name(end->pool),
                        control->network->nodes[end->node].name, own->size[end->pool]);
    }
    return true;
}

bool verify_path(struct control *control, const struct lightpath *lightpath, bool backup,
                 struct error *error)
{
    struct path path = backup ? lightpath->backup : lightpath->working;
    struct path_request request;
    if (!path.first)
        return true;
    if (!reroute_make_request(control, lightpath, backup, NULL, &request, error))
        return false;
    struct path_constraints constraints =
        request.constraints ? *request.constraints : path_constraints_none();
    if (!check_route(control, &constraints, path, error))
        return false;
    FOR_EACH_SEGMENT (segment, path) {
        if (!check_spectrum(&constraints, segment, error) || !check_ends(control, segment, error) ||
            !check_signal(control, segment, constraints.margin_db, error))
            return false;
    }
    return true;
}

bool control_verify(struct control *control, const struct lightpath *lightpath, struct error *error)
{
    return verify_path(control, lightpath, false, error) &&
           (verify_path(control, lightpath, true, error) || fail_in(error, "its backup"));
}

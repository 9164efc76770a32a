/* Giving a channel another rate or other constraints where it lies. */
#include "engine_private.h"

static enum reject_reason judge(struct engine *engine, const struct channel *old,
                                const struct lp_placement *placement)
{
    struct channel *candidate = engine->candidate;
    placement_to_channel(engine, placement, candidate);
    if (channel_end_slot(candidate) > engine->graph.slots ||
        (engine->attempt.constraints && !narrowing_admits_spectrum(engine, placement)))
        return REJECT_TAKEN;
    if (candidate->carriers > engine->attempt.most_carriers)
        return REJECT_NO_TRANSCEIVER;

    /* The headroom is for admitting new signals. One that only gets narrower need not have it.
     * But only gn-live would then notice that it lacks a margin which it asks for anew. */
    bool same_needs =
        candidate->noise_share >= old->noise_share || engine->profile.qot == QOT_GN_LIVE;
    if (candidate->format == old->format && candidate->slots <= old->slots && same_needs)
        return qot_tolerates(&engine->qot, candidate) ? REJECT_NONE : REJECT_QOT;
    return placement_judge(engine, candidate);
}

/* Grows upwards as far as it can, and downwards for the rest. */
static struct channel *try_format(struct engine *engine, const struct channel *old, uint32_t format,
                                  bool keep_first_slot)
{
    struct lp_placement placement = {channel_route(old), format, old->core, old->first_slot};
    uint32_t width = engine->attempt.menu.width[format] + old->shifted;
    for (;; placement.first_slot -= engine->profile.grid_slots) {
        enum reject_reason reason = judge(engine, old, &placement);
        if (!reason) {
            struct channel *channel = attempt_make_channel(engine, &placement);
            channel->accumulated[0] = engine->candidate->accumulated[0];
            channel->accumulated[1] = engine->candidate->accumulated[1];
            return channel;
        }
        placement_reject(engine, reason, &placement);
        if (keep_first_slot || !placement.first_slot ||
            placement.first_slot + width <= channel_end_slot(old) || work_exhausted(&engine->work))
            return NULL;
    }
}

bool engine_decide_in_place(struct engine *engine, const struct path_request *request,
                            const struct channel *old, struct decision *decision,
                            struct error *error)
{
    const struct path_constraints *constraints = request->constraints;
    attempt_begin(engine, &request->demand, request->cuts);
    if (old->shifted) {
        struct path_constraints shifted = constraints ? *constraints : path_constraints_none();
        shifted.shifted = true;
        constraints = arena_copy(&engine->scratch, &shifted, sizeof shifted);
    }
    if (!narrowing_apply(engine, constraints, error))
        return false;
    const struct lp_placement *fixed = request->placement;
    bool keep_first_slot = fixed && fixed->first_slot != NO_INDEX;
    bool keep_format = fixed && fixed->format != NO_INDEX;

    uint32_t own = menu_place_of(&engine->attempt.menu, old->format);
    struct channel *channel = try_format(engine, old, own, keep_first_slot);
    for (uint32_t format = engine->profile.format_count; !channel && !keep_format && format--;) {
        if (format != own)
            channel = try_format(engine, old, format, keep_first_slot);
    }
    return attempt_conclude(engine, channel, decision);
}

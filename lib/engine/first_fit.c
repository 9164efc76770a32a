/* Completing a placement by first fit: the highest format that works, then the lowest core, then
 * the lowest slot. */
#include "engine_private.h"

struct fit {
    struct engine *engine;
    struct lp_placement *trial;
    uint32_t core, first_slot; /* as wanted, or NO_INDEX */
    struct lp_placement
        rejected; /* the first in the lowest format that had room but did not work */
};

static bool allows(uint32_t wanted, uint32_t index)
{
    return wanted == NO_INDEX || wanted == index;
}

static bool try_slot(struct fit *fit, uint32_t slot)
{
    struct engine *engine = fit->engine;
    fit->trial->first_slot = slot;
    if (!engine->qot.interference) /* then where a channel lies makes no difference */
        return true;
    placement_to_channel(engine, fit->trial, engine->candidate);
    if (placement_judge(engine, engine->candidate) == REJECT_NONE)
        return true;
    if (fit->rejected.format != fit->trial->format)
        fit->rejected = *fit->trial;
    return false;
}

/* Tries the first slots from `first` to `last`. Nonlinear noise changes smoothly across a free
 * block, so its ends and its middle stand for all of it. Crosstalk does not. */
static bool try_block(struct fit *fit, uint32_t first, uint32_t last)
{
    uint32_t stride = fit->engine->profile.crosstalk ? 1 : (last - first + 1) / 2;
    for (uint32_t slot = first; slot < last; slot += stride) {
        if (work_exhausted(&fit->engine->work))
            return false;
        if (try_slot(fit, slot))
            return true;
    }
    return try_slot(fit, last);
}

static bool try_starts(struct fit *fit, const uint64_t *starts, uint32_t words)
{
    uint32_t slot = fit->first_slot;
    if (slot != NO_INDEX)
        return lp_mask_has(starts, words, slot) && try_slot(fit, slot);
    slot = lp_mask_next(starts, words, 0);
    if (!fit->engine->qot.interference)
        return slot != LP_NO_SLOT && try_slot(fit, slot);
    for (uint32_t last; slot != LP_NO_SLOT; slot = lp_mask_next(starts, words, last + 1)) {
        for (last = slot; lp_mask_has(starts, words, last + 1);)
            last++;
        if (try_block(fit, slot, last))
            return true;
        if (work_exhausted(&fit->engine->work))
            break;
    }
    return false;
}

static bool try_format(struct fit *fit, uint32_t format)
{
    struct engine *engine = fit->engine;
    const struct spectrum *spectrum = &engine->spectrum;
    const struct path_constraints *constraints = engine->attempt.constraints;
    uint64_t starts[LP_MAX_MASK_WORDS];
    uint32_t width = engine->attempt.width[format];
    fit->trial->format = format;
    work_spend(&engine->work, fit->trial->route.hops * spectrum->cores);
    for (uint32_t core = 0; core < spectrum->cores && width <= engine->graph.slots; core++) {
        if (!allows(fit->core, core) || (constraints && !allows(constraints->core, core)))
            continue;
        spectrum_along(spectrum, &fit->trial->route, engine->attempt.request.bidirectional, core,
                       starts);
        if (constraints)
            lp_mask_and(starts, starts, engine->attempt.allowed_slots, spectrum->words);
        lp_mask_keep_starts(starts, spectrum->words, width);
        fit->trial->core = core;
        if (try_starts(fit, starts, spectrum->words))
            return true;
    }
    return false;
}

bool placement_first_fit(struct engine *engine, struct lp_placement *placement)
{
    const double *budget = engine->view.budget;
    double impairment =
        qot_impairment(&engine->qot, &placement->route, engine->attempt.request.bidirectional);
    struct fit fit = {engine, placement, placement->core, placement->first_slot,
                      .rejected.format = NO_INDEX};
    uint32_t wanted = placement->format, closest = wanted; /* the latter is to explain a failure */
    enum reject_reason reason = REJECT_OUT_OF_REACH;
    for (uint32_t format = engine->profile.format_count; format--;) {
        if (!allows(wanted, format))
            continue;
        if (impairment > budget[format]) {
            if (closest == NO_INDEX || budget[format] > budget[closest])
                closest = format;
            continue;
        }
        if (try_format(&fit, format))
            return true;
        if (fit.rejected.format != format) { /* no room, and lower formats are no narrower */
            reason = fit.first_slot == NO_INDEX ? REJECT_NO_ROOM : REJECT_TAKEN;
            closest = format;
            break;
        }
    }
    *placement = (struct lp_placement){placement->route, closest, fit.core, fit.first_slot};
    if (reason == REJECT_OUT_OF_REACH && fit.rejected.format != NO_INDEX)
        placement_reject(engine, REJECT_QOT, &fit.rejected);
    else
        placement_reject(engine, reason, placement);
    return false;
}

/* The highest format whose budget covers `route`, or NO_INDEX. */
static uint32_t highest_format(const struct engine *engine, const struct lp_route *route)
{
    double impairment = qot_impairment(&engine->qot, route, engine->attempt.request.bidirectional);
    uint32_t highest = NO_INDEX;
    for (uint32_t format = 0; format < engine->profile.format_count; format++)
        highest =
            impairment <= engine->qot.budget[format] ? format : highest; /* without a branch */
    return highest;
}

static bool fit_in_general(struct engine *engine, const struct lp_route *route,
                           struct lp_placement *placement)
{
    struct lp_placement found = {*route, NO_INDEX, NO_INDEX, NO_INDEX};
    if (!placement_first_fit(engine, &found))
        return false;
    *placement = found;
    return true;
}

/* Mostly no slot is ruled out, and where a channel lies makes no difference to its signal. Then the
 * format follows from the route, since lower ones are no narrower, and the first room will do. */
bool placement_first_fit_on(struct engine *engine, const struct lp_route *route,
                            struct lp_placement *placement)
{
    const struct attempt *attempt = &engine->attempt;
    const struct spectrum *spectrum = &engine->spectrum;
    if (attempt->constraints || engine->qot.interference)
        return fit_in_general(engine, route, placement);
    uint32_t format = highest_format(engine, route);
    if (format == NO_INDEX || attempt->width[format] > 64)
        return fit_in_general(engine, route, placement);

    work_spend(&engine->work, route->hops * spectrum->cores);
    for (uint32_t core = 0; core < spectrum->cores; core++) {
        uint32_t slot = spectrum_first_fit(spectrum, route, attempt->request.bidirectional, core,
                                           attempt->width[format]);
        if (slot != LP_NO_SLOT) {
            *placement = (struct lp_placement){*route, format, core, slot};
            return true;
        }
    }
    placement_reject(engine, REJECT_NO_ROOM,
                     &(struct lp_placement){*route, format, NO_INDEX, NO_INDEX});
    return false;
}

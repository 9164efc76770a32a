/* Completing a placement by first fit: the highest format that works, then the lowest core, then
 * the lowest slot. */
#include "engine_private.h"

#include <string.h>

struct fit {
    struct engine *engine;
    struct lp_placement *trial;
    uint32_t core, first_slot; /* as wanted, or NO_INDEX */
    struct lp_placement
        rejected;      /* the first in the lowest format that had room but did not work */
    uint64_t *working; /* with bands: the slots in which the format that is tried would work */
};

static bool allows(uint32_t wanted, uint32_t index)
{
    return wanted == NO_INDEX || wanted == index;
}

static bool try_slot(struct fit *fit, uint32_t slot)
{
    struct engine *engine = fit->engine;
    fit->trial->first_slot = slot;
    attempt_align(engine, fit->trial);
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

/* Narrows `free`, the free slots, to those at which a signal that works can begin. */
static void keep_working_starts(struct fit *fit, uint64_t *free, uint32_t width)
{
    const struct engine *engine = fit->engine;
    uint32_t words = engine->spectrum.words;
    lp_mask_keep_starts(free, words, width);
    if (!fit->working)
        return;
    uint32_t slot = fit->first_slot == NO_INDEX ? lp_mask_next(free, words, 0) : fit->first_slot;
    if (!lp_mask_has(free, words, slot))
        return;

    /* The guard need not work. */
    uint32_t signal_slots = width - engine->profile.guard_slots + engine->attempt.shifted;
    uint64_t starts[MOST_ZONES / 2];
    memcpy(starts, fit->working, words * sizeof *starts);
    lp_mask_keep_starts(starts, words, signal_slots);
    if (!lp_mask_has(starts, words, slot) && fit->rejected.format != fit->trial->format) {
        fit->rejected = *fit->trial;
        fit->rejected.first_slot = slot;
    }
    lp_mask_and(free, free, starts, words);
}

static bool try_format(struct fit *fit, uint32_t format)
{
    struct engine *engine = fit->engine;
    const struct spectrum *spectrum = &engine->spectrum;
    const struct path_constraints *constraints = engine->attempt.constraints;
    uint64_t starts[LP_MAX_MASK_WORDS];
    uint32_t width = engine->attempt.menu.width[format];
    fit->trial->format = format;
    work_spend(&engine->work, fit->trial->route.hops * spectrum->cores);
    for (uint32_t core = 0; core < spectrum->cores && width <= engine->graph.slots; core++) {
        if (!allows(fit->core, core) || (constraints && !allows(constraints->core, core)))
            continue;
        fit->trial->core = core;
        attempt_find_free(engine, &fit->trial->route, core, starts);
        keep_working_starts(fit, starts, width);
        if (try_starts(fit, starts, spectrum->words))
            return true;
    }
    return false;
}

/* Whether a format that is within its budget works on the route, in some slots at least. */
static bool works_in_detail(struct fit *fit, uint32_t format)
{
    struct engine *engine = fit->engine;
    if (!engine->qot.detailed)
        return true;
    const struct menu *menu = &engine->attempt.menu;
    bool bidirectional = engine->attempt.request.bidirectional;
    struct signal_query query = {fit->trial->route, .format = menu->format[format]};
    bool works = fit->working
                     ? route_signal_find_slots(&engine->qot, &query, bidirectional,
                                               menu->noise_share, fit->working)
                     : route_signal_works(&engine->qot, &query, bidirectional, menu->noise_share);
    work_spend(&engine->work, query.steps + query.route.hops);
    return works;
}

static void reject(struct fit *fit, enum reject_reason reason, uint32_t format)
{
    *fit->trial = (struct lp_placement){fit->trial->route, format, fit->core, fit->first_slot};
    if (reason == REJECT_OUT_OF_REACH && fit->rejected.format != NO_INDEX)
        placement_reject(fit->engine, REJECT_QOT, &fit->rejected);
    else
        placement_reject(fit->engine, reason, fit->trial);
}

static const double *budget_of(const struct engine *engine)
{
    return engine->attempt.plain ? engine->qot.budget : engine->attempt.menu.budget;
}

bool placement_first_fit(struct engine *engine, struct lp_placement *placement)
{
    const struct attempt *attempt = &engine->attempt;
    const double *budget = budget_of(engine);
    double impairment =
        qot_impairment(&engine->qot, &placement->route, attempt->request.bidirectional);
    uint64_t working[MOST_ZONES / 2];
    struct fit fit = {engine,
                      placement,
                      placement->core,
                      placement->first_slot,
                      .rejected.format = NO_INDEX,
                      .working = engine->qot.zones ? working : NULL};
    uint32_t wanted = placement->format, closest = wanted; /* the latter is to explain a failure */
    enum reject_reason reason = REJECT_OUT_OF_REACH;
    for (uint32_t format = engine->profile.format_count; format--;) {
        if (!allows(wanted, format))
            continue;
        if (impairment > budget[format] || !works_in_detail(&fit, format)) {
            if (closest == NO_INDEX ||
                (reason == REJECT_OUT_OF_REACH && budget[format] > budget[closest]))
                closest = format;
            continue;
        }
        if (attempt->menu.carriers[format] > attempt->most_carriers) {
            if (reason != REJECT_NO_TRANSCEIVER ||
                attempt->menu.carriers[format] < attempt->menu.carriers[closest])
                closest = format;
            reason = REJECT_NO_TRANSCEIVER;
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
    reject(&fit, reason, closest);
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
 * format follows from the route, since lower ones are no narrower, and any room will do. */
static bool any_room_will_do(const struct engine *engine)
{
    return engine->attempt.plain && !engine->qot.interference;
}

bool placement_first_fit_on(struct engine *engine, const struct lp_route *route,
                            struct lp_placement *placement)
{
    const struct attempt *attempt = &engine->attempt;
    const struct spectrum *spectrum = &engine->spectrum;
    if (!any_room_will_do(engine))
        return fit_in_general(engine, route, placement);
    uint32_t format = highest_format(engine, route);
    if (format == NO_INDEX || attempt->menu.width[format] > 64)
        return fit_in_general(engine, route, placement);

    work_spend(&engine->work, route->hops * spectrum->cores);
    for (uint32_t core = 0; core < spectrum->cores; core++) {
        uint32_t slot = spectrum_first_fit(spectrum, route, attempt->request.bidirectional, core,
                                           attempt->menu.width[format]);
        if (slot != LP_NO_SLOT) {
            *placement = (struct lp_placement){*route, format, core, slot};
            return true;
        }
    }
    placement_reject(engine, REJECT_NO_ROOM,
                     &(struct lp_placement){*route, format, NO_INDEX, NO_INDEX});
    return false;
}

void placement_find_first_slots(struct engine *engine, const struct lp_route *route, uint32_t core,
                                uint64_t *mask)
{
    uint32_t words = engine->spectrum.words, format = highest_format(engine, route);
    attempt_find_free(engine, route, core, mask);
    if (any_room_will_do(engine) && format != NO_INDEX && engine->profile.grid_slots <= 1) {
        lp_mask_keep_starts(mask, words, engine->attempt.menu.width[format]);
        return;
    }
    for (uint32_t slot = 0; (slot = lp_mask_next(mask, words, slot)) != LP_NO_SLOT; slot++) {
        struct lp_placement trial = {*route, NO_INDEX, core, slot};
        attempt_align(engine, &trial);
        if (trial.first_slot != slot || work_exhausted(&engine->work) ||
            !placement_first_fit(engine, &trial))
            mask[slot / 64] &= ~(UINT64_C(1) << slot % 64);
    }
}

static bool works_in_every_slot(const struct engine *engine, struct signal_query *query,
                                bool bidirectional)
{
    const struct qot *qot = &engine->qot;
    if (!qot->zones)
        return !qot->detailed || route_signal_works(qot, query, bidirectional, 1);
    uint64_t working[MOST_ZONES / 2], existing[MOST_ZONES / 2];
    route_signal_find_slots(qot, query, bidirectional, 1e30, existing);
    return route_signal_find_slots(qot, query, bidirectional, 1, working) &&
           memcmp(working, existing, engine->spectrum.words * sizeof *working) == 0;
}

bool engine_choose_format(const struct engine *engine, const struct demand *demand,
                          const struct lp_route *route, uint32_t *format)
{
    struct menu menu;
    menu_init(&menu, &engine->profile);
    menu_set_rate(&menu, &engine->profile, demand->gbps);
    double impairment = qot_impairment(&engine->qot, route, demand->bidirectional);
    for (uint32_t place = menu.count; place--;) {
        *format = menu.format[place];
        struct signal_query query = {*route, .format = *format};
        if (impairment <= engine->qot.budget[*format] &&
            works_in_every_slot(engine, &query, demand->bidirectional))
            return true;
    }
    return false;
}

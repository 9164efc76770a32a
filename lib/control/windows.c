#include "windows.h"

#include <string.h>

/* Against the price of the window itself: each slot that has to move, on each fibre. */
static const double COST_OF_MOVING = 0.1;

/* One segment of an occupant. */
struct stretch {
    struct occupant *occupant;
    uint32_t core;
    struct slot_range slots;
    uint64_t visit; /* the last search that counted it */
};

/* One fibre of that. */
struct tenancy {
    struct stretch *stretch;
    struct tenancy *next;
};

static struct occupant *add_path(struct occupants *all, const struct lightpath *lightpath,
                                 bool is_backup)
{
    struct path path = lightpath_path(lightpath, is_backup);
    if (!path.first)
        return NULL;
    struct occupant *occupant = arena_alloc(all->arena, sizeof *occupant);
    *occupant = (struct occupant){lightpath, .is_backup = is_backup};
    FOR_EACH_SEGMENT (segment, path) {
        const struct corridor way = {channel_route(segment),
                                     .bidirectional = segment->bidirectional};
        uint32_t count = corridor_fibre_count(&way);
        struct stretch *stretch =
            arena_alloc(all->arena, sizeof *stretch + count * sizeof(struct tenancy));
        struct tenancy *tenancies = (struct tenancy *)(stretch + 1);
        *stretch = (struct stretch){occupant, segment->core,
                                    .slots = {segment->first_slot, channel_end_slot(segment)}};
        for (uint32_t i = 0; i < count; i++) {
            struct tenancy **first = &all->first_on[corridor_fibre(&way, i)];
            tenancies[i] = (struct tenancy){stretch, *first};
            *first = &tenancies[i];
        }
        occupant->size += count * (segment->slots + segment->guard_slots);
        work_spend(all->work, count);
    }
    return occupant;
}

/* The request's constraints were worked out from where these are. */
static bool is_bound_to(const struct lightpath *lightpath, const struct lightpath *subject)
{
    return lightpath == subject || lightpath->id == intent_disjoint_from(&subject->intent) ||
           (subject->id && intent_disjoint_from(&lightpath->intent) == subject->id);
}

struct occupants occupants_list(const struct engine *engine, const struct registry *registry,
                                const struct lightpath *subject, struct arena *arena,
                                struct work *work)
{
    size_t size = engine_view(engine)->fibre_count * sizeof(struct tenancy *);
    struct occupants all = {engine, arena, work,
                            .first_on = memset(arena_alloc(arena, size), 0, size)};
    FOR_EACH_LIGHTPATH (each, registry) {
        if (!lightpath_may_move(each) || is_bound_to(each, subject))
            continue;
        struct occupant *working = add_path(&all, each, false),
                        *backup = add_path(&all, each, true);
        if (working && backup) {
            working->twin = backup;
            backup->twin = working;
        }
    }
    return all;
}

static bool can_leave(const struct stretch *stretch, uint32_t core)
{
    return stretch->core == core && !stretch->occupant->fixed;
}

/* For each first slot of a window in one core of a corridor. */
struct census {
    uint64_t clearable[LP_MAX_MASK_WORDS]; /* all its slots are free, or held by occupants */
    uint64_t snug[LP_MAX_MASK_WORDS];      /* it lies against something */
    struct step {                          /* how much more than at the slot before */
        int32_t blockers, size;
    } * steps;
};

static void mark(uint64_t *mask, uint32_t slot, uint32_t slots)
{
    if (slot < slots)
        mask[slot / 64] |= (uint64_t)1 << slot % 64;
}

static void count_stretch(struct census *census, const struct stretch *stretch, uint32_t width,
                          uint32_t slots)
{
    uint32_t first = stretch->slots.first, end = stretch->slots.end;
    struct step *from = &census->steps[first < width ? 0 : first - width + 1],
                *to = &census->steps[end];
    from->blockers++;
    to->blockers--;
    from->size += (int32_t)stretch->occupant->size;
    to->size -= (int32_t)stretch->occupant->size;
    mark(census->snug, end, slots);
    mark(census->snug, first - width, slots);
}

static bool has_fibre(const struct corridor *corridor, uint32_t fibre)
{
    for (uint32_t i = 0; i < corridor_fibre_count(corridor); i++) {
        if (corridor_fibre(corridor, i) == fibre)
            return true;
    }
    return false;
}

static void census_fibre(struct occupants *all, struct census *census, struct window place,
                         uint32_t fibre, struct nest taken)
{
    const struct lp_network *view = engine_view(all->engine);
    uint32_t words = view->mask_words, count = 0;
    uint64_t clearable[LP_MAX_MASK_WORDS];
    memcpy(clearable, &view->free[((size_t)fibre * view->cores + place.core) * words],
           words * sizeof *clearable);
    for (const struct tenancy *each = all->first_on[fibre]; each; each = each->next, count++) {
        struct stretch *stretch = each->stretch;
        if (!can_leave(stretch, place.core))
            continue;
        for (uint32_t slot = stretch->slots.first; slot < stretch->slots.end; slot++)
            mark(clearable, slot, view->slots);
        if (stretch->visit != all->visit)
            count_stretch(census, stretch, place.corridor->width, view->slots);
        stretch->visit = all->visit;
    }
    for (const struct window *each = taken.items; each < taken.items + taken.count; each++) {
        if (each->core != place.core || !has_fibre(each->corridor, fibre))
            continue;
        for (uint32_t slot = each->first_slot; slot < each->first_slot + each->corridor->width;
             slot++)
            clearable[slot / 64] &= ~((uint64_t)1 << slot % 64);
    }
    lp_mask_and(census->clearable, census->clearable, clearable, words);
    work_spend(all->work, 1 + count);
}

static void take_census(struct occupants *all, struct census *census, struct window place,
                        struct nest taken)
{
    const struct lp_network *view = engine_view(all->engine);
    uint32_t words = view->mask_words;
    all->visit++;
    memset(census->steps, 0, (view->slots + 1) * sizeof *census->steps);
    memset(census->snug, 0, words * sizeof *census->snug);
    memset(census->clearable, 0, words * sizeof *census->clearable);
    slot_range_mark(place.corridor->range, census->clearable, words);
    for (uint32_t i = 0; i < corridor_fibre_count(place.corridor); i++)
        census_fibre(all, census, place, corridor_fibre(place.corridor, i), taken);
    lp_mask_keep_starts(census->clearable, words, place.corridor->width);
    for (uint32_t first, end = 0;
         (first = lp_mask_next(census->clearable, words, end)) != LP_NO_SLOT;) {
        end = lp_mask_run_end(census->clearable, words, first);
        mark(census->snug, first, view->slots);
        mark(census->snug, end - 1, view->slots);
    }
    lp_mask_and(census->snug, census->snug, census->clearable, words);
    work_spend(all->work, view->slots / 4);
}

struct short_list {
    struct opening *items;
    uint32_t count, most, most_blockers;
};

static bool is_more_promising(const struct opening *a, const struct opening *b)
{
    return a->blocker_count != b->blocker_count ? a->blocker_count < b->blocker_count
                                                : a->cost < b->cost;
}

static void offer(struct short_list *list, struct opening opening)
{
    if (list->count == list->most && !is_more_promising(&opening, &list->items[list->count - 1]))
        return;
    list->count += list->count < list->most;
    uint32_t at = list->count - 1;
    for (; at && is_more_promising(&opening, &list->items[at - 1]); at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = opening;
}

/* One that is clear already was of no use to the algorithm. */
static void offer_windows(const struct lp_network *view, const struct census *census,
                          struct window window, struct short_list *list)
{
    struct step sum = {0};
    for (uint32_t slot = 0; slot < view->slots; slot++) {
        sum.blockers += census->steps[slot].blockers;
        sum.size += census->steps[slot].size;
        if (!sum.blockers || (uint32_t)sum.blockers > list->most_blockers ||
            !lp_mask_has(census->snug, view->mask_words, slot))
            continue;
        window.first_slot = slot;
        offer(list, (struct opening){window, (uint32_t)sum.blockers,
                                     window.corridor->price + COST_OF_MOVING * sum.size});
    }
}

uint32_t windows_find(struct occupants *all, const struct corridor *corridors,
                      uint32_t corridor_count, struct nest taken, uint32_t most_blockers,
                      struct opening *openings, uint32_t most)
{
    const struct lp_network *view = engine_view(all->engine);
    struct short_list list = {openings, 0, most, most_blockers};
    struct census census;
    census.steps = arena_alloc(all->arena, (view->slots + 1) * sizeof *census.steps);
    for (const struct corridor *corridor = corridors; corridor < corridors + corridor_count;
         corridor++) {
        for (uint32_t core = 0; core < view->cores && !work_exhausted(all->work); core++) {
            if (corridor->core != NO_INDEX && corridor->core != core)
                continue;
            struct window place = {corridor, .core = core};
            take_census(all, &census, place, taken);
            offer_windows(view, &census, place, &list);
        }
    }
    return list.count;
}

static uint32_t add_blocker(struct occupant **blockers, uint32_t count, struct occupant *blocker)
{
    for (uint32_t i = 0; i < count; i++) {
        if (blockers[i] == blocker)
            return count;
    }
    uint32_t at = count;
    for (; at && blockers[at - 1]->size < blocker->size; at--)
        blockers[at] = blockers[at - 1];
    blockers[at] = blocker;
    return count + 1;
}

uint32_t windows_list_blockers(const struct occupants *all, const struct window *window,
                               struct occupant **blockers, uint32_t most)
{
    uint32_t count = 0, end = window->first_slot + window->corridor->width;
    for (uint32_t i = 0; i < corridor_fibre_count(window->corridor); i++) {
        for (const struct tenancy *each = all->first_on[corridor_fibre(window->corridor, i)];
             each && count < most; each = each->next) {
            const struct stretch *stretch = each->stretch;
            work_spend(all->work, 1);
            if (can_leave(stretch, window->core) && stretch->slots.first < end &&
                stretch->slots.end > window->first_slot)
                count = add_blocker(blockers, count, stretch->occupant);
        }
    }
    return count;
}

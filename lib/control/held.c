#include "control_private.h"

#include <stdlib.h>

void held_give_up(struct control *control, struct channel *channel)
{
    engine_release(control->engine, channel);
    if (!waiting_keep_freed(&control->waiting, channel))
        engine_discard(control->engine, channel);
}

static void free_range(struct held_range *held)
{
    free((char *)held->range.note);
    free(held);
}

static void take_back(struct engine *engine, struct held_range *held)
{
    for (uint32_t i = 0; i < held->channel_count; i++) {
        engine_release(engine, held->channels[i]);
        engine_discard(engine, held->channels[i]);
    }
    free_range(held);
}

/* Reserves each channel as it goes, so that the next is judged beside it. */
static bool take_on_fibre(struct engine *engine, struct held_range *held, uint32_t fibre,
                          bool judge, struct error *error)
{
    const struct reservation *range = &held->range;
    bool every_core = range->core == NO_INDEX;
    uint32_t count = every_core ? engine_view(engine)->fibres[fibre].cores : 1;
    for (uint32_t i = 0; i < count && network_has_fibre(engine_network(engine), fibre); i++) {
        struct channel *channel =
            engine_make_foreign(engine, fibre, every_core ? i : range->core, range->first_slot,
                                range->slots, judge, error);
        if (!channel)
            return false;
        engine_reserve(engine, channel);
        held->channels[held->channel_count++] = channel;
    }
    return true;
}

static struct held_range *take_range(struct control *control, const struct reservation *range,
                                     bool judge, struct error *error)
{
    struct engine *engine = control->engine;
    if (!network_has_link(control->network, range->link)) {
        error_set(error, ERROR_INVALID, "its link does not exist");
        return NULL;
    }
    struct held_range *held =
        xcalloc(1, sizeof *held + 2 * engine_view(engine)->cores * sizeof *held->channels);
    held->range = *range;
    held->range.note = xstrdup(range->note);
    if (take_on_fibre(engine, held, 2 * range->link, judge, error) &&
        take_on_fibre(engine, held, 2 * range->link + 1, judge, error))
        return held;
    take_back(engine, held);
    return NULL;
}

bool held_try_range(struct control *control, const struct reservation *range, struct error *error)
{
    struct held_range *held = take_range(control, range, true, error);
    if (!held)
        return false;
    take_back(control->engine, held);
    return true;
}

static bool precedes(const struct reservation *a, const struct reservation *b)
{
    if (a->link != b->link)
        return a->link < b->link;
    if (a->first_slot != b->first_slot)
        return a->first_slot < b->first_slot;
    return a->core < b->core;
}

/* Where `key` is or belongs in the list, which is sorted. */
static size_t find_place(const struct control *control, const struct reservation *key)
{
    size_t low = 0, high = control->range_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (precedes(&control->ranges[middle]->range, key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct reservation *held_find_range(const struct control *control,
                                          const struct reservation *key)
{
    size_t place = find_place(control, key);
    if (place == control->range_count || precedes(key, &control->ranges[place]->range))
        return NULL;
    return &control->ranges[place]->range;
}

bool held_add_range(struct control *control, const struct reservation *range, struct error *error)
{
    struct held_range *held = take_range(control, range, false, error);
    if (!held)
        return false;
    size_t place = find_place(control, range);
    RESERVE(control->ranges, control->range_capacity, control->range_count + 1);
    memmove(control->ranges + place + 1, control->ranges + place,
            (control->range_count++ - place) * sizeof *control->ranges);
    control->ranges[place] = held;
    return true;
}

void held_remove_range(struct control *control, const struct reservation *range)
{
    size_t place = find_place(control, range);
    struct held_range *held = control->ranges[place];
    memmove(control->ranges + place, control->ranges + place + 1,
            (--control->range_count - place) * sizeof *control->ranges);
    for (uint32_t i = 0; i < held->channel_count; i++)
        held_give_up(control, held->channels[i]);
    free_range(held);
}

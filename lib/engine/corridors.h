/* For making room: where a request could go if the spectrum were empty, and keeping others out. */
#pragma once

#include "arena.h"
#include "engine.h"

/* A route, and the slots that a request would need on it. */
struct corridor {
    struct lp_route route;
    uint32_t width;          /* with the guard */
    struct slot_range range; /* in which those must lie */
    uint32_t core;           /* or NO_INDEX for any */
    bool bidirectional;
    double price; /* of those slots */
};

enum {
    MOST_CORRIDORS = 9
};

/* Fills in the corridors of a request that finds no room, without regenerators: the given route, or
 * those that its algorithm tries first fit on, or else the shortest and the cheapest. The routes
 * are in `arena`. Returns how many there are. */
uint32_t corridors_find(struct engine *engine, const struct path_request *request,
                        struct arena *arena, struct corridor *corridors, struct work *work);

/* A quick look at whether one of the shortest routes has room for a demand, which must be valid. */
bool corridors_have_room(struct engine *engine, const struct demand *demand);

/* What a path's slots cost now: the fuller a fibre is, the more. */
double corridors_price(const struct engine *engine, const struct channel *first);

/* A place for a channel. */
struct window {
    const struct corridor *corridor;
    uint32_t core, first_slot;
};

/* Takes the free slots of a window out of the masks, until the fence is taken down. Nothing may be
 * reserved or released meanwhile. */
struct fence {
    struct window window;
    uint64_t *taken;
};

struct fence fence_put_up(struct engine *engine, struct window window);
void fence_take_down(struct engine *engine, struct fence fence);

/* Its fibres, with the reverse ones if it is bidirectional. */
static inline uint32_t corridor_fibre_count(const struct corridor *corridor)
{
    return corridor->route.hops << corridor->bidirectional;
}

static inline uint32_t corridor_fibre(const struct corridor *corridor, uint32_t index)
{
    uint32_t hops = corridor->route.hops;
    return index < hops ? corridor->route.fibres[index]
                        : lp_reverse_of(corridor->route.fibres[index - hops]);
}

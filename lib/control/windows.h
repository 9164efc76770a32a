/* The places that could be cleared for a request, and the paths that are in the way. */
#pragma once

#include "corridors.h"
#include "moves.h"
#include "registry.h"

/* A path that may move. */
struct occupant {
    const struct lightpath *lightpath;
    bool is_backup;
    bool fixed;    /* it has moved, or room is being made for it */
    uint32_t size; /* its slots on all its fibres */
    enum {
        MOBILITY_UNKNOWN,
        MOBILITY_FREE, /* there is another place for it, as things were at first */
        MOBILITY_STUCK,
    } mobility;
    struct occupant *twin; /* the lightpath's other path, or NULL */
};

/* Who is where. */
struct occupants {
    const struct engine *engine;
    struct arena *arena;
    struct work *work;
    struct tenancy **first_on; /* by fibre */
    uint64_t visit;
};

/* Lists the paths that may move for the sake of `subject`. It borrows the three pointers. */
struct occupants occupants_list(const struct engine *engine, const struct registry *registry,
                                const struct lightpath *subject, struct arena *arena,
                                struct work *work);

enum {
    NEST_MOST_WINDOWS = 3
};

/* Windows that are being cleared: each after the first is for a blocker of the one before. */
struct nest {
    struct window items[NEST_MOST_WINDOWS];
    uint32_t count;
};

struct opening {
    struct window window;
    uint32_t blocker_count;
    double cost;
};

/* Sets `openings` to up to `most` windows in the corridors that have from 1 to `most_blockers`
 * occupants and nothing else in them, the most promising first, and returns their number. They keep
 * clear of `taken`. */
uint32_t windows_find(struct occupants *all, const struct corridor *corridors,
                      uint32_t corridor_count, struct nest taken, uint32_t most_blockers,
                      struct opening *openings, uint32_t most);

/* Sets `blockers` to the occupants of a window, the largest first, and returns their number, which
 * is no more than when it was found. */
uint32_t windows_list_blockers(const struct occupants *all, const struct window *window,
                               struct occupant **blockers, uint32_t most);

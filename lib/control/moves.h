/* Moves of live lightpaths, in the order in which they are to be made. Each is make before break:
 * its new path is free while its old one is still lit. */
#pragma once

#include "engine.h"
#include "lightpath.h"

struct move {
    const struct lightpath *lightpath;
    bool of_backup;
    struct path from, to;
};

/* A zeroed list is empty. It owns the new paths. */
struct moves {
    struct move *items;
    size_t count, capacity;
};

/* Whether it may be moved for the sake of another. */
static inline bool lightpath_may_move(const struct lightpath *lightpath)
{
    const struct intent *intent = &lightpath->intent;
    return !intent->pinned && !intent->placement && !intent->no_restore;
}

static inline struct path lightpath_path(const struct lightpath *lightpath, bool backup)
{
    return backup ? lightpath->backup : lightpath->working;
}

/* Appends a move, and tries it out: the engine and the lightpath are as after it, but no change is
 * recorded. It must be taken back before the control is given a command. */
void moves_try(struct moves *moves, struct engine *engine, const struct lightpath *lightpath,
               bool of_backup, struct path to);

/* Takes back the moves from number `first` on, which stay in the list. */
void moves_take_back(const struct moves *moves, struct engine *engine, size_t first);

/* Drops those from number `first` on, which are not being tried. */
void moves_drop(struct moves *moves, struct engine *engine, size_t first);

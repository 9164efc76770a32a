#include "moves.h"

#include "alloc.h"

/* The lightpath itself is changed, so that those which must keep apart from it see where it is. */
static void switch_path(struct engine *engine, const struct move *move, struct path old,
                        struct path new)
{
    struct lightpath *lightpath = (struct lightpath *)move->lightpath;
    engine_release_all(engine, old.first);
    engine_reserve_all(engine, new.first);
    if (move->of_backup)
        lightpath->backup = new;
    else
        lightpath->working = new;
}

void moves_try(struct moves *moves, struct engine *engine, const struct lightpath *lightpath,
               bool of_backup, struct path to)
{
    RESERVE(moves->items, moves->capacity, moves->count + 1);
    struct move *move = &moves->items[moves->count++];
    *move = (struct move){lightpath, of_backup, lightpath_path(lightpath, of_backup), to};
    switch_path(engine, move, move->from, move->to);
}

void moves_take_back(const struct moves *moves, struct engine *engine, size_t first)
{
    for (size_t i = moves->count; i-- > first;)
        switch_path(engine, &moves->items[i], moves->items[i].to, moves->items[i].from);
}

void moves_drop(struct moves *moves, struct engine *engine, size_t first)
{
    while (moves->count > first)
        engine_discard_all(engine, moves->items[--moves->count].to.first);
}

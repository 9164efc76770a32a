#include "waiting.h"

#include <stdlib.h>

void waiting_remove(struct waiting *waiting, struct entry *entry)
{
    if (entry->waiting_place == NO_INDEX)
        return;
    waiting->items[entry->waiting_place] = (struct waiting_item){.wait = WAIT_FOR_ROUTE};
    entry->waiting_place = NO_INDEX;
    waiting->count--;
}

void waiting_update(struct waiting *waiting, struct entry *entry)
{
    const struct lightpath *lightpath = &entry->lightpath;
    const struct intent *intent = &lightpath->intent;
    bool failed = lightpath->state == LIGHTPATH_FAILED;
    if (!lightpath_is_waiting(lightpath)) {
        waiting_remove(waiting, entry);
        return;
    }
    if (entry->waiting_place != NO_INDEX) {
        const struct waiting_item *old = &waiting->items[entry->waiting_place];
        if (old->failed != failed || old->priority != intent->priority)
            waiting_remove(waiting, entry);
    }
    if (entry->waiting_place == NO_INDEX) {
        RESERVE(waiting->items, waiting->capacity, waiting->size + 1);
        entry->waiting_place = (uint32_t)waiting->size++;
        waiting->count++;
    }
    waiting->items[entry->waiting_place] = (struct waiting_item){
        .entry = entry,
        .id = lightpath->id,
        .priority = intent->priority,
        .source = intent->demand.source,
        .destination = intent->demand.destination,
        .wait = WAIT_NO_MORE,
        .failed = failed,
        .bidirectional = intent->demand.bidirectional,
    };
    waiting->due = true;
}

static int compare_urgency(const void *left, const void *right)
{
    const struct waiting_item *a = left, *b = right;
    if (a->failed != b->failed)
        return a->failed ? -1 : 1;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

static void put_item(struct waiting *waiting, size_t place, const struct waiting_item *item)
{
    waiting->items[place] = *item;
    item->entry->waiting_place = (uint32_t)place;
}

static void close_holes(struct waiting *waiting)
{
    size_t kept = 0, sorted = 0;
    for (size_t i = 0; i < waiting->size; i++) {
        if (!waiting->items[i].entry)
            continue;
        sorted += i < waiting->sorted;
        if (kept < i)
            put_item(waiting, kept, &waiting->items[i]);
        kept++;
    }
    waiting->size = kept;
    waiting->sorted = sorted;
}

/* Mostly there are few newcomers, so they alone are sorted, and merged in from the end. */
static void merge_newcomers(struct waiting *waiting)
{
    size_t old = waiting->sorted, new = waiting->size - old;
    struct waiting_item *newcomers = xmemdup(waiting->items + old, new * sizeof *newcomers);
    qsort(newcomers, new, sizeof *newcomers, compare_urgency);
    for (size_t place = waiting->size; new;) {
        if (old && compare_urgency(&waiting->items[old - 1], &newcomers[new - 1]) > 0)
            put_item(waiting, --place, &waiting->items[--old]);
        else
            put_item(waiting, --place, &newcomers[--new]);
    }
    free(newcomers);
    waiting->sorted = waiting->size;
}

void waiting_tidy(struct waiting *waiting)
{
    if (waiting->sorted < waiting->size || waiting->size > waiting->count + waiting->count / 4)
        close_holes(waiting);
    if (waiting->sorted < waiting->size)
        merge_newcomers(waiting);
    for (size_t i = 0; waiting->woken && i < waiting->size; i++) {
        if (waiting->items[i].entry && waiting->items[i].wait <= waiting->woken) {
            waiting->items[i].wait = WAIT_NO_MORE;
            waiting->due = true;
        }
    }
    waiting->woken = WAIT_NO_MORE;
}

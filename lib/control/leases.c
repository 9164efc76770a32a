#include "leases.h"

enum {
    TOLERATED_STALE_ITEMS = 1024
};

static void push(struct leases *leases, const struct lightpath *lightpath)
{
    RESERVE(leases->ends.items, leases->capacity, leases->ends.size + 1);
    heap_push(&leases->ends,
              (struct heap_item){lightpath->intent.expires_ms, .tie_break = lightpath->id});
}

void leases_add(struct leases *leases, const struct registry *registry,
                const struct lightpath *lightpath)
{
    if (leases->ends.size < 2 * registry->count + TOLERATED_STALE_ITEMS) {
        push(leases, lightpath);
        return;
    }
    leases->ends.size = 0;
    FOR_EACH_LIGHTPATH (each, registry) {
        if (each->intent.expires_ms)
            push(leases, each);
    }
}

const struct lightpath *leases_first(struct leases *leases, const struct registry *registry)
{
    for (; leases->ends.size; heap_pop(&leases->ends)) {
        const struct heap_item *first = &leases->ends.items[0];
        const struct lightpath *lightpath = registry_by_id(registry, first->tie_break);
        if (lightpath && lightpath->intent.expires_ms == first->priority)
            return lightpath;
    }
    return NULL;
}

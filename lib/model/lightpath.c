#include "lightpath.h"

const char *const deployment_names[DEPLOYMENT_KINDS] = {
    [DEPLOYMENT_NONE] = "none",
    [DEPLOYMENT_PENDING] = "pending",
    [DEPLOYMENT_INSTALLED] = "installed",
    [DEPLOYMENT_FAILED] = "failed",
};

const char *const lightpath_state_names[] = {
    [LIGHTPATH_ACTIVE] = "active",
    [LIGHTPATH_FAILED] = "failed",
    NULL,
};

uint32_t path_hops(struct path path)
{
    uint32_t hops = 0;
    FOR_EACH_SEGMENT (segment, path)
        hops += segment->hops;
    return hops;
}

struct lp_route path_route(struct path path, struct arena *arena)
{
    uint32_t *fibres = arena_alloc(arena, path_hops(path) * sizeof *fibres), hops = 0;
    FOR_EACH_SEGMENT (segment, path) {
        memcpy(fibres + hops, segment->fibres, segment->hops * sizeof *fibres);
        hops += segment->hops;
    }
    return (struct lp_route){fibres, hops};
}

uint32_t path_find_marked(struct path path, const bool *marks)
{
    FOR_EACH_SEGMENT (segment, path) {
        for (uint32_t hop = 0; hop < segment->hops; hop++) {
            if (marks[lp_link_of(segment->fibres[hop])])
                return lp_link_of(segment->fibres[hop]);
        }
    }
    return NO_INDEX;
}

void path_mark_shared(struct path path, const struct network *network, bool *marks)
{
    FOR_EACH_SEGMENT (segment, path) {
        struct lp_route route = channel_route(segment);
        fault_mark_shared(&route, network, marks);
    }
}

static bool segment_same(const struct channel *a, const struct channel *b)
{
    return a->format == b->format && a->core == b->core && a->first_slot == b->first_slot &&
           a->slots == b->slots && a->shifted == b->shifted && a->hops == b->hops &&
           memcmp(a->fibres, b->fibres, a->hops * sizeof *a->fibres) == 0;
}

bool path_same(struct path a, struct path b)
{
    const struct channel *x = a.first, *y = b.first;
    while (x && y && segment_same(x, y)) {
        x = x->next;
        y = y->next;
    }
    return !x && !y;
}

bool lightpath_same(const struct lightpath *a, const struct lightpath *b)
{
    return a->id == b->id && a->created_ms == b->created_ms && a->state == b->state &&
           fields_same(&intent_table, &a->intent, &b->intent) &&
           path_same(a->working, b->working) && path_same(a->backup, b->backup);
}

bool lightpath_keeps_signals(const struct lightpath *before, const struct lightpath *after)
{
    bool keeps_working =
        path_same(after->working, before->working) || path_same(after->working, before->backup);
    bool keeps_backup = !after->backup.first || path_same(after->backup, before->backup);
    return after->working.first && keeps_working && keeps_backup;
}

int lightpath_compare_urgency(const struct lightpath *a, const struct lightpath *b)
{
    if (a->intent.priority != b->intent.priority)
        return a->intent.priority > b->intent.priority ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

/* The route that needs the fewest regenerators, and the shortest of those.
 *
 * This is a best-first search over partial routes. At a node with a regenerator free, each goes on
 * in two ways: in the segment that it is in, and in a new one. It stays polynomial by going on from
 * only so many ways into each node, so it may miss a route, but mostly only in a crowded network.
 */
#include "engine_private.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "heap.h"

enum {
    MOST_BETTER = 2,        /* a partial route goes on unless this many better ones have come */
    MOST_VISITS = 16,       /* to a node, with one number of segments */
    BUDGET_UNITS = 1 << 24, /* in the widest budget */
};

struct label {
    uint32_t parent, fibre, node; /* without a fibre it stands where its parent does */
    uint32_t hops, passed, segments;
    uint64_t length_m;

    /* Of the last segment. */
    uint32_t segment_hops;
    uint64_t segment_m, segment_units;
    const uint64_t *free; /* by core; NULL while it has no hops */

    uint32_t earlier; /* the label that went on from this node before it */
};

struct cut_search {
    struct engine *engine;
    struct path_constraints constraints;
    uint64_t *units;                              /* by fibre: its impairment */
    uint64_t *to_go_m, *units_to_go, *hops_to_go; /* by node */
    double longest_m;                             /* of a segment */
    uint32_t *last_visit;                         /* by node */
    uint32_t *fibres;                             /* has room for any route */
    struct label *labels;
    size_t count, capacity, heap_capacity;
    struct heap open;
};

static uint64_t *find_distances(struct engine *engine, const uint64_t *costs)
{
    const struct lp_request *request = &engine->attempt.request;
    uint64_t *distances =
        arena_alloc(&engine->scratch, engine->graph.node_count * sizeof *distances);
    work_spend(&engine->work, search_distances_to(engine->search, request->destination, costs,
                                                  request->usable, distances));
    return distances;
}

static void find_bounds(struct cut_search *search)
{
    struct engine *engine = search->engine;
    const struct menu *menu = &engine->attempt.menu;
    double budget = 1e-300;
    for (uint32_t place = 0; place < menu->count; place++) {
        budget = fmax(budget, menu->budget[place]);
        if (formats_have(menu->allowed, place))
            search->longest_m =
                fmax(search->longest_m, qot_longest_m(&engine->qot, menu->format[place]));
    }
    uint32_t count = engine->graph.fibre_count;
    uint64_t *costs = arena_alloc(&engine->scratch, count * sizeof *costs);
    search->units = arena_alloc(&engine->scratch, count * sizeof *search->units);
    for (uint32_t fibre = 0; fibre < count; fibre++) {
        double share = fmin(engine->qot.impairment[fibre] / budget, 2);
        search->units[fibre] = (uint64_t)fmax(share * BUDGET_UNITS - 1, 1);
        costs[fibre] = engine->graph.fibres[fibre].length_m;
    }
    search->units_to_go = find_distances(engine, search->units);
    search->to_go_m = find_distances(engine, costs);
    if (search->constraints.max_hops == UINT32_MAX)
        return;
    for (uint32_t fibre = 0; fibre < count; fibre++)
        costs[fibre] = 1;
    search->hops_to_go = find_distances(engine, costs);
}

/* No route that begins like `label` has fewer. */
static uint64_t least_segments(const struct cut_search *search, const struct label *label)
{
    uint64_t units = label->segment_units + search->units_to_go[label->node];
    double length = (double)(label->segment_m + search->to_go_m[label->node]);
    uint64_t for_noise = units ? (units - 1) / BUDGET_UNITS : 0;
    uint64_t for_dispersion = (uint64_t)fmax(ceil(length / search->longest_m) - 1, 0);
    return label->segments + (for_noise > for_dispersion ? for_noise : for_dispersion);
}

static void add_label(struct cut_search *search, const struct label *label)
{
    uint64_t to_go = search->to_go_m[label->node];
    if (to_go == SEARCH_UNREACHABLE || label->length_m + to_go > search->constraints.max_length_m ||
        (search->hops_to_go &&
         label->hops + search->hops_to_go[label->node] > search->constraints.max_hops))
        return;
    RESERVE(search->labels, search->capacity, search->count + 1);
    RESERVE(search->open.items, search->heap_capacity, search->open.size + 1);
    search->labels[search->count] = *label;
    heap_push(&search->open,
              (struct heap_item){least_segments(search, label), label->length_m + to_go,
                                 (uint32_t)search->count++});
}

/* The last `hops` fibres of a label, in the search's own memory. */
static struct lp_route trace(const struct cut_search *search, const struct label *label,
                             uint32_t hops)
{
    for (uint32_t left = hops; left; label = &search->labels[label->parent]) {
        if (label->fibre != NO_INDEX)
            search->fibres[--left] = label->fibre;
    }
    return (struct lp_route){search->fibres, hops};
}

static bool passes(const struct cut_search *search, uint32_t index, uint32_t node)
{
    for (; index != NO_INDEX; index = search->labels[index].parent) {
        if (search->labels[index].node == node)
            return true;
    }
    return false;
}

/* Whether a route may come to `node` when it has passed so many of the nodes that it must. */
static bool is_in_order(const struct cut_search *search, uint32_t passed, uint32_t node)
{
    const struct path_constraints *constraints = &search->constraints;
    for (uint32_t later = passed + 1; later < constraints->via_count; later++) {
        if (constraints->via[later] == node)
            return false;
    }
    return passed == constraints->via_count || node != search->engine->attempt.request.destination;
}

static void branch(struct cut_search *search, uint32_t index)
{
    struct engine *engine = search->engine;
    const struct graph *graph = &engine->graph;
    const struct label from = search->labels[index];
    for (uint32_t i = graph->first_out[from.node]; i < graph->first_out[from.node + 1]; i++) {
        uint32_t fibre = graph->out[i];
        const struct lp_fibre *shape = &graph->fibres[fibre];
        work_spend(&engine->work, 1 + from.hops / 4);
        if (!engine->attempt.request.usable[fibre] ||
            !is_in_order(search, from.passed, shape->to) || passes(search, index, shape->to))
            continue;
        struct label next = from;
        next.parent = index;
        next.fibre = fibre;
        next.node = shape->to;
        next.hops++;
        next.segment_hops++;
        next.length_m += shape->length_m;
        next.segment_m += shape->length_m;
        next.segment_units += search->units[fibre];
        if (from.passed < search->constraints.via_count)
            next.passed += search->constraints.via[from.passed] == shape->to;
        if (next.segment_units <= BUDGET_UNITS)
            add_label(search, &next);
    }
}

/* Narrows the slots that the label has from its parent to those that its fibre has free too. */
static void narrow_free(const struct cut_search *search, struct label *label)
{
    struct engine *engine = search->engine;
    uint32_t words = engine->spectrum.words, cores = engine->spectrum.cores;
    uint64_t *row = arena_alloc(&engine->scratch, (size_t)cores * words * sizeof *row);
    for (uint32_t core = 0; core < cores; core++)
        attempt_find_free(engine, &(struct lp_route){&label->fibre, 1}, core, &row[core * words]);
    if (label->free)
        lp_mask_and(row, row, label->free, cores * words);
    label->free = row;
}

static bool has_all_slots(const struct cut_search *search, const struct label *a,
                          const struct label *b)
{
    uint32_t words = search->engine->spectrum.words * search->engine->spectrum.cores;
    if (!a->free || !b->free)
        return !a->free;
    for (uint32_t word = 0; word < words; word++) {
        if (b->free[word] & ~a->free[word])
            return false;
    }
    return true;
}

/* Whether all that can follow `b` could follow `a`, but for the nodes that each has been to. */
static bool is_as_good(const struct cut_search *search, const struct label *a,
                       const struct label *b)
{
    const struct path_constraints *limits = &search->constraints;
    return a->segments <= b->segments && a->segment_units <= b->segment_units &&
           a->segment_m <= b->segment_m && (limits->max_hops == UINT32_MAX || a->hops <= b->hops) &&
           (limits->max_length_m == UINT64_MAX || a->length_m <= b->length_m) &&
           has_all_slots(search, a, b);
}

static bool is_worth_following(const struct cut_search *search, const struct label *label)
{
    uint32_t better = 0, visits = 0;
    for (uint32_t i = search->last_visit[label->node]; i != NO_INDEX;
         i = search->labels[i].earlier) {
        const struct label *other = &search->labels[i];
        work_spend(&search->engine->work, 1);
        if (other->passed != label->passed)
            continue;
        better += is_as_good(search, other, label);
        visits += other->segments == label->segments;
    }
    return better < MOST_BETTER && visits < MOST_VISITS;
}

/* Whether the label's last segment works. Unless it `ends` there, its end needs no equipment. */
static bool segment_works(struct cut_search *search, const struct label *label, bool ends)
{
    struct engine *engine = search->engine;
    struct lp_route segment = trace(search, label, label->segment_hops);
    struct cuts cuts = {label->segments > 1, label->node != engine->attempt.request.destination};
    if (ends)
        return cutting_try(engine, &segment, cuts, &ANY_PLACEMENT);
    struct pool_place start = pools_at(engine->graph.fibres[segment.fibres[0]].from, 0, cuts).at[0];
    engine->attempt.most_carriers = pools_spare(engine->pools, start.node, start.pool);
    return placement_first_fit(engine,
                               &(struct lp_placement){segment, NO_INDEX, NO_INDEX, NO_INDEX});
}

static void follow(struct cut_search *search, uint32_t index)
{
    struct engine *engine = search->engine;
    struct label *label = &search->labels[index];
    if (label->segment_hops)
        narrow_free(search, label);
    if (!is_worth_following(search, label) ||
        (label->segment_hops && !segment_works(search, label, false)))
        return;
    label->earlier = search->last_visit[label->node];
    search->last_visit[label->node] = index;
    if (label->segment_hops && cutting_can_regenerate(engine, label->node) &&
        (!engine->pools || segment_works(search, label, true)))
        add_label(search, &(struct label){index, NO_INDEX, label->node, label->hops, label->passed,
                                          label->segments + 1, .length_m = label->length_m});
    branch(search, index);
}

struct lp_route cut_search_run(struct engine *engine, uint32_t *fibres)
{
    const struct attempt *attempt = &engine->attempt;
    size_t size = engine->graph.node_count * sizeof(uint32_t);
    struct cut_search search = {
        engine, attempt->constraints ? *attempt->constraints : path_constraints_none(),
        .last_visit = memset(arena_alloc(&engine->scratch, size), 0xff, size)};
    search.fibres = fibres;
    find_bounds(&search);
    add_label(&search, &(struct label){NO_INDEX, NO_INDEX, attempt->request.source, .segments = 1});

    struct lp_route found = {0};
    while (search.open.size && !found.hops && !work_exhausted(&engine->work)) {
        uint32_t index = heap_pop(&search.open).index;
        const struct label *label = &search.labels[index];
        if (label->node != attempt->request.destination)
            follow(&search, index);
        else if (segment_works(&search, label, true))
            found = trace(&search, label, label->hops);
    }
    free(search.labels);
    free(search.open.items);
    return found;
}

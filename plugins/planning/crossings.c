/* A search from each source keeps at each node every route that no other beats in both its set of
 * chosen fibres and its impairment. A route with a loop is always beaten. */
#include "crossings.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_LABELS = 1 << 16,
    MOST_COMPARISONS = 1 << 28,
    MOST_CROSSINGS = 1 << 19, /* of all demands */
    NONE = 0,                 /* the label of the source */
};

struct label {
    uint64_t fibres;
    double impairment, price;
    uint32_t node, fibre, parent;
    uint32_t earlier; /* the one kept before it at its node */
    bool beaten;
};

struct finder {
    struct problem *problem;
    const uint64_t *bits;
    double slack, most_impairment;
    struct label *labels;
    uint32_t label_count, *last_kept; /* the latter by node */
    uint64_t comparisons, crossing_count;
    struct crossing *candidates;
};

static bool beats(const struct label *a, const struct label *b)
{
    return a->impairment <= b->impairment && !(a->fibres & ~b->fibres) && a->price <= b->price;
}

/* Returns false if there is no room for it. */
static bool keep_unless_beaten(struct finder *finder, struct label label)
{
    for (uint32_t *link = &finder->last_kept[label.node]; *link != NONE; finder->comparisons++) {
        struct label *other = &finder->labels[*link];
        if (beats(other, &label))
            return true;
        other->beaten = beats(&label, other);
        if (other->beaten)
            *link = other->earlier;
        else
            link = &other->earlier;
    }
    if (finder->label_count == MOST_LABELS || finder->comparisons > MOST_COMPARISONS)
        return false;
    label.earlier = finder->last_kept[label.node];
    finder->last_kept[label.node] = finder->label_count;
    finder->labels[finder->label_count++] = label;
    return true;
}

static struct label extend(const struct finder *finder, uint32_t parent, uint32_t fibre,
                           bool bidirectional)
{
    const struct problem *problem = finder->problem;
    const struct label *label = &finder->labels[parent];
    const double *impairment = problem->network->impairment;
    /* The mean of the two directions is no more than the worse, so no route is missed. */
    uint32_t other = bidirectional ? lp_reverse_of(fibre) : fibre;
    bool usable = problem->host->usable[fibre] && problem->host->usable[other];
    double price = problem->prices[fibre] + (bidirectional ? problem->prices[other] : 0);
    return (struct label){
        .fibres = label->fibres | finder->bits[fibre] | finder->bits[other],
        .impairment = label->impairment + (impairment[fibre] + impairment[other]) / 2,
        .price = label->price + price,
        .node = problem->network->fibres[fibre].to,
        .fibre = fibre,
        .parent = parent,
        .beaten = !usable,
    };
}

static bool search_from(struct finder *finder, uint32_t source, bool bidirectional)
{
    const struct lp_network *network = finder->problem->network;
    for (uint32_t node = 0; node < network->node_count; node++)
        finder->last_kept[node] = NONE;
    finder->labels[0] = (struct label){.node = source};
    finder->label_count = 1;
    for (uint32_t index = 0; index < finder->label_count; index++) {
        const uint32_t *first_out = &network->first_out[finder->labels[index].node];
        for (uint32_t i = first_out[0]; i < first_out[1] && !finder->labels[index].beaten; i++) {
            struct label next = extend(finder, index, network->out[i], bidirectional);
            if (!next.beaten && next.node != source && next.impairment <= finder->most_impairment &&
                !keep_unless_beaten(finder, next))
                return false;
        }
    }
    return problem_seconds_left(finder->problem) > 0;
}

static struct lp_route route_of(const struct finder *finder, uint32_t last)
{
    uint32_t hops = 0;
    for (uint32_t at = last; at != NONE; at = finder->labels[at].parent)
        hops++;
    uint32_t *fibres = ALLOCATE(finder->problem, hops, uint32_t), hop = hops;
    for (uint32_t at = last; at != NONE; at = finder->labels[at].parent)
        fibres[--hop] = finder->labels[at].fibre;
    return (struct lp_route){fibres, hops};
}

static int compare_crossings(const void *left, const void *right)
{
    const struct crossing *a = left, *b = right;
    if (a->fibres != b->fibres)
        return a->fibres < b->fibres ? -1 : 1;
    return (a->width > b->width) - (a->width < b->width);
}

/* Those that can make a crossing needless come before it in their order. */
static bool is_needless(const struct crossing *crossing, const struct crossing *kept,
                        uint32_t count)
{
    for (const struct crossing *other = kept; other < kept + count; other++) {
        if (!(other->fibres & ~crossing->fibres) &&
            (other->width <= crossing->width || !other->fibres))
            return true;
    }
    return false;
}

static struct crossings gather(struct finder *finder, uint32_t index)
{
    struct problem *problem = finder->problem;
    const struct lp_demand *demand = &problem->host->demands[index];
    struct crossing *candidates = finder->candidates;
    uint32_t found = 0, kept = 0;
    for (uint32_t at = finder->last_kept[demand->destination]; at != NONE;
         at = finder->labels[at].earlier) {
        const struct label *label = &finder->labels[at];
        uint32_t width = problem_least_width(problem, demand, label->impairment);
        /* Until it is known to stay, its number of hops holds the label. */
        if (label->price * width <= problem->options[index].least_price + finder->slack)
            candidates[found++] = (struct crossing){label->fibres, width, {.hops = at}};
    }
    qsort(candidates, found, sizeof *candidates, compare_crossings);
    for (uint32_t i = 0; i < found; i++) {
        if (!is_needless(&candidates[i], candidates, kept))
            candidates[kept++] = candidates[i];
    }
    finder->comparisons += (uint64_t)found * kept;
    finder->crossing_count += kept;
    struct crossings crossings = {ALLOCATE(problem, kept, struct crossing), kept};
    for (uint32_t i = 0; i < kept; i++) {
        crossings.items[i] = candidates[i];
        crossings.items[i].route = route_of(finder, candidates[i].route.hops);
    }
    return crossings;
}

struct crossings *crossings_find(struct problem *problem, const uint64_t *bits, double slack)
{
    const struct lp_network *network = problem->network;
    struct finder finder = {
        problem,
        bits,
        slack,
        .labels = malloc(MOST_LABELS * sizeof(struct label)),
        .last_kept = ALLOCATE(problem, network->node_count, uint32_t),
        .candidates = malloc(MOST_LABELS * sizeof(struct crossing)),
    };
    for (uint32_t format = 0; format < network->format_count; format++)
        finder.most_impairment = fmax(finder.most_impairment, network->budget[format]);
    struct crossings *all = ALLOCATE(problem, problem->count, struct crossings);
    const uint32_t *order = problem_order_by_source(problem);
    const struct lp_demand *last = NULL;
    bool complete = finder.labels && finder.candidates;
    for (uint32_t i = 0; complete && i < problem->count; i++) {
        const struct lp_demand *demand = &problem->host->demands[order[i]];
        if (!last || last->source != demand->source || last->bidirectional != demand->bidirectional)
            complete = search_from(&finder, demand->source, demand->bidirectional);
        last = demand;
        if (complete)
            all[order[i]] = gather(&finder, order[i]);
        complete &= finder.crossing_count <= MOST_CROSSINGS;
    }
    free(finder.labels);
    free(finder.candidates);
    return complete ? all : NULL;
}

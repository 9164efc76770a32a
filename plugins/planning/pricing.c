/* A search that keeps at each node every route that no other beats in both price and impairment.
 * Routes leave the heap by rising price, so one is kept just if its impairment is the least so far.
 */
#include "pricing.h"

#include <math.h>

enum {
    LABELS_FOR_EACH_FIBRE = 256,
    NONE = 0, /* the label of the source */
};

struct label {
    double price, impairment;
    uint32_t node, fibre, parent;
    uint32_t cheaper; /* the one kept before it at its node */
};

struct pricing {
    const struct problem *problem;
    struct label *labels;
    uint32_t *heap, *last_kept, *route;
    uint32_t label_count, heap_size, capacity;
    double most_impairment;
};

struct pricing *pricing_create(struct problem *problem)
{
    const struct lp_network *network = problem->network;
    struct pricing *pricing = ALLOCATE(problem, 1, struct pricing);
    pricing->problem = problem;
    pricing->capacity =
        LABELS_FOR_EACH_FIBRE * (network->fibre_count < 8000 ? network->fibre_count + 1 : 8000);
    pricing->labels = ALLOCATE(problem, pricing->capacity, struct label);
    pricing->heap = ALLOCATE(problem, pricing->capacity, uint32_t);
    pricing->last_kept = ALLOCATE(problem, network->node_count, uint32_t);
    pricing->route = ALLOCATE(problem, network->node_count, uint32_t);
    for (uint32_t format = 0; format < network->format_count; format++)
        pricing->most_impairment = fmax(pricing->most_impairment, network->budget[format]);
    return pricing;
}

static bool precedes(const struct pricing *pricing, uint32_t left, uint32_t right)
{
    const struct label *a = &pricing->labels[left], *b = &pricing->labels[right];
    return a->price != b->price ? a->price < b->price : a->impairment < b->impairment;
}

static void push(struct pricing *pricing, struct label label)
{
    uint32_t index = pricing->label_count++, at = pricing->heap_size++;
    pricing->labels[index] = label;
    for (; at && precedes(pricing, index, pricing->heap[(at - 1) / 2]); at = (at - 1) / 2)
        pricing->heap[at] = pricing->heap[(at - 1) / 2];
    pricing->heap[at] = index;
}

static uint32_t pop(struct pricing *pricing)
{
    uint32_t *heap = pricing->heap, first = heap[0], last = heap[--pricing->heap_size], at = 0;
    for (uint32_t child = 1; child < pricing->heap_size; at = child, child = 2 * at + 1) {
        child += child + 1 < pricing->heap_size && precedes(pricing, heap[child + 1], heap[child]);
        if (!precedes(pricing, heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static bool is_beaten(const struct pricing *pricing, const struct label *label)
{
    uint32_t kept = pricing->last_kept[label->node];
    return kept != NONE && pricing->labels[kept].impairment <= label->impairment;
}

bool pricing_search(struct pricing *pricing, const double *prices, uint32_t source,
                    bool bidirectional)
{
    const struct lp_network *network = pricing->problem->network;
    const bool *usable = pricing->problem->host->usable;
    for (uint32_t node = 0; node < network->node_count; node++)
        pricing->last_kept[node] = NONE;
    pricing->label_count = pricing->heap_size = 0;
    push(pricing, (struct label){.node = source});
    while (pricing->heap_size) {
        uint32_t index = pop(pricing);
        struct label *label = &pricing->labels[index];
        if (is_beaten(pricing, label))
            continue;
        label->cheaper = pricing->last_kept[label->node];
        pricing->last_kept[label->node] = index;
        for (uint32_t i = network->first_out[label->node]; i < network->first_out[label->node + 1];
             i++) {
            /* The mean of the two directions is no more than the worse, so no route is missed. */
            uint32_t fibre = network->out[i], other = bidirectional ? lp_reverse_of(fibre) : fibre;
            struct label next = {label->price + prices[fibre] + (bidirectional ? prices[other] : 0),
                                 label->impairment +
                                     (network->impairment[fibre] + network->impairment[other]) / 2,
                                 network->fibres[fibre].to, .fibre = fibre, .parent = index};
            if (!usable[fibre] || !usable[other] || next.node == source ||
                next.impairment > pricing->most_impairment || is_beaten(pricing, &next))
                continue;
            if (pricing->label_count == pricing->capacity)
                return false;
            push(pricing, next);
        }
    }
    return true;
}

double pricing_cheapest(struct pricing *pricing, const struct lp_demand *demand,
                        struct lp_route *route)
{
    const struct lp_network *network = pricing->problem->network;
    double least = HUGE_VAL;
    uint32_t best = NONE;
    for (uint32_t index = pricing->last_kept[demand->destination]; index != NONE;
         index = pricing->labels[index].cheaper) {
        const struct label *label = &pricing->labels[index];
        double cost =
            label->price * problem_least_width(pricing->problem, demand, label->impairment);
        if (cost < least) {
            least = cost;
            best = index;
        }
    }
    uint32_t *start = pricing->route + network->node_count, hops = 0;
    for (; best != NONE; best = pricing->labels[best].parent, hops++)
        *--start = pricing->labels[best].fibre;
    *route = (struct lp_route){start, hops};
    return hops ? least : 0;
}

/* For one format and one first slot, this is a search for the least impairment over the fibres that
 * have room there. The rows run all those searches at once: a partial route gives up each slot with
 * which a better one has come to its node. That also rules out loops. */
#include "last_resort.h"

#include <math.h>

#include "frontier.h"

enum {
    FEW_SLOTS = 8 /* are searched first: on a large network, all of them take much longer */
};

/* The partial routes that were followed from one node. */
struct settled {
    const struct partial_route *last;
    double most_back_impairment;
    uint64_t row[]; /* of all of them together */
};

struct search {
    const struct route_space *space;
    uint32_t format;
    const struct reachability *reachability;
    const uint64_t *onward;   /* rows, by node: first slots that get to the destination */
    struct settled **settled; /* by node */
    struct frontier frontier;
};

static const uint64_t *flood_back(const struct route_space *space,
                                  const struct reachability *reachability)
{
    struct lp_host *host = space->host;
    const struct lp_network *network = host->network;
    size_t words = space->row_words;
    uint64_t *rows = host->scratch(host, network->node_count * words, sizeof *rows);
    memset(&rows[space->request->destination * words], 0xff, words * sizeof *rows);
    struct node_queue queue = node_queue_create(host);
    for (node_queue_add(&queue, space->request->destination); queue.count;) {
        uint32_t node = node_queue_take(&queue);
        uint32_t first = network->first_out[node], end = network->first_out[node + 1];
        if (!host->spend(host, (uint64_t)(end - first) * space->row_steps))
            break;
        for (uint32_t i = first; i < end; i++) {
            uint32_t in = lp_reverse_of(network->out[i]), from = network->fibres[in].from;
            if (row_add_common(&rows[from * words], &rows[node * words],
                               reachability_starts(reachability, in), space->row_words) &&
                from != space->request->source)
                node_queue_add(&queue, from);
        }
    }
    return rows;
}

static bool give_up(struct partial_route *partial, const uint64_t *slots, uint32_t words)
{
    uint64_t left = 0;
    for (uint32_t word = 0; word < words; word++)
        left |= partial->row[word] &= ~slots[word];
    return left != 0;
}

/* Fills in the partial route's row, and returns whether any slot is left. The partial routes that
 * came before have no more impairment on the way there, but may have more on the way back. */
static bool arrive(struct search *search, struct partial_route *partial)
{
    const struct route_space *space = search->space;
    uint32_t words = space->row_words;
    lp_mask_and(partial->row, partial->parent->row,
                reachability_starts(search->reachability, partial->fibre), words);
    if (!lp_mask_and(partial->row, partial->row, &search->onward[(size_t)partial->node * words],
                     words))
        return false;
    const struct settled *settled = search->settled[partial->node];
    if (settled && settled->most_back_impairment <= partial->back_impairment)
        return give_up(partial, settled->row, words);
    for (const struct partial_route *rival = settled ? settled->last : NULL; rival;
         rival = rival->rival) {
        if (!space->host->spend(space->host, space->row_steps) ||
            (rival->back_impairment <= partial->back_impairment &&
             !give_up(partial, rival->row, words)))
            return false;
    }
    return true;
}

static void settle(struct search *search, struct partial_route *partial)
{
    const struct route_space *space = search->space;
    struct settled **settled = &search->settled[partial->node];
    if (!*settled)
        *settled = space->host->scratch(space->host, 1,
                                        sizeof **settled + space->row_words * sizeof(uint64_t));
    partial->rival = (*settled)->last;
    (*settled)->last = partial;
    (*settled)->most_back_impairment =
        fmax((*settled)->most_back_impairment, partial->back_impairment);
    lp_mask_add((*settled)->row, partial->row, space->row_words);
}

static void branch(struct search *search, struct partial_route *partial)
{
    const struct route_space *space = search->space;
    const struct lp_network *network = space->host->network;
    settle(search, partial);
    for (uint32_t i = network->first_out[partial->node]; i < network->first_out[partial->node + 1];
         i++) {
        struct partial_route next;
        if (partial_route_step(space, partial, network->out[i], &next) &&
            next.format == search->format &&
            (!partial->parent || next.node != partial->parent->node) &&
            reachability_meet(search->reachability, partial->row,
                              reachability_starts(search->reachability, next.fibre)))
            frontier_add(space->host, &search->frontier,
                         next.impairment + space->least_impairment[next.node],
                         partial_route_keep(space, &next));
    }
}

static bool search_from(struct search *search, struct partial_route *source,
                        struct lp_placement *placement)
{
    const struct route_space *space = search->space;
    struct lp_host *host = space->host;
    search->settled = host->scratch(host, host->network->node_count, sizeof(void *));
    branch(search, source);
    while (search->frontier.count && host->spend(host, 4 * (uint64_t)space->row_steps)) {
        struct partial_route *partial = frontier_take(&search->frontier).item;
        if (!arrive(search, partial))
            continue;
        if (partial->node != space->request->destination) {
            branch(search, partial);
            continue;
        }
        struct lp_route route = partial_route_fibres(space, partial);
        if (host->first_fit(host, &route, placement))
            return true;
    }
    return false;
}

static bool search_format(struct search *search, const uint64_t *slots,
                          struct lp_placement *placement)
{
    uint32_t words = search->space->row_words, slot = lp_mask_next(slots, words, 0);
    struct partial_route *few = partial_route_at_source(search->space, search->format);
    memset(few->row, 0, words * sizeof *few->row);
    for (int i = 0; i < FEW_SLOTS && slot != LP_NO_SLOT;
         i++, slot = lp_mask_next(slots, words, slot + 1))
        few->row[slot / 64] |= (uint64_t)1 << slot % 64;
    return search_from(search, few, placement) ||
           (slot != LP_NO_SLOT &&
            search_from(search, partial_route_at_source(search->space, search->format), placement));
}

/* Whether a format could reach the destination, and no lower one of its width reaches as far. */
static bool is_worth_a_search(const struct route_space *space, uint32_t format)
{
    const double *budget = space->host->network->budget;
    const uint32_t *width = space->request->width;
    return may_be_within(space->least_impairment[space->request->source], budget[format]) &&
           !(format && width[format - 1] == width[format] && budget[format - 1] >= budget[format]);
}

bool last_resort(const struct route_space *space, struct lp_placement *placement)
{
    const struct lp_request *request = space->request;
    struct search search = {.space = space};
    for (search.format = space->host->network->format_count; search.format--;) {
        if (!is_worth_a_search(space, search.format))
            continue;
        search.reachability =
            reachability_create(space->host, request, request->width[search.format]);
        if (!search.reachability)
            return false;
        search.onward = flood_back(space, search.reachability);
        const uint64_t *slots = &search.onward[(size_t)request->source * space->row_words];
        if (!reachability_meet(search.reachability, slots, slots))
            return false; /* lower formats are no narrower */
        if (search_format(&search, slots, placement))
            return true;
    }
    return false;
}

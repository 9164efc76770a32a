/* For one format and one first slot, this is a search for the least impairment over the fibres that
 * have room there. The rows run all those searches at once: a trail gives up each slot with which
 * a better one has come to its node. That also rules out loops. */
#include "last_resort.h"

#include <math.h>

#include "frontier.h"

enum {
    FEW_SLOTS = 8 /* are searched first: on a large network, all of them take much longer */
};

/* The trails that were followed from one node. */
struct settled {
    const struct trail *last;
    double most_back_impairment;
    uint64_t row[]; /* of all of them together */
};

struct search {
    const struct trails *trails;
    uint32_t format;
    const struct outlook *outlook;
    const uint64_t *onward;   /* rows, by node: first slots that get to the destination */
    struct settled **settled; /* by node */
    struct frontier frontier;
};

static const uint64_t *flood_back(const struct trails *trails, const struct outlook *outlook)
{
    struct lp_host *host = trails->host;
    const struct lp_network *network = host->network;
    size_t words = trails->row_words;
    uint64_t *rows = host->scratch(host, network->node_count * words, sizeof *rows);
    memset(&rows[trails->request->destination * words], 0xff, words * sizeof *rows);
    struct node_queue queue = node_queue_create(host);
    for (node_queue_add(&queue, trails->request->destination); queue.count;) {
        uint32_t node = node_queue_take(&queue);
        uint32_t first = network->first_out[node], end = network->first_out[node + 1];
        if (!host->spend(host, (uint64_t)(end - first) * trails->row_steps))
            break;
        for (uint32_t i = first; i < end; i++) {
            uint32_t in = lp_reverse_of(network->out[i]), from = network->fibres[in].from;
            if (row_add_common(&rows[from * words], &rows[node * words],
                               outlook_starts(outlook, in), trails->row_words) &&
                from != trails->request->source)
                node_queue_add(&queue, from);
        }
    }
    return rows;
}

static bool give_up(struct trail *trail, const uint64_t *slots, uint32_t words)
{
    uint64_t left = 0;
    for (uint32_t word = 0; word < words; word++)
        left |= trail->row[word] &= ~slots[word];
    return left != 0;
}

/* Fills in the trail's row, and returns whether any slot is left. The trails that came before have
 * no more impairment on the way there, but may have more on the way back. */
static bool arrive(struct search *search, struct trail *trail)
{
    const struct trails *trails = search->trails;
    uint32_t words = trails->row_words;
    lp_mask_and(trail->row, trail->parent->row, outlook_starts(search->outlook, trail->fibre),
                words);
    if (!lp_mask_and(trail->row, trail->row, &search->onward[(size_t)trail->node * words], words))
        return false;
    const struct settled *settled = search->settled[trail->node];
    if (settled && settled->most_back_impairment <= trail->back_impairment)
        return give_up(trail, settled->row, words);
    for (const struct trail *rival = settled ? settled->last : NULL; rival; rival = rival->rival) {
        if (!trails->host->spend(trails->host, trails->row_steps) ||
            (rival->back_impairment <= trail->back_impairment &&
             !give_up(trail, rival->row, words)))
            return false;
    }
    return true;
}

static void settle(struct search *search, struct trail *trail)
{
    const struct trails *trails = search->trails;
    struct settled **settled = &search->settled[trail->node];
    if (!*settled)
        *settled = trails->host->scratch(trails->host, 1,
                                         sizeof **settled + trails->row_words * sizeof(uint64_t));
    trail->rival = (*settled)->last;
    (*settled)->last = trail;
    (*settled)->most_back_impairment =
        fmax((*settled)->most_back_impairment, trail->back_impairment);
    lp_mask_add((*settled)->row, trail->row, trails->row_words);
}

static void branch(struct search *search, struct trail *trail)
{
    const struct trails *trails = search->trails;
    const struct lp_network *network = trails->host->network;
    settle(search, trail);
    for (uint32_t i = network->first_out[trail->node]; i < network->first_out[trail->node + 1];
         i++) {
        struct trail next;
        if (trail_step(trails, trail, network->out[i], &next) && next.format == search->format &&
            (!trail->parent || next.node != trail->parent->node) &&
            outlook_meet(search->outlook, trail->row, outlook_starts(search->outlook, next.fibre)))
            frontier_add(trails->host, &search->frontier,
                         next.impairment + trails->least_impairment[next.node],
                         trail_keep(trails, &next));
    }
}

static bool search_from(struct search *search, struct trail *source, struct lp_placement *placement)
{
    const struct trails *trails = search->trails;
    struct lp_host *host = trails->host;
    search->settled = host->scratch(host, host->network->node_count, sizeof(void *));
    branch(search, source);
    while (search->frontier.count && host->spend(host, 4 * (uint64_t)trails->row_steps)) {
        struct trail *trail = frontier_take(&search->frontier).item;
        if (!arrive(search, trail))
            continue;
        if (trail->node != trails->request->destination) {
            branch(search, trail);
            continue;
        }
        struct lp_route route = trail_route(trails, trail);
        if (host->first_fit(host, &route, placement))
            return true;
    }
    return false;
}

static bool search_format(struct search *search, const uint64_t *slots,
                          struct lp_placement *placement)
{
    uint32_t words = search->trails->row_words, slot = lp_mask_next(slots, words, 0);
    struct trail *few = trail_at_source(search->trails, search->format);
    memset(few->row, 0, words * sizeof *few->row);
    for (int i = 0; i < FEW_SLOTS && slot != LP_NO_SLOT;
         i++, slot = lp_mask_next(slots, words, slot + 1))
        few->row[slot / 64] |= (uint64_t)1 << slot % 64;
    return search_from(search, few, placement) ||
           (slot != LP_NO_SLOT &&
            search_from(search, trail_at_source(search->trails, search->format), placement));
}

/* Whether a format could reach the destination, and no lower one of its width reaches as far. */
static bool is_worth_a_search(const struct trails *trails, uint32_t format)
{
    const double *budget = trails->host->network->budget;
    const uint32_t *width = trails->request->width;
    return may_be_within(trails->least_impairment[trails->request->source], budget[format]) &&
           !(format && width[format - 1] == width[format] && budget[format - 1] >= budget[format]);
}

bool last_resort(const struct trails *trails, struct lp_placement *placement)
{
    const struct lp_request *request = trails->request;
    struct search search = {.trails = trails};
    for (search.format = trails->host->network->format_count; search.format--;) {
        if (!is_worth_a_search(trails, search.format))
            continue;
        search.outlook = outlook_create(trails->host, request, request->width[search.format]);
        if (!search.outlook)
            return false;
        search.onward = flood_back(trails, search.outlook);
        const uint64_t *slots = &search.onward[(size_t)request->source * trails->row_words];
        if (!outlook_meet(search.outlook, slots, slots))
            return false; /* lower formats are no narrower */
        if (search_format(&search, slots, placement))
            return true;
    }
    return false;
}

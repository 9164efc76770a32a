/* For one format and one first slot, this is a search for the least impairment over the fibres that
 * have room there. The rows run all those searches at once: a trail gives up each slot with which
 * a better one has come to its node. That also rules out loops. */
#include "last_resort.h"

#include "frontier.h"

struct search {
    const struct trails *trails;
    uint32_t format;
    const struct outlook *outlook;
    const uint64_t *onward;       /* rows, by node: first slots that get to the destination */
    const struct trail **settled; /* by node: the last of the trails that were followed */
    struct frontier frontier;
};

static const uint64_t *flood_back(const struct trails *trails, const struct outlook *outlook)
{
    struct lp_host *host = trails->host;
    const struct lp_network *network = host->network;
    size_t words = trails->row_words;
    uint64_t *rows = host->scratch(host, (network->node_count + 1) * words, sizeof *rows);
    uint64_t *passed = &rows[network->node_count * words];
    memset(&rows[trails->request->destination * words], 0xff, words * sizeof *rows);
    struct node_queue queue = node_queue_create(host);
    for (node_queue_add(&queue, trails->request->destination); queue.count;) {
        uint32_t node = node_queue_take(&queue);
        uint32_t first = network->first_out[node], end = network->first_out[node + 1];
        if (!host->spend(host, (uint64_t)(end - first) * trails->row_steps))
            break;
        for (uint32_t i = first; i < end; i++) {
            uint32_t in = lp_reverse_of(network->out[i]), from = network->fibres[in].from;
            if (lp_mask_and(passed, &rows[node * words], outlook_starts(outlook, in), trails->row_words) &&
                lp_mask_add(&rows[from * words], passed, trails->row_words) && from != trails->request->source)
                node_queue_add(&queue, from);
        }
    }
    return rows;
}

/* Fills in the trail's row, and returns whether any slot is left. The trails that came before have
 * no more impairment on the way there, but may have more on the way back. */
static bool settle(struct search *search, struct trail *trail)
{
    const struct trails *trails = search->trails;
    uint32_t words = trails->row_words;
    lp_mask_and(trail->row, trail->parent->row, outlook_starts(search->outlook, trail->fibre), words);
    bool any = lp_mask_and(trail->row, trail->row, &search->onward[(size_t)trail->node * words], words);
    trail->rival = search->settled[trail->node];
    for (const struct trail *rival = trail->rival; rival && any; rival = rival->rival) {
        if (!trails->host->spend(trails->host, trails->row_steps))
            return false;
        for (uint32_t word = 0; word < words && rival->back_impairment <= trail->back_impairment; word++)
            trail->row[word] &= ~rival->row[word];
        any = lp_mask_next(trail->row, words, 0) != LP_NO_SLOT;
    }
    return any;
}

static void branch(struct search *search, const struct trail *trail)
{
    const struct trails *trails = search->trails;
    const struct lp_network *network = trails->host->network;
    search->settled[trail->node] = trail;
    for (uint32_t i = network->first_out[trail->node]; i < network->first_out[trail->node + 1]; i++) {
        struct trail next;
        if (trail_step(trails, trail, network->out[i], &next) && next.format == search->format &&
            outlook_meet(search->outlook, trail->row, outlook_starts(search->outlook, next.fibre)))
            frontier_add(trails->host, &search->frontier, next.impairment + trails->least_impairment[next.node], trail_keep(trails, &next));
    }
}

static bool search_format(struct search *search, struct lp_placement *placement)
{
    const struct trails *trails = search->trails;
    struct lp_host *host = trails->host;
    search->settled = host->scratch(host, host->network->node_count, sizeof(void *));
    branch(search, trail_at_source(trails, search->format));
    while (search->frontier.count && host->spend(host, 4 * (uint64_t)trails->row_steps)) {
        struct trail *trail = frontier_take(&search->frontier).item;
        if (!settle(search, trail))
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

bool last_resort(const struct trails *trails, struct lp_placement *placement)
{
    const struct lp_network *network = trails->host->network;
    const struct lp_request *request = trails->request;
    struct search search = {.trails = trails};
    for (search.format = network->format_count; search.format--;) {
        if (!may_be_within(trails->least_impairment[request->source], network->budget[search.format]))
            continue;
        if (!search.outlook || search.outlook->width != request->width[search.format]) {
            search.outlook = outlook_create(trails->host, request, request->width[search.format]);
            if (!search.outlook)
                return false;
            search.onward = flood_back(trails, search.outlook);
        }
        const uint64_t *row = &search.onward[(size_t)request->source * trails->row_words];
        if (!outlook_meet(search.outlook, row, row))
            return false; /* lower formats are no narrower */
        if (search_format(&search, placement))
            return true;
    }
    return false;
}

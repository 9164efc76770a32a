#include "outlook.h"

#include <math.h>
#include <string.h>

struct node_queue node_queue_create(struct lp_host *host)
{
    uint32_t size = host->network->node_count;
    return (struct node_queue){host->scratch(host, size, sizeof(uint32_t)),
                               host->scratch(host, size, sizeof(bool)), .size = size};
}

void node_queue_add(struct node_queue *queue, uint32_t node)
{
    if (!queue->waiting[node])
        queue->nodes[(queue->first + queue->count++) % queue->size] = node;
    queue->waiting[node] = true;
}

uint32_t node_queue_take(struct node_queue *queue)
{
    uint32_t node = queue->nodes[queue->first];
    queue->first = (queue->first + 1) % queue->size;
    queue->count--;
    queue->waiting[node] = false;
    return node;
}

struct outlook *outlook_create(struct lp_host *host, const struct lp_request *request,
                               uint32_t width)
{
    const struct lp_network *network = host->network;
    uint32_t words = network->mask_words, row_words = network->cores * words;
    uint32_t row_steps = 1 + row_words / 4;
    if (!host->spend(host, 2 * (uint64_t)network->fibre_count * row_steps))
        return NULL;
    size_t size = (size_t)network->fibre_count * row_words;
    struct outlook *outlook = host->scratch(host, 1, sizeof *outlook);
    *outlook = (struct outlook){
        .host = host,
        .request = request,
        .width = width,
        .row_words = row_words,
        .row_steps = row_steps,
        .free = host->scratch(host, size, sizeof(uint64_t)),
        .starts = host->scratch(host, size, sizeof(uint64_t)),
    };
    for (size_t fibre = 0, at = 0; fibre < network->fibre_count; fibre++) {
        for (uint32_t core = 0; core < network->cores; core++, at += words) {
            host->free_slots(host, (uint32_t)fibre, core, &outlook->free[at]);
            if (width > network->slots)
                continue;
            memcpy(&outlook->starts[at], &outlook->free[at], words * sizeof(uint64_t));
            lp_mask_keep_starts(&outlook->starts[at], words, width);
        }
    }
    return outlook;
}

bool outlook_meet(const struct outlook *outlook, const uint64_t *a, const uint64_t *b)
{
    for (uint32_t word = 0; word < outlook->row_words; word++) {
        if (a[word] & b[word])
            return true;
    }
    return false;
}

static void begin_levels(struct outlook *outlook)
{
    struct lp_host *host = outlook->host;
    size_t nodes = host->network->node_count, words = outlook->row_words;
    outlook->within = host->scratch(host, nodes + 1, sizeof *outlook->within);
    outlook->grew_at = host->scratch(host, nodes, sizeof *outlook->grew_at);
    memset(outlook->grew_at, 0xff, nodes * sizeof *outlook->grew_at);
    outlook->grew_at[outlook->request->destination] = 0;
    uint64_t *rows = host->scratch(host, nodes * words, sizeof *rows);
    memset(&rows[outlook->request->destination * words], 0xff, words * sizeof *rows);
    outlook->within[outlook->levels++] = rows;
}

/* Spreads the row of `node` back over each fibre that enters it. Returns whether any row grew. */
static bool spread_back(struct outlook *outlook, uint32_t node, const uint64_t *row, uint64_t *rows)
{
    const struct lp_network *network = outlook->host->network;
    bool grew = false;
    for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
        const uint64_t *starts = outlook_starts(outlook, lp_reverse_of(network->out[i]));
        uint32_t from = network->fibres[network->out[i]].to;
        uint64_t *before = &rows[(size_t)from * outlook->row_words], added = 0;
        for (uint32_t word = 0; word < outlook->row_words; word++) {
            added |= row[word] & starts[word] & ~before[word];
            before[word] |= row[word] & starts[word];
        }
        if (added)
            outlook->grew_at[from] = outlook->levels;
        grew |= added != 0;
    }
    return grew;
}

static void add_level(struct outlook *outlook)
{
    struct lp_host *host = outlook->host;
    size_t nodes = host->network->node_count, words = outlook->row_words;
    outlook->settled = true;
    if (!host->spend(host, (nodes + host->network->fibre_count / 4) * outlook->row_steps))
        return;
    const uint64_t *last = outlook->within[outlook->levels - 1];
    uint64_t *rows = host->scratch(host, nodes * words, sizeof *rows);
    memcpy(rows, last, nodes * words * sizeof *rows);
    for (uint32_t node = 0; node < nodes; node++) {
        /* No route passes the source, and a row that has not grown lately has nothing new. */
        uint32_t grew_at = outlook->grew_at[node];
        if (node != outlook->request->source && grew_at != UINT32_MAX &&
            grew_at + 1 >= outlook->levels && spread_back(outlook, node, &last[node * words], rows))
            outlook->settled = false;
    }
    outlook->within[outlook->levels++] = rows;
}

const uint64_t *outlook_within(struct outlook *outlook, uint32_t node, uint32_t hops)
{
    if (!outlook->levels)
        begin_levels(outlook);
    while (outlook->levels <= hops && !outlook->settled)
        add_level(outlook);
    uint32_t level = hops < outlook->levels ? hops : outlook->levels - 1;
    return &outlook->within[level][(size_t)node * outlook->row_words];
}

uint32_t outlook_least_hops(struct outlook *outlook)
{
    for (uint32_t hops = 1; hops < outlook->levels || !outlook->settled; hops++) {
        const uint64_t *row = outlook_within(outlook, outlook->request->source, hops);
        if (outlook_meet(outlook, row, row))
            return hops;
    }
    return 0;
}

/* Bellman and Ford, backwards from the destination over the fibres that have room. */
static double *find_least_impairment(const struct outlook *outlook)
{
    struct lp_host *host = outlook->host;
    const struct lp_network *network = host->network;
    double *least = host->scratch(host, network->node_count, sizeof *least);
    for (uint32_t node = 0; node < network->node_count; node++)
        least[node] = INFINITY;
    least[outlook->request->destination] = 0;
    struct node_queue queue = node_queue_create(host);
    node_queue_add(&queue, outlook->request->destination);
    while (queue.count) {
        uint32_t node = node_queue_take(&queue);
        if (!host->spend(host, network->first_out[node + 1] - network->first_out[node]))
            break;
        for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
            uint32_t in = lp_reverse_of(network->out[i]), from = network->fibres[in].from;
            const uint64_t *starts = outlook_starts(outlook, in);
            double impairment = least[node] + network->impairment[in];
            if (impairment < least[from] && outlook_meet(outlook, starts, starts)) {
                least[from] = impairment;
                node_queue_add(&queue, from);
            }
        }
    }
    return least;
}

bool outlook_in_budget(struct outlook *outlook, uint32_t node, double impairment, double budget)
{
    if (isinf(budget) && budget > 0)
        return true;
    if (!outlook->least_impairment)
        outlook->least_impairment = find_least_impairment(outlook);
    /* The host adds in another order, so leave room for rounding. */
    return (impairment + outlook->least_impairment[node]) * (1 - 1e-13) <= budget;
}

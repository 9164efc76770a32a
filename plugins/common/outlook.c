#include "outlook.h"

#include <math.h>
#include <string.h>

#include "processor.h"

bool row_find_starts(const struct lp_network *network, const uint64_t *free, uint32_t width,
                     uint64_t *starts)
{
    uint32_t words = network->mask_words, row_words = network->cores * words;
    for (uint32_t word = 0; word < row_words; word++)
        starts[word] = width <= network->slots ? free[word] : 0;
    for (uint32_t word = 0; word < row_words && width <= network->slots; word += words)
        lp_mask_keep_starts(&starts[word], words, width);
    return lp_mask_next(starts, row_words, 0) != LP_NO_SLOT;
}

/* Four words at a time. */
FASTER_WITH("avx2")
static bool add_common(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words)
{
    typedef uint64_t four __attribute__((vector_size(32), aligned(8), may_alias));
    four added = {0};
    uint32_t word = 0;
    for (; word + 4 <= words; word += 4) {
        four common = *(const four *)&a[word] & *(const four *)&b[word];
        added |= common & ~*(four *)&row[word];
        *(four *)&row[word] |= common;
    }
    uint64_t any = added[0] | added[1] | added[2] | added[3];
    for (; word < words; word++) {
        any |= a[word] & b[word] & ~row[word];
        row[word] |= a[word] & b[word];
    }
    return any != 0;
}

bool row_add_common(uint64_t *row, const uint64_t *a, const uint64_t *b, uint32_t words)
{
    return add_common(row, a, b, words);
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
    for (size_t fibre = 0, at = 0; fibre < network->fibre_count; fibre++, at += row_words) {
        for (uint32_t core = 0; core < network->cores; core++)
            host->free_slots(host, (uint32_t)fibre, core, &outlook->free[at + core * words]);
        row_find_starts(network, &outlook->free[at], width, &outlook->starts[at]);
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
        if (row_add_common(&rows[(size_t)from * outlook->row_words], row, starts,
                           outlook->row_words)) {
            outlook->grew_at[from] = outlook->levels;
            grew = true;
        }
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

static const double *find_least_impairment(const struct outlook *outlook)
{
    struct lp_host *host = outlook->host;
    bool *has_room = host->scratch(host, host->network->fibre_count, sizeof *has_room);
    for (uint32_t fibre = 0; fibre < host->network->fibre_count; fibre++)
        has_room[fibre] =
            outlook_meet(outlook, outlook_starts(outlook, fibre), outlook_starts(outlook, fibre));
    return distances_to(host, outlook->request->destination, host->network->impairment, has_room);
}

bool outlook_in_budget(struct outlook *outlook, uint32_t node, double impairment, double budget)
{
    if (isinf(budget) && budget > 0)
        return true;
    if (!outlook->least_impairment)
        outlook->least_impairment = find_least_impairment(outlook);
    return may_be_within(impairment + outlook->least_impairment[node], budget);
}

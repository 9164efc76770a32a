#include "reachability.h"

#include <math.h>
#include <string.h>

struct reachability *reachability_create(struct lp_host *host, const struct lp_request *request,
                                         uint32_t width)
{
    const struct lp_network *network = host->network;
    uint32_t words = network->mask_words, row_words = network->cores * words;
    uint32_t row_steps = 1 + row_words / 4;
    if (!host->spend(host, 2 * (uint64_t)network->fibre_count * row_steps))
        return NULL;
    size_t size = (size_t)network->fibre_count * row_words;
    struct reachability *reachability = host->scratch(host, 1, sizeof *reachability);
    *reachability = (struct reachability){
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
            host->free_slots(host, (uint32_t)fibre, core, &reachability->free[at + core * words]);
        row_find_starts(network, &reachability->free[at], width, &reachability->starts[at]);
    }
    return reachability;
}

bool reachability_meet(const struct reachability *reachability, const uint64_t *a,
                       const uint64_t *b)
{
    for (uint32_t word = 0; word < reachability->row_words; word++) {
        if (a[word] & b[word])
            return true;
    }
    return false;
}

static void begin_levels(struct reachability *reachability)
{
    struct lp_host *host = reachability->host;
    size_t nodes = host->network->node_count, words = reachability->row_words;
    reachability->within = host->scratch(host, nodes + 1, sizeof *reachability->within);
    reachability->grew_at = host->scratch(host, nodes, sizeof *reachability->grew_at);
    memset(reachability->grew_at, 0xff, nodes * sizeof *reachability->grew_at);
    reachability->grew_at[reachability->request->destination] = 0;
    uint64_t *rows = host->scratch(host, nodes * words, sizeof *rows);
    memset(&rows[reachability->request->destination * words], 0xff, words * sizeof *rows);
    reachability->within[reachability->levels++] = rows;
}

/* Spreads the row of `node` back over each fibre that enters it. Returns whether any row grew. */
static bool spread_back(struct reachability *reachability, uint32_t node, const uint64_t *row,
                        uint64_t *rows)
{
    const struct lp_network *network = reachability->host->network;
    bool grew = false;
    for (uint32_t i = network->first_out[node]; i < network->first_out[node + 1]; i++) {
        const uint64_t *starts = reachability_starts(reachability, lp_reverse_of(network->out[i]));
        uint32_t from = network->fibres[network->out[i]].to;
        if (row_add_common(&rows[(size_t)from * reachability->row_words], row, starts,
                           reachability->row_words)) {
            reachability->grew_at[from] = reachability->levels;
            grew = true;
        }
    }
    return grew;
}

static void add_level(struct reachability *reachability)
{
    struct lp_host *host = reachability->host;
    size_t nodes = host->network->node_count, words = reachability->row_words;
    reachability->settled = true;
    if (!host->spend(host, (nodes + host->network->fibre_count / 4) * reachability->row_steps))
        return;
    const uint64_t *last = reachability->within[reachability->levels - 1];
    uint64_t *rows = host->scratch(host, nodes * words, sizeof *rows);
    memcpy(rows, last, nodes * words * sizeof *rows);
    for (uint32_t node = 0; node < nodes; node++) {
        /* No route passes the source, and a row that has not grown lately has nothing new. */
        uint32_t grew_at = reachability->grew_at[node];
        if (node != reachability->request->source && grew_at != UINT32_MAX &&
            grew_at + 1 >= reachability->levels &&
            spread_back(reachability, node, &last[node * words], rows))
            reachability->settled = false;
    }
    reachability->within[reachability->levels++] = rows;
}

const uint64_t *reachability_within(struct reachability *reachability, uint32_t node, uint32_t hops)
{
    if (!reachability->levels)
        begin_levels(reachability);
    while (reachability->levels <= hops && !reachability->settled)
        add_level(reachability);
    uint32_t level = hops < reachability->levels ? hops : reachability->levels - 1;
    return &reachability->within[level][(size_t)node * reachability->row_words];
}

uint32_t reachability_least_hops(struct reachability *reachability)
{
    for (uint32_t hops = 1; hops < reachability->levels || !reachability->settled; hops++) {
        const uint64_t *row =
            reachability_within(reachability, reachability->request->source, hops);
        if (reachability_meet(reachability, row, row))
            return hops;
    }
    return 0;
}

static const double *find_least_impairment(const struct reachability *reachability)
{
    struct lp_host *host = reachability->host;
    bool *has_room = host->scratch(host, host->network->fibre_count, sizeof *has_room);
    for (uint32_t fibre = 0; fibre < host->network->fibre_count; fibre++)
        has_room[fibre] = reachability_meet(reachability, reachability_starts(reachability, fibre),
                                            reachability_starts(reachability, fibre));
    return distances_to(host, reachability->request->destination, host->network->impairment,
                        has_room);
}

bool reachability_in_budget(struct reachability *reachability, uint32_t node, double impairment,
                            double budget)
{
    if (isinf(budget) && budget > 0)
        return true;
    if (!reachability->least_impairment)
        reachability->least_impairment = find_least_impairment(reachability);
    return may_be_within(impairment + reachability->least_impairment[node], budget);
}

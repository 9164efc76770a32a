/* The placement of least A3G fitness over all routes, formats, cores and slots: what the ants of
 * a3g look for.
 *
 * Once format, core and first slot are fixed, each fibre either has room or not, and has a fixed
 * change in fragments. What is left is a shortest-path problem, solved one hop at a time. A node
 * keeps each partial route that no other beats in both fitness and impairment. */
#include <math.h>
#include <string.h>

#include "fitness.h"

#define NONE UINT32_MAX

/* A partial route. */
struct label {
    uint32_t node, fibre, parent;
    uint32_t rival; /* the label before it at the same node, or NONE */
    uint32_t hops;
    int fragments;
    uint64_t length_m;
    double impairment, back_impairment; /* the latter is 0 unless the request is bidirectional */
    bool beaten;
};

struct search {
    struct lp_host *host;
    const struct lp_request *request;
    struct reachability *reachability;
    struct lp_placement trial; /* the format, core and first slot being searched */
    struct label *labels;
    uint32_t label_count, label_capacity;
    uint32_t *last_label; /* by node; stale unless that label exists and is at the node */
    uint32_t *fibres;
    struct best best;
    bool refused; /* the host has turned down a placement that was within its budget */
};

/* The most hops with which `width` slots could match the best so far. */
static uint32_t most_hops(const struct search *search, uint32_t width)
{
    return (uint32_t)fmin((search->best.fitness + 0.5) / width, search->host->network->node_count);
}

/* Whether `a`, which has no more hops than `b`, is at least as good however the route goes on. */
static bool beats(const struct search *search, const struct label *a, const struct label *b)
{
    if (a->impairment > b->impairment || a->back_impairment > b->back_impairment)
        return false;
    /* A hop costs the width, and fragments can make up for at most one. */
    if (a->hops < b->hops)
        return search->reachability->width > 1 || a->length_m <= b->length_m;
    return a->fragments != b->fragments ? a->fragments < b->fragments : a->length_m <= b->length_m;
}

static void add_label(struct search *search, struct label label)
{
    uint32_t last = search->last_label[label.node];
    label.rival =
        last < search->label_count && search->labels[last].node == label.node ? last : NONE;
    for (uint32_t i = label.rival; i != NONE; i = search->labels[i].rival) {
        struct label *rival = &search->labels[i];
        if (!search->host->spend(search->host, 1) || beats(search, rival, &label))
            return;
        rival->beaten |= rival->hops == label.hops && beats(search, &label, rival);
    }
    if (search->label_count == search->label_capacity) {
        struct label *more =
            search->host->scratch(search->host, search->label_capacity *= 2, sizeof label);
        search->labels = memcpy(more, search->labels, search->label_count * sizeof label);
    }
    search->last_label[label.node] = search->label_count;
    search->labels[search->label_count++] = label;
}

static void offer_route(struct search *search, const struct label *end)
{
    for (const struct label *label = end; label->hops; label = &search->labels[label->parent])
        search->fibres[label->hops - 1] = label->fibre;
    search->trial.route = (struct lp_route){search->fibres, end->hops};
    double fitness = fitness_of(end->fragments, search->reachability->width, end->hops);
    search->refused |= !best_offer(&search->best, search->host, &search->trial, fitness);
}

static void extend(struct search *search, uint32_t parent, uint32_t fibre)
{
    const struct lp_network *network = search->host->network;
    struct reachability *reachability = search->reachability;
    uint32_t core = search->trial.core, slot = search->trial.first_slot;
    struct label label = search->labels[parent];
    uint32_t node = network->fibres[fibre].to, most = most_hops(search, reachability->width);
    if (++label.hops > most ||
        !reachability_has(reachability, reachability_starts(reachability, fibre), core, slot) ||
        !reachability_has(reachability, reachability_within(reachability, node, most - label.hops),
                          core, slot))
        return;
    label.node = node;
    label.fibre = fibre;
    label.parent = parent;
    label.fragments += fragment_change(reachability, fibre, core, slot);
    label.length_m += network->fibres[fibre].length_m;
    label.impairment += network->impairment[fibre];
    if (search->request->bidirectional)
        label.back_impairment += network->impairment[lp_reverse_of(fibre)];
    double budget = network->budget[search->trial.format];
    if (label.back_impairment > budget ||
        !reachability_in_budget(reachability, node, label.impairment, budget))
        return;
    if (node == search->request->destination)
        offer_route(search, &label);
    else
        add_label(search, label);
}

static void search_slot(struct search *search)
{
    const struct lp_network *network = search->host->network;
    search->label_count = 0;
    add_label(search, (struct label){.node = search->request->source});
    for (uint32_t at = 0; at < search->label_count; at++) {
        uint32_t node = search->labels[at].node;
        uint32_t first = network->first_out[node], end = network->first_out[node + 1];
        if (!search->host->spend(search->host, end - first))
            return;
        for (uint32_t i = first; i < end && !search->labels[at].beaten; i++)
            extend(search, at, network->out[i]);
    }
}

/* Sets `edges` to the first slots at which the block touches a taken slot on some fibre. Any other
 * does no better than the slot below it. */
static void find_edges(const struct search *search, uint64_t *edges)
{
    const struct lp_network *network = search->host->network;
    uint32_t words = network->mask_words;
    memset(edges, 0, words * sizeof *edges);
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        const uint64_t *starts =
            &reachability_starts(search->reachability, fibre)[search->trial.core * words];
        for (uint32_t word = 0; word < words; word++) {
            uint64_t below = starts[word] << 1 | (word ? starts[word - 1] >> 63 : 0);
            uint64_t above = starts[word] >> 1 | (word + 1 < words ? starts[word + 1] << 63 : 0);
            edges[word] |= starts[word] & ~(below & above);
        }
    }
}

static void search_format(struct search *search)
{
    const struct lp_network *network = search->host->network;
    struct reachability *reachability = search->reachability;
    uint32_t words = network->mask_words, source = search->request->source;
    if (!reachability_in_budget(reachability, source, 0, network->budget[search->trial.format]))
        return;
    const uint64_t *row =
        reachability_within(reachability, source, most_hops(search, reachability->width));
    for (uint32_t core = 0; core < network->cores; core++, row += words) {
        uint64_t edges[LP_MAX_MASK_WORDS];
        search->trial.core = core;
        find_edges(search, edges);
        for (uint32_t slot = 0; (slot = lp_mask_next(row, words, slot)) != LP_NO_SLOT; slot++) {
            search->trial.first_slot = slot;
            if (search->refused || lp_mask_has(edges, words, slot))
                search_slot(search);
        }
    }
}

static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    const struct lp_route *fewest_hops =
        host->nth_route(host, request->source, request->destination, LP_BY_HOPS, 0);
    if (!fewest_hops)
        return false;
    uint32_t nodes = host->network->node_count;
    struct search search = {
        .host = host,
        .request = request,
        .labels = host->scratch(host, nodes, sizeof *search.labels),
        .label_capacity = nodes,
        .last_label = host->scratch(host, nodes, sizeof *search.last_label),
        .fibres = host->scratch(host, nodes, sizeof *search.fibres),
        .best = best_begin(host),
    };
    for (uint32_t format = host->network->format_count; format--;) {
        uint32_t width = request->width[format];
        if (most_hops(&search, width) < fewest_hops->hops)
            break;
        search.trial.format = format;
        search.reachability = reachability_create(host, request, width);
        if (search.reachability)
            search_format(&search);
    }
    *placement = search.best.placement;
    return !isinf(search.best.fitness);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "a3g-exact",
    .summary = "the true minimum of the A3G fitness: fewest slots, then fewest new fragments",
    .place = place,
};

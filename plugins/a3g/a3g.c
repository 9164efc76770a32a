/* A3G, from "Online RMLSA in EONs with A3G: Adaptive ACO with Augmentation of Graph". Sections,
 * equations and algorithms are that paper's.
 * colony.h has the augmented graph, and swarm.h the walk of the ants. */
#include <math.h>

#include "swarm.h"

enum {
    Z,
    ITERATIONS,
    EVAPORATION,
    CONSENSUS
};

static const struct lp_parameter parameters[] = {
    [Z] = {"z", "ants for each auxiliary link", LP_REAL, .initial = 2, .minimum = 0.01,
           .maximum = 100},
    [ITERATIONS] = ANT_ITERATIONS_PARAMETER,
    [EVAPORATION] = ANT_EVAPORATION_PARAMETER,
    [CONSENSUS] = {"consensus", "stop when this share of the ants has the best fitness", LP_REAL,
                   .initial = 0.4, .minimum = 0, .maximum = 1},
    {0},
};

enum {
    STEPS_PER_LINK = 8, /* the work of making an auxiliary link, which bounds their memory */
};

static uint32_t count_links(const struct colony *colony, uint32_t fibre, uint32_t format)
{
    const struct reachability *reachability = colony->reachabilities[format];
    const uint64_t *starts = reachability_starts(reachability, fibre);
    uint32_t count = 0;
    for (uint32_t word = 0; word < reachability->row_words; word++)
        count += (uint32_t)__builtin_popcountll(starts[word]);
    return count;
}

static void list_bundles(struct colony *colony)
{
    struct lp_host *host = colony->host;
    const struct lp_network *network = host->network;
    const uint32_t *first_out = &network->first_out[colony->request->source];
    colony->bundles = host->scratch(host, first_out[1] - first_out[0], sizeof *colony->bundles);
    for (uint32_t i = first_out[0]; i < first_out[1]; i++) {
        struct bundle bundle = {network->out[i], colony->link_count,
                                .up_to =
                                    host->scratch(host, network->format_count, sizeof(uint32_t))};
        for (uint32_t format = 0; format < network->format_count; format++) {
            bundle.count += count_links(colony, bundle.fibre, format);
            bundle.up_to[format] = bundle.count;
        }
        colony->link_count += bundle.count;
        if (bundle.count)
            colony->bundles[colony->bundle_count++] = bundle;
    }
}

static void list_links(struct colony *colony, const struct bundle *bundle)
{
    const struct lp_network *network = colony->host->network;
    struct auxiliary_link *link = &colony->links[bundle->first];
    for (uint32_t format = 0; format < network->format_count; format++) {
        const uint64_t *starts = reachability_starts(colony->reachabilities[format], bundle->fibre);
        for (uint32_t word = 0; word < network->cores * network->mask_words; word++) {
            uint32_t core = word / network->mask_words, base = word % network->mask_words * 64;
            for (uint64_t bits = starts[word]; bits; bits &= bits - 1)
                *link++ =
                    (struct auxiliary_link){(uint16_t)(base + (uint32_t)__builtin_ctzll(bits)),
                                            (uint8_t)format, (uint8_t)core};
        }
    }
}

/* Algorithm 1. Returns false if there is no auxiliary link: the first stop rule. */
static bool augment_graph(struct colony *colony)
{
    struct lp_host *host = colony->host;
    colony->reachabilities =
        host->scratch(host, host->network->format_count, sizeof *colony->reachabilities);
    for (uint32_t format = 0; format < host->network->format_count; format++) {
        colony->reachabilities[format] =
            reachability_create(host, colony->request, colony->request->width[format]);
        if (!colony->reachabilities[format])
            return false;
    }
    list_bundles(colony);
    if (!colony->link_count || !host->spend(host, (uint64_t)colony->link_count * STEPS_PER_LINK))
        return false;
    colony->links = host->scratch(host, colony->link_count, sizeof *colony->links);
    for (uint32_t i = 0; i < colony->bundle_count; i++)
        list_links(colony, &colony->bundles[i]);
    return true;
}

/* Equations 2 and 3, in which formats and slots count from 1. */
static struct pheromone initial_pheromone(const struct colony *colony)
{
    struct lp_host *host = colony->host;
    struct pheromone pheromone = {ant_initial_pheromone(host, colony->request),
                                  host->scratch(host, colony->link_count, sizeof(double)),
                                  host->scratch(host, colony->bundle_count, sizeof(struct wheel))};
    for (uint32_t i = 0; i < colony->link_count; i++)
        pheromone.links[i] = 1.0 / (colony->links[i].format + 1 + colony->links[i].first_slot + 1);
    for (uint32_t i = 0; i < colony->bundle_count; i++)
        pheromone.wheels[i] = wheel_create(host, colony->bundles[i].count);
    return pheromone;
}

static void set_wheels(const struct colony *colony, struct pheromone *pheromone)
{
    for (uint32_t i = 0; i < colony->bundle_count; i++)
        wheel_set(&pheromone->wheels[i], &pheromone->links[colony->bundles[i].first]);
}

/* Returns false if the request's work is spent. */
static bool iterate(struct swarm *swarm, uint64_t ants, uint32_t iteration)
{
    struct colony *colony = swarm->colony;
    struct lp_host *host = colony->host;
    uint64_t explorers = (ants + iteration - 1) / iteration; /* (5); the rest exploit (6) */
    colony->agreeing = 0;
    return swarm_send(swarm, explorers, &colony->initial) &&
           (ants == explorers || swarm_send(swarm, ants - explorers, &colony->updated)) &&
           host->spend(host, colony->link_count + host->network->fibre_count);
}

static void update_pheromone(struct colony *colony)
{
    double evaporation = colony->host->parameters[EVAPORATION];
    ant_update_pheromone(colony->updated.fibres, colony->deposits.fibres,
                         colony->host->network->fibre_count, evaporation);
    ant_update_pheromone(colony->updated.links, colony->deposits.links, colony->link_count,
                         evaporation);
    set_wheels(colony, &colony->updated);
}

/* Figure 6. */
static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct colony colony = {host, request, .best = best_begin(host)};
    if (!augment_graph(&colony))
        return false;
    colony.least_impairment =
        distances_to(host, request->destination, host->network->impairment, request->usable);
    colony.initial = initial_pheromone(&colony);
    colony.updated = initial_pheromone(&colony);
    colony.deposits.fibres = host->scratch(host, host->network->fibre_count, sizeof(double));
    colony.deposits.links = host->scratch(host, colony.link_count, sizeof(double));
    set_wheels(&colony, &colony.initial);

    struct swarm swarm = swarm_create(&colony);
    double ants = ceil(host->parameters[Z] * colony.link_count); /* (4) */
    for (uint32_t iteration = 1; iterate(&swarm, (uint64_t)ants, iteration); iteration++) {
        /* The second and third stop rules (V.H). */
        bool agreed = (double)colony.agreeing >= host->parameters[CONSENSUS] * ants;
        if ((iteration >= 2 && agreed) || iteration >= host->parameters[ITERATIONS])
            break;
        update_pheromone(&colony);
    }
    *placement = colony.best.placement;
    return !isinf(colony.best.fitness);
}

const struct lp_plugin lightpath_plugin = {
    LP_PLUGIN_HEADER,
    .name = "a3g",
    .summary = "an ant colony chooses route and spectrum together (A3G)",
    .parameters = parameters,
    .place = place,
};

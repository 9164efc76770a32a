/* A3G, from "Online RMLSA in EONs with A3G: Adaptive ACO with Augmentation of Graph". Sections,
 * equations and algorithms are that paper's.
 *
 * The links that leave the source are replaced by one auxiliary link for each format, core and
 * first slot that is free there. An ant's first step so chooses its spectrum, and the rest of its
 * walk a route on which that spectrum must be free. */
#include <math.h>

#include "ant.h"
#include "fitness.h"
#include "wheel.h"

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
    SQUAD = 64,
    STEPS_PER_LINK = 8, /* the work of making an auxiliary link, which bounds their memory */
};

struct auxiliary_link {
    uint32_t fibre;
    uint16_t first_slot;
    uint8_t format, core;
};

struct pheromone {
    double *fibres, *links;
    struct wheel wheel; /* of `links` */
};

struct colony {
    struct lp_host *host;
    const struct lp_request *request;
    struct reachability **reachabilities; /* by format */
    const double *least_impairment;       /* by node, from there to the destination */
    struct auxiliary_link *links;
    uint32_t link_count;
    struct pheromone initial, updated, deposits;
    struct ant ant;
    struct best best;
    uint64_t agreeing; /* the ants of this iteration that have the best fitness */
};

/* Counts the auxiliary links of one fibre and format, and stores them if there is memory. */
static void add_links(struct colony *colony, uint32_t fibre, uint32_t format)
{
    const struct lp_network *network = colony->host->network;
    uint32_t words = network->mask_words;
    for (uint32_t core = 0; core < network->cores; core++) {
        const uint64_t *starts =
            &reachability_starts(colony->reachabilities[format], fibre)[core * words];
        for (uint32_t word = 0; word < words && !colony->links; word++)
            colony->link_count += (uint32_t)__builtin_popcountll(starts[word]);
        for (uint32_t word = 0; word < words && colony->links; word++) {
            for (uint64_t bits = starts[word]; bits; bits &= bits - 1)
                colony->links[colony->link_count++] = (struct auxiliary_link){
                    fibre, (uint16_t)(64 * word + (uint32_t)__builtin_ctzll(bits)), (uint8_t)format,
                    (uint8_t)core};
        }
    }
}

static void list_links(struct colony *colony)
{
    const struct lp_network *network = colony->host->network;
    uint32_t source = colony->request->source;
    colony->link_count = 0;
    for (uint32_t i = network->first_out[source]; i < network->first_out[source + 1]; i++) {
        for (uint32_t format = 0; format < network->format_count; format++)
            add_links(colony, network->out[i], format);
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
    list_links(colony);
    if (!colony->link_count || !host->spend(host, (uint64_t)colony->link_count * STEPS_PER_LINK))
        return false;
    colony->links = host->scratch(host, colony->link_count, sizeof *colony->links);
    list_links(colony);
    return true;
}

/* Equations 2 and 3, in which formats and slots count from 1. */
static struct pheromone initial_pheromone(const struct colony *colony)
{
    struct lp_host *host = colony->host;
    struct pheromone pheromone = {ant_initial_pheromone(host, colony->request),
                                  host->scratch(host, colony->link_count, sizeof(double)),
                                  wheel_create(host, colony->link_count)};
    for (uint32_t i = 0; i < colony->link_count; i++)
        pheromone.links[i] = 1.0 / (colony->links[i].format + 1 + colony->links[i].first_slot + 1);
    return pheromone;
}

/* Algorithm 3, for one ant that has chosen `link`. Returns its fitness, which is infinite if its
 * slots are taken, its format is out of reach, or it meets an impasse. Such an ant leaves no trace,
 * so it stops as soon as it is sure not to arrive. */
static double walk(struct colony *colony, const struct auxiliary_link *link,
                   const double *pheromone)
{
    const struct lp_network *network = colony->host->network;
    const struct reachability *reachability = colony->reachabilities[link->format];
    const double *least = colony->least_impairment;
    struct ant *ant = &colony->ant;
    ant_start(ant, colony->request->source);
    ant_cross(ant, link->fibre);
    double impairment = network->impairment[link->fibre];
    while (may_be_within(impairment + least[ant->node], network->budget[link->format])) {
        if (ant->node == colony->request->destination) {
            int fragments = 0;
            for (uint32_t hop = 0; hop < ant->hops; hop++)
                fragments +=
                    fragment_change(reachability, ant->fibres[hop], link->core, link->first_slot);
            return fitness_of(fragments, reachability->width, ant->hops);
        }
        if (!ant_step(ant, pheromone))
            break;
        uint32_t fibre = ant->fibres[ant->hops - 1];
        if (!reachability_has(reachability, reachability_starts(reachability, fibre), link->core,
                              link->first_slot))
            break;
        impairment += network->impairment[fibre];
    }
    return INFINITY;
}

/* Sends one ant, and if it arrives, records its solution and its deposit (10, 11). */
static void send_ant(struct colony *colony, uint32_t chosen, const struct pheromone *pheromone)
{
    struct lp_host *host = colony->host;
    const struct ant *ant = &colony->ant;
    const struct auxiliary_link *link = &colony->links[chosen];
    double fitness = walk(colony, link, pheromone->fibres), best_before = colony->best.fitness;
    if (isinf(fitness))
        return;
    struct lp_placement found = {
        {ant->fibres, ant->hops}, link->format, link->core, link->first_slot};
    if (!best_offer(&colony->best, host, &found, fitness))
        return;
    colony->agreeing = fitness < best_before ? 1 : colony->agreeing + (fitness == best_before);
    colony->deposits.links[chosen] += 1 / fitness;
    for (uint32_t hop = 1; hop < ant->hops; hop++)
        colony->deposits.fibres[ant->fibres[hop]] += 1 / fitness;
}

static bool may_arrive(const struct colony *colony, const struct auxiliary_link *link)
{
    const struct lp_network *network = colony->host->network;
    return may_be_within(network->impairment[link->fibre] +
                             colony->least_impairment[network->fibres[link->fibre].to],
                         network->budget[link->format]);
}

/* Returns false if the request's work is spent. Ants choose their links (8) in squads, which lets
 * the processor overlap the spins. */
static bool send_ants(struct colony *colony, uint64_t ants, const struct pheromone *pheromone)
{
    struct lp_host *host = colony->host;
    while (ants) {
        uint32_t chosen[SQUAD] = {0}, walkers = 0, steps = 0;
        for (; ants && steps < SQUAD; ants--, steps++) {
            chosen[walkers] = wheel_spin(&pheromone->wheel, host->random(host));
            walkers += may_arrive(colony, &colony->links[chosen[walkers]]);
        }
        for (uint32_t i = 0; i < walkers; i++) {
            send_ant(colony, chosen[i], pheromone);
            steps += (uint32_t)colony->ant.steps;
        }
        if (!host->spend(host, steps))
            return false;
    }
    return true;
}

/* Returns false if the request's work is spent. */
static bool iterate(struct colony *colony, uint64_t ants, uint32_t iteration)
{
    struct lp_host *host = colony->host;
    uint64_t explorers = (ants + iteration - 1) / iteration; /* (5); the rest exploit (6) */
    colony->agreeing = 0;
    return send_ants(colony, explorers, &colony->initial) &&
           send_ants(colony, ants - explorers, &colony->updated) &&
           host->spend(host, colony->link_count + host->network->fibre_count);
}

static void update_pheromone(struct colony *colony)
{
    double evaporation = colony->host->parameters[EVAPORATION];
    ant_update_pheromone(colony->updated.fibres, colony->deposits.fibres,
                         colony->host->network->fibre_count, evaporation);
    ant_update_pheromone(colony->updated.links, colony->deposits.links, colony->link_count,
                         evaporation);
    wheel_set(&colony->updated.wheel, colony->updated.links);
}

/* Figure 6. */
static bool place(struct lp_host *host, const struct lp_request *request,
                  struct lp_placement *placement)
{
    struct colony colony = {host, request, .ant = ant_create(host), .best = best_begin(host)};
    if (!augment_graph(&colony))
        return false;
    colony.least_impairment =
        distances_to(host, request->destination, host->network->impairment, request->usable);
    colony.initial = initial_pheromone(&colony);
    colony.updated = initial_pheromone(&colony);
    colony.deposits.fibres = host->scratch(host, host->network->fibre_count, sizeof(double));
    colony.deposits.links = host->scratch(host, colony.link_count, sizeof(double));
    wheel_set(&colony.initial.wheel, colony.initial.links);

    double ants = ceil(host->parameters[Z] * colony.link_count); /* (4) */
    for (uint32_t iteration = 1; iterate(&colony, (uint64_t)ants, iteration); iteration++) {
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

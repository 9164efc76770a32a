#include "swarm.h"

#include <math.h>

#include "processor.h"

enum {
    LEAST_GROUP = 4, /* fewer ants walk alone, and so stop at the first fibre without their slots */
    RANDOM_BITS = 52,
    SQUAD = 64,
};

/* Ants that are about to cross a fibre. */
struct group {
    uint32_t fibre, hops; /* the hops before it */
    uint64_t ants;
    double impairment; /* of those hops */
    double pheromone,
        total; /* on the fibre; and with that of the groups that split off before it */
};

struct swarm swarm_create(struct colony *colony)
{
    struct lp_host *host = colony->host;
    return (struct swarm){
        .colony = colony,
        .ant = ant_create(host),
        .waiting = host->scratch(host, host->network->fibre_count, sizeof(struct group)),
    };
}

FASTER_WITH("popcnt")
static uint64_t count_heads(struct lp_host *host, uint64_t coins)
{
    uint64_t heads = 0;
    for (uint64_t tossed; coins; coins -= tossed) {
        tossed = coins < RANDOM_BITS ? coins : RANDOM_BITS;
        uint64_t bits = (uint64_t)(int64_t)(host->random(host) * 0x1p52);
        heads += (uint64_t)__builtin_popcountll(bits >> (RANDOM_BITS - tossed));
    }
    return heads;
}

/* How many of `count` uniform numbers are below `chance`: a binomial draw. It compares them with
 * `chance` one binary digit at a time, and each digit settles about half of those that remain. */
static uint64_t draw_below(struct lp_host *host, uint64_t count, double chance)
{
    if (chance >= 1)
        return count;
    uint64_t below = 0;
    while (count && chance > 0) {
        uint64_t settled = count_heads(host, count);
        bool digit = chance >= 0.5;
        below += digit * settled;
        count -= settled;
        chance = 2 * chance - digit;
    }
    return below;
}

static void add_branch(struct swarm *swarm, uint32_t first, struct group group)
{
    group.total = group.pheromone;
    if (swarm->waiting_count > first)
        group.total += swarm->waiting[swarm->waiting_count - 1].total;
    if (group.pheromone > 0)
        swarm->waiting[swarm->waiting_count++] = group;
}

/* Shares `ants` among the waiting groups from `first` on, in proportion to their pheromone. */
static void share_out(struct swarm *swarm, uint32_t first, uint64_t ants)
{
    for (uint32_t i = swarm->waiting_count; i-- > first;) {
        struct group *group = &swarm->waiting[i];
        group->ants = draw_below(swarm->colony->host, ants, group->pheromone / group->total);
        ants -= group->ants;
    }
}

/* Equation 7. At an impasse the ants are lost. */
static void split(struct swarm *swarm, uint64_t ants, double impairment)
{
    const struct lp_network *network = swarm->colony->host->network;
    struct ant *ant = &swarm->ant;
    uint32_t first = swarm->waiting_count;
    for (uint32_t i = network->first_out[ant->node]; i < network->first_out[ant->node + 1]; i++) {
        uint32_t fibre = network->out[i];
        add_branch(
            swarm, first,
            (struct group){fibre, ant->hops, .impairment = impairment,
                           .pheromone = ant_attraction(ant, swarm->pheromone->fibres, fibre)});
        ant->steps++;
    }
    share_out(swarm, first, ants);
}

static bool may_arrive(const struct swarm *swarm, double impairment, uint32_t format)
{
    const struct colony *colony = swarm->colony;
    return may_be_within(impairment + colony->least_impairment[swarm->ant.node],
                         colony->host->network->budget[format]);
}

/* The number of the bundle's first links among which are all whose format may yet arrive. */
static uint32_t count_hopeful_links(const struct swarm *swarm, double impairment)
{
    for (uint32_t format = swarm->colony->host->network->format_count; format--;) {
        if (may_arrive(swarm, impairment, format))
            return swarm->bundle->up_to[format];
    }
    return 0;
}

static bool has_slots(const struct colony *colony, const struct auxiliary_link *link,
                      uint32_t fibre)
{
    const struct reachability *reachability = colony->reachabilities[link->format];
    return reachability_has(reachability, reachability_starts(reachability, fibre), link->core,
                            link->first_slot);
}

/* Takes one ant the rest of its way. Returns false if its slots are taken, its format is out of
 * reach, or it meets an impasse. Such an ant leaves no trace, so it stops as soon as it is sure not
 * to arrive. */
static bool walk_alone(struct swarm *swarm, const struct auxiliary_link *link, double impairment)
{
    const struct colony *colony = swarm->colony;
    struct ant *ant = &swarm->ant;
    for (uint32_t hop = 1; hop < ant->hops; hop++) {
        if (!has_slots(colony, link, ant->fibres[hop]))
            return false;
    }
    while (may_arrive(swarm, impairment, link->format)) {
        if (ant->node == colony->request->destination)
            return true;
        if (!ant_step(ant, swarm->pheromone->fibres) ||
            !has_slots(colony, link, ant->fibres[ant->hops - 1]))
            break;
        impairment += colony->host->network->impairment[ant->fibres[ant->hops - 1]];
    }
    return false;
}

/* Records the solution of an ant that has arrived, and its deposit (10, 11). */
static void record(struct colony *colony, const struct ant *ant, uint32_t chosen)
{
    const struct auxiliary_link *link = &colony->links[chosen];
    const struct reachability *reachability = colony->reachabilities[link->format];
    int fragments = 0;
    for (uint32_t hop = 0; hop < ant->hops; hop++)
        fragments += fragment_change(reachability, ant->fibres[hop], link->core, link->first_slot);
    double fitness = fitness_of(fragments, reachability->width, ant->hops);
    if (fitness <= colony->best.fitness) {
        struct lp_placement found = {
            {ant->fibres, ant->hops}, link->format, link->core, link->first_slot};
        bool is_better = fitness < colony->best.fitness;
        if (!best_offer(&colony->best, colony->host, &found, fitness))
            return;
        colony->agreeing = is_better ? 1 : colony->agreeing + 1;
    }
    colony->deposits.links[chosen] += 1 / fitness;
    for (uint32_t hop = 1; hop < ant->hops; hop++)
        colony->deposits.fibres[ant->fibres[hop]] += 1 / fitness;
}

static bool spend_steps(struct swarm *swarm)
{
    uint64_t steps = swarm->ant.steps;
    swarm->ant.steps = 0;
    return swarm->colony->host->spend(swarm->colony->host, steps);
}

/* Draws the auxiliary link (8) of each ant of a group, and lets it go on alone. Only those that
 * fall among the first `hopeful` links of the bundle need to be followed. */
static void disband(struct swarm *swarm, uint64_t ants, double impairment, uint32_t hopeful)
{
    struct colony *colony = swarm->colony;
    struct lp_host *host = colony->host;
    struct ant *ant = &swarm->ant;
    const struct wheel *wheel = &swarm->pheromone->wheels[swarm->bundle - colony->bundles];
    double share = wheel->ends[hopeful - 1] / wheel->ends[wheel->count - 1];
    uint32_t hops = ant->hops;
    ants = draw_below(host, ants, share);
    while (ants && spend_steps(swarm)) {
        /* A squad's links are drawn before any is needed, so the processor overlaps the spins. */
        uint32_t chosen[SQUAD], count = ants < SQUAD ? (uint32_t)ants : SQUAD;
        for (uint32_t i = 0; i < count; i++)
            chosen[i] = swarm->bundle->first + wheel_spin(wheel, share * host->random(host));
        for (uint32_t i = 0; i < count; i++) {
            if (walk_alone(swarm, &colony->links[chosen[i]], impairment))
                record(colony, ant, chosen[i]);
            ant_go_back(ant, hops);
        }
        ant->steps += count * hops;
        ants -= count;
    }
}

static void advance(struct swarm *swarm, struct group group)
{
    const struct colony *colony = swarm->colony;
    struct ant *ant = &swarm->ant;
    ant_go_back(ant, group.hops);
    ant_cross(ant, group.fibre);
    double impairment = group.impairment + colony->host->network->impairment[group.fibre];
    uint32_t hopeful = count_hopeful_links(swarm, impairment);
    if (!hopeful)
        return;
    if (ant->node == colony->request->destination || group.ants < LEAST_GROUP)
        disband(swarm, group.ants, impairment, hopeful);
    else
        split(swarm, group.ants, impairment);
}

bool swarm_send(struct swarm *swarm, uint64_t ants, const struct pheromone *pheromone)
{
    const struct colony *colony = swarm->colony;
    swarm->pheromone = pheromone;
    ant_start(&swarm->ant, colony->request->source);
    for (uint32_t i = 0; i < colony->bundle_count; i++) {
        const struct wheel *wheel = &pheromone->wheels[i];
        double total = wheel->ends[wheel->count - 1];
        swarm->waiting[i] = (struct group){colony->bundles[i].fibre, .pheromone = total,
                                           .total = total + (i ? swarm->waiting[i - 1].total : 0)};
    }
    swarm->waiting_count = colony->bundle_count;
    share_out(swarm, 0, ants);
    while (swarm->waiting_count) {
        struct group group = swarm->waiting[--swarm->waiting_count];
        if (!group.hops) /* these lie at the bottom of the stack, in the order of the bundles */
            swarm->bundle = &colony->bundles[swarm->waiting_count];
        if (!group.ants)
            continue;
        swarm->ant.steps += 1 + group.ants / RANDOM_BITS;
        advance(swarm, group);
        if (!spend_steps(swarm))
            return false;
    }
    return true;
}

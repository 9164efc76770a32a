/* Faults in a simulation. The order of things is that of daemon/service/recovery.c, so that a trace
 * gives the same decisions in both. */
#include "simulation_private.h"

#include <stdlib.h>

#include "alloc.h"

bool restoration_try(struct simulation *simulation, struct error *error)
{
    size_t kept = 0;
    for (size_t i = 0; i < simulation->victim_count; i++) {
        struct victim *victim = &simulation->victims[i];
        struct decision decision = {.outcome = OUTCOME_NO_ROUTE};
        if (victim->leaves <= simulation->now)
            continue;
        if (!victim->hopeless && !engine_decide(simulation->engine, simulation->algorithm,
                                                &victim->demand, true, &decision, error))
            return false;
        victim->hopeless = decision.outcome == OUTCOME_NO_ROUTE;
        if (decision.channel) {
            simulation_light(simulation, decision.channel, victim->number, victim->leaves);
            simulation->sums[SUM_RESTORED] += victim->counted;
        } else {
            simulation->victims[kept++] = *victim;
        }
    }
    simulation->victim_count = kept;
    return true;
}

static int compare_victims(const void *a, const void *b)
{
    return ((const struct victim *)a)->number < ((const struct victim *)b)->number ? -1 : 1;
}

static void add_victim(struct simulation *simulation, struct channel *channel, double leaves)
{
    const struct lp_fibre *fibres = engine_view(simulation->engine)->fibres;
    struct demand demand = {fibres[channel->fibres[0]].from,
                            fibres[channel->fibres[channel->hops - 1]].to, channel->gbps,
                            channel->bidirectional};
    RESERVE(simulation->victims, simulation->victim_capacity, simulation->victim_count + 1);
    simulation->victims[simulation->victim_count++] =
        (struct victim){channel->number, leaves, demand, .counted = true};
    simulation_put_out(simulation, channel);
    simulation->sums[SUM_HIT]++;
}

static void take_hits(struct simulation *simulation, const bool *down)
{
    struct departures all = simulation->departures;
    simulation->departures = (struct departures){0};
    for (size_t i = 0; i < all.count; i++) {
        if (fault_find_hit(all.heap[i].pointer, down) == NO_INDEX)
            departures_add(&simulation->departures, all.heap[i]);
        else
            add_victim(simulation, all.heap[i].pointer, all.heap[i].time);
    }
    departures_free(&all);
    if (simulation->victim_count)
        qsort(simulation->victims, simulation->victim_count, sizeof *simulation->victims,
              compare_victims);
}

bool restoration_take_event(struct simulation *simulation, const struct arrival *event,
                            struct error *error)
{
    const struct network *network = simulation->settings.network;
    bool *down = xcalloc(network->link_count, sizeof *down);
    faults_set(&simulation->faults, &event->fault, event->kind == ARRIVAL_DOWN);
    faults_find_down(&simulation->faults, network, down);
    engine_set_down(simulation->engine, down);
    if (event->kind == ARRIVAL_DOWN)
        take_hits(simulation, down);
    for (size_t i = 0; event->kind == ARRIVAL_UP && i < simulation->victim_count; i++)
        simulation->victims[i].hopeless = false;
    free(down);
    return restoration_try(simulation, error);
}

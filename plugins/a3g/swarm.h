/* Algorithm 3 of the A3G paper, for many ants at once.
 *
 * Within an iteration the ants are independent, and where one turns does not depend on the spectrum
 * that it chose. So those that have come the same way walk as a group, which splits at each node as
 * their own draws would have split it. An ant's spectrum is drawn only when it is needed: at the
 * destination, or when its group has dwindled. Every outcome is as likely as if they had walked one
 * by one. */
#pragma once

#include "colony.h"

struct swarm {
    struct colony *colony;
    const struct pheromone *pheromone;
    struct ant ant; /* has the route of the group that walks */
    const struct bundle *bundle;
    struct group *waiting; /* a stack of the groups that have split off that route */
    uint32_t waiting_count;
};

struct swarm swarm_create(struct colony *colony);

/* Records the solutions and deposits of `ants` that follow `pheromone`. Returns false if the
 * request's work is spent. */
bool swarm_send(struct swarm *swarm, uint64_t ants, const struct pheromone *pheromone);

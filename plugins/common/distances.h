/* Spreading something from node to node until nothing changes, as Bellman and Ford do. */
#pragma once

#include <lightpath/plugin.h>

/* A queue in which each node waits at most once. It lives in the host's scratch memory. */
struct node_queue {
    uint32_t *nodes;
    bool *waiting;
    uint32_t size, first, count;
};

struct node_queue node_queue_create(struct lp_host *host);

static inline void node_queue_add(struct node_queue *queue, uint32_t node)
{
    if (queue->waiting[node])
        return;
    uint32_t at = queue->first + queue->count++;
    queue->nodes[at < queue->size ? at : at - queue->size] = node;
    queue->waiting[node] = true;
}

static inline uint32_t node_queue_take(struct node_queue *queue)
{
    uint32_t node = queue->nodes[queue->first];
    queue->first = queue->first + 1 < queue->size ? queue->first + 1 : 0;
    queue->count--;
    queue->waiting[node] = false;
    return node;
}

/* Returns, by node, the least sum of `costs` over `usable` fibres from there to `destination`, in
 * scratch memory. It is infinite where there is no way. */
const double *distances_to(struct lp_host *host, uint32_t destination, const double *costs,
                           const bool *usable);

/* The host adds up impairments in another order, so this leaves room for rounding. */
static inline bool may_be_within(double impairment, double budget)
{
    return impairment * (1 - 1e-13) <= budget;
}

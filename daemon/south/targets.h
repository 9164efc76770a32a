/* What the devices are to have, for each lightpath, as the database has it. */
#pragma once

#include <sys/queue.h>

#include "circuit.h"

enum {
    WORKING,
    BACKUP,
    PATHS,
};

struct target {
    uint64_t id;
    struct circuit *circuits[PATHS]; /* either may be NULL */
    uint64_t changed_at;             /* the number of the change that last gave it a circuit */
    bool keeps_old; /* what it had before stays on the devices, until its circuits are made */
    struct items working_items; /* of that: the paths that were whole, and were left freely */
    bool unsettled;             /* it is on that list */
    TAILQ_ENTRY(target) all, work;
};

TAILQ_HEAD(target_list, target);

struct targets {
    struct map by_id;
    struct target_list all, unsettled;
};

#define FOR_EACH_CIRCUIT(each, target)                                                             \
    for (struct circuit * (each) = target_next_circuit(target, NULL); (each);                      \
         (each) = target_next_circuit(target, each))

/* A backup goes only with a working path. */
static inline struct circuit *target_next_circuit(const struct target *target,
                                                  const struct circuit *last)
{
    if (!last)
        return target->circuits[WORKING];
    return last == target->circuits[WORKING] ? target->circuits[BACKUP] : NULL;
}

void targets_init(struct targets *targets);
void targets_clear(struct targets *targets);

/* NULL if there is none. */
struct target *targets_find(const struct targets *targets, uint64_t id);

/* Follows the change of a lightpath that has this number, and leaves it unsettled. A circuit that
 * stays keeps its state. With `is_cut`, one that goes has no more light. Returns whether one has
 * gone. */
bool targets_update(struct targets *targets, const struct circuit_legend *legend,
                    const struct lightpath *lightpath, uint64_t sequence, bool is_cut);
void targets_remove(struct targets *targets, uint64_t id);

void targets_unsettle(struct targets *targets, struct target *target);
void targets_settle(struct targets *targets, struct target *target);

/* Whether `lightpath` is still as `target` has it. */
bool target_is_current(const struct target *target, const struct circuit_legend *legend,
                       const struct lightpath *lightpath);

/* The circuit that has this item and is not withdrawn, or NULL. */
struct circuit *targets_wanting(const struct targets *targets, const struct item *item);

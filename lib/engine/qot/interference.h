/* How lit channels disturb each other: nonlinear noise within a core under gn-live, and crosstalk
 * between cores. Both are sums over pairs of channels, so a change touches only the channels that
 * share a fibre with it. */
#pragma once

#include "channel.h"
#include "line.h"

struct interference;

/* Borrows all three, and adds tables to `lines`. */
struct interference *interference_create(const struct graph *graph, const struct profile *profile,
                                         struct line *lines, struct error *error);
void interference_destroy(struct interference *interference);

/* Between a share of the signal's power and the fixed point of struct accumulated_noise. */
uint64_t noise_to_fixed(double share);
double noise_from_fixed(uint64_t fixed);

struct qot_violation {
    const struct channel *victim; /* NULL if there is no violation */
    bool by_crosstalk;
    struct accumulated_noise accumulated; /* that the victim would have */
    uint64_t steps;                       /* the work done */
};

/* Adds to the accumulated noise of `candidate`, which is not lit, what the lit channels would do to
 * it. Returns a channel that would then be past its limit, which may be the candidate; in that case
 * its accumulated noise may be incomplete. */
struct qot_violation interference_try(struct interference *interference, struct channel *candidate);

/* What the other lit channels do to `channel` on one fibre. */
struct accumulated_noise interference_on_fibre(const struct interference *interference,
                                               const struct channel *channel, uint32_t fibre);

/* Lights a channel, which adds to its accumulated noise and to that of others, or puts it out. A
 * channel that is put out keeps its last accumulated noise. */
void interference_light(struct interference *interference, struct channel *channel);
void interference_put_out(struct interference *interference, const struct channel *channel);

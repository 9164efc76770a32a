/* A channel: the spectrum that one signal takes along one route. */
#pragma once

#include "profile.h"

/* What reaches the receiver at one end of a channel from the other channels, under the models that
 * follow them. These are shares of the signal's power in fixed point, so that adding and removing
 * channels in any order leaves no rounding error behind. */
struct accumulated_noise {
    uint64_t noise, crosstalk;
};

/* Which ends of a channel are at a regenerator, and not at a transceiver of its lightpath. */
struct cuts {
    bool at_start, at_end;
};

struct channel {
    /* For interference.c. Arrays are by direction: 0 is that of the route. */
    struct accumulated_noise accumulated[2], limit;
    struct accumulated_noise added[2]; /* by the candidate numbered `added_by` */
    uint64_t added_by;

    double
        noise_share; /* of its format's limit that it may use: under 1 if it asked for a margin */
    bool foreign;    /* another system's, of which nothing is known but its slots */

    struct channel *next; /* the following segment of its path, or the next spare in a pool */

    double gbps;
    uint64_t length_m;
    uint32_t format, core, first_slot;
    uint32_t slots, guard_slots; /* the guard lies above the signal */
    uint32_t carriers;           /* side by side, in equal parts of its slots */
    bool shifted;                /* it all lies half a slot higher */
    struct cuts cuts;
    bool bidirectional; /* it takes the same slots on the reverse fibres */
    uint32_t hops;
    uint32_t fibres[];
};

static inline struct lp_route channel_route(const struct channel *channel)
{
    return (struct lp_route){channel->fibres, channel->hops};
}

/* The first whole slot above its guard. */
static inline uint32_t channel_end_slot(const struct channel *channel)
{
    return channel->first_slot + channel->slots + channel->guard_slots + channel->shifted;
}

static inline double channel_center_thz(const struct channel *channel,
                                        const struct profile *profile)
{
    return profile_center_thz(profile, channel->first_slot, channel->slots + channel->shifted);
}

/* Spare channels, by the power of two of hops that they have room for. A zeroed pool is empty. */
struct channel_pool {
    struct channel *spare[33];
};

/* Returns a channel with `hops` set, no `next`, and the rest undefined. */
struct channel *channel_pool_take(struct channel_pool *pool, uint32_t hops);

/* Takes back `channel`, which may be NULL. */
void channel_pool_give(struct channel_pool *pool, struct channel *channel);
void channel_pool_free(struct channel_pool *pool);

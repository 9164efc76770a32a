#include "channel.h"

#include <stdlib.h>

#include "alloc.h"

static unsigned size_class(uint32_t hops)
{
    return 32 - (unsigned)__builtin_clz(hops | 7);
}

struct channel *channel_pool_take(struct channel_pool *pool, uint32_t hops)
{
    unsigned bin = size_class(hops);
    struct channel *channel = pool->spare[bin];
    if (channel)
        pool->spare[bin] = channel->next;
    else
        channel = xmalloc(sizeof *channel + (sizeof *channel->fibres << bin));
    channel->next = NULL;
    channel->hops = hops;
    return channel;
}

void channel_pool_give(struct channel_pool *pool, struct channel *channel)
{
    if (!channel)
        return;
    struct channel **spare = &pool->spare[size_class(channel->hops)];
    channel->next = *spare;
    *spare = channel;
}

void channel_pool_free(struct channel_pool *pool)
{
    for (size_t bin = 0; bin < COUNT_OF(pool->spare); bin++) {
        while (pool->spare[bin]) {
            struct channel *channel = pool->spare[bin];
            pool->spare[bin] = channel->next;
            free(channel);
        }
    }
}

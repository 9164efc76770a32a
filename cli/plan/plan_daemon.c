/* Planning around a running daemon, and installing the plan in it. */
#include "plan.h"

#include <stdlib.h>

#include "alloc.h"
#include "render.h"

bool plan_fetch_system(struct plan_job *job, struct remote *remote)
{
    const Lightpath__Network *all = NULL;
    job->scenario.network = remote_fetch_network(remote, &all);
    job->scenario.profile_document = all ? xstrdup(all->profile_document) : NULL;
    return job->scenario.network != NULL;
}

/* The state is read in several requests, and may change between them. What no longer fits is passed
 * over here: the daemon has the last word when the plan is applied. */
static void take(struct plan_job *job, uint32_t fibre, uint32_t core, uint32_t first_slot,
                 uint32_t slots)
{
    struct channel *channel =
        engine_make_foreign(job->engine, fibre, core, first_slot, slots, false, &(struct error){0});
    if (!channel)
        return;
    engine_reserve(job->engine, channel);
    RESERVE(job->lit, job->lit_capacity, job->lit_count + 1);
    job->lit[job->lit_count++] = channel;
}

/* A shifted channel may share each of its end slots with another. */
static void take_on_fibre(struct plan_job *job, uint32_t fibre, const Lightpath__Channel *channel)
{
    uint32_t first = channel->first_slot, width = channel->slots + channel->guard_slots;
    if (channel->shifted) {
        take(job, fibre, channel->core, first + width, 1);
        take(job, fibre, channel->core, first++, 1);
        width--;
    }
    take(job, fibre, channel->core, first, width);
}

static void take_segment(struct plan_job *job, const Lightpath__Channel *channel,
                         bool bidirectional)
{
    const struct network *network = job->scenario.network;
    for (size_t hop = 0; hop < channel->n_links && hop < channel->n_route; hop++) {
        uint32_t link = network_find_link(network, channel->links[hop], NULL);
        uint32_t from = network_find_node(network, channel->route[hop], NULL);
        for (uint32_t end = 0; link != NO_INDEX && end < 2; end++) {
            if (bidirectional || network->links[link].ends[end] == from)
                take_on_fibre(job, 2 * link + end, channel);
        }
    }
}

static void take_lightpath(const Lightpath__Lightpath *lightpath, void *job)
{
    for (int which = 0; which < 2; which++) {
        const Lightpath__Channel *channel = which ? lightpath->backup : lightpath->channel;
        for (size_t i = 0; channel && i < render_segment_count(channel); i++)
            take_segment(job, render_segment(channel, i), lightpath->bidirectional);
    }
}

static void take_reservation(struct plan_job *job, const Lightpath__Reservation *range)
{
    uint32_t link = network_find_link(job->scenario.network, range->link, NULL);
    for (uint32_t core = 0; link != NO_INDEX && core < engine_view(job->engine)->cores; core++) {
        for (uint32_t end = 0; end < 2 && (!range->core_choice_case || range->core == core); end++)
            take(job, 2 * link + end, core, range->first_slot, range->slots);
    }
}

bool plan_fetch_state(struct plan_job *job, struct remote *remote)
{
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_NETWORK, NULL);
    if (!reply)
        return false;
    const struct network *network = job->scenario.network;
    bool *down = xcalloc(network->link_count, sizeof *down);
    for (size_t i = 0; i < reply->network->n_fibres; i++) {
        if (reply->network->fibres[i]->down)
            fault_mark(&(struct fault){FAULT_LINK, reply->network->fibres[i]->link}, network, down);
    }
    engine_set_down(job->engine, down);
    free(down);
    for (size_t i = 0; i < reply->network->n_reservations; i++)
        take_reservation(job, reply->network->reservations[i]);
    return remote_each_lightpath(remote, take_lightpath, job);
}

static Lightpath__Change *make_change(const struct plan_job *job, struct arena *arena, size_t index,
                                      const char *prefix)
{
    const struct demand *demand = &job->demands.items[index];
    const Lightpath__Lightpath *planned =
        describe_lightpath(arena, job->engine,
                           &(struct lightpath){.intent.demand = *demand,
                                               .working = {job->plan->entries[index].channel}});
    Lightpath__Placement *placement = message_create(arena, &lightpath__placement__descriptor);
    placement->links = planned->channel->links;
    placement->n_links = planned->channel->n_links;
    placement->modulation = render_format_name(planned->channel);
    placement->core_choice_case = LIGHTPATH__PLACEMENT__CORE_CHOICE_CORE;
    placement->core = planned->channel->core;
    placement->first_slot_choice_case = LIGHTPATH__PLACEMENT__FIRST_SLOT_CHOICE_FIRST_SLOT;
    placement->first_slot = planned->channel->first_slot;

    Lightpath__Change *change = message_create(arena, &lightpath__change__descriptor);
    change->operation_case = LIGHTPATH__CHANGE__OPERATION_SETUP;
    Lightpath__Setup *setup = change->setup = message_create(arena, &lightpath__setup__descriptor);
    char name[2 * NAME_MAX_BYTES];
    snprintf(name, sizeof name, "%.300s%zu", prefix, index + 1);
    setup->name = message_text(arena, name);
    setup->source = planned->source;
    setup->destination = planned->destination;
    setup->gbps = demand->gbps;
    setup->bidirectional = demand->bidirectional;
    setup->method_case = LIGHTPATH__SETUP__METHOD_PLACEMENT;
    setup->placement = placement;
    return change;
}

bool plan_apply(struct plan_job *job, struct remote *remote, const char *prefix, bool *blocked)
{
    Lightpath__Batch batch = LIGHTPATH__BATCH__INIT;
    batch.changes = message_array(&remote->arena, job->demands.count);
    for (; batch.n_changes < job->demands.count; batch.n_changes++)
        batch.changes[batch.n_changes] = make_change(job, &remote->arena, batch.n_changes, prefix);
    const Lightpath__Reply *reply =
        remote_call(remote, LIGHTPATH__REQUEST__OPERATION_BATCH, &batch);
    if (!reply)
        return false;
    const Lightpath__BatchResult *result = reply->batch;
    job->applied = result->applied ? result : NULL;
    *blocked = result->cause_case == LIGHTPATH__BATCH_RESULT__CAUSE_BLOCKED;
    return result->applied ||
           fail(&remote->error, ERROR_CONFLICT,
                "nothing was applied, because the daemon refused demand %u: %s%s",
                result->failed_index + 1,
                *blocked ? result->blocked->detail : result->error->message,
                *blocked ? "; if its state has changed, plan again" : "");
}

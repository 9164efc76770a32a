#include "agent.h"

#include <string.h>

#include "number.h"
#include "text.h"

enum {
    DEFAULT_ROUTES = 5,
    FEATURES_OF_A_BLOCK = 2, /* its start and its size */
    FEATURES_OF_A_ROUTE = 3, /* the width that is needed, the free slots, and the mean block */
};

#define MISSING (-1.0F) /* a feature of a route or a block that does not exist */

static bool parse_count(const char *text, const char *what, uint64_t most, uint32_t *count,
                        struct error *error)
{
    uint64_t number = *count;
    bool ok = !text || number_parse_whole(text, what, 1, most, &number, error);
    *count = (uint32_t)number;
    return ok;
}

/* Sets whether `text` is the second of two words. The first is the default. */
static bool parse_either(const char *text, const char *what, const char *first, const char *second,
                         bool *is_second, struct error *error)
{
    unsigned index = 0;
    bool ok =
        !text || text_choose(text, what, (const char *[]){first, second, NULL}, &index, error);
    *is_second = index == 1;
    return ok;
}

static size_t features_per_route(const struct agent *agent)
{
    return FEATURES_OF_A_BLOCK * (size_t)agent->blocks + FEATURES_OF_A_ROUTE;
}

static size_t slots_of_a_fibre(const struct lp_network *network)
{
    return (size_t)network->cores * network->slots;
}

static size_t actions_per_route(const struct agent *agent, const struct lp_network *network)
{
    return agent->chooses_slot ? slots_of_a_fibre(network) : agent->blocks;
}

/* The rate, and then the source and the destination, each with one number for every node. */
static size_t features_of_request(const struct lp_network *network)
{
    return 1 + 2 * (size_t)network->node_count;
}

bool agent_init(struct agent *agent, const struct agent_options *options,
                const struct lp_network *network, struct error *error)
{
    *agent = (struct agent){DEFAULT_ROUTES, .blocks = 1, .may_reject = options->reject};
    bool by_hops;
    if (!parse_count(options->k, "--k", AGENT_MAX_ROUTES, &agent->routes, error) ||
        !parse_count(options->blocks, "--blocks", AGENT_MAX_BLOCKS, &agent->blocks, error) ||
        !parse_either(options->order, "--order", "km", "hops", &by_hops, error) ||
        !parse_either(options->actions, "--actions", "route", "slot", &agent->chooses_slot,
                      error) ||
        !parse_either(options->observation, "--observation", "deeprmsa", "spectrum",
                      &agent->sees_spectrum, error))
        return false;
    if (options->blocks && agent->blocks > 1 && agent->chooses_slot && agent->sees_spectrum)
        return fail(error, ERROR_USAGE,
                    "--blocks needs the actions \"route\" or the observation \"deeprmsa\"");
    agent->order = by_hops ? LP_BY_HOPS : LP_BY_KM;
    agent->action_count = agent->routes * actions_per_route(agent, network) + agent->may_reject;
    agent->observation_size = features_of_request(network);
    if (agent->sees_spectrum)
        agent->observation_size += network->fibre_count * slots_of_a_fibre(network);
    else
        agent->observation_size += agent->routes * features_per_route(agent);
    return (agent->action_count <= AGENT_MAX_NUMBERS &&
            agent->observation_size <= AGENT_MAX_NUMBERS) ||
           fail(error, ERROR_LIMIT, "%zu actions and %zu observed numbers; the limit of each is %d",
                agent->action_count, agent->observation_size, AGENT_MAX_NUMBERS);
}

/* Moves `placement` to the next block of free slots in which the request fits. */
static bool find_next_block(struct lp_host *host, const struct lp_route *route,
                            struct lp_placement *placement)
{
    uint32_t words = host->network->mask_words;
    uint64_t free[LP_MAX_MASK_WORDS];
    for (uint32_t core = placement->core; core < host->network->cores; core++) {
        host->route_slots(host, route, core, free);
        uint32_t slot = 0;
        if (core == placement->core)
            slot = lp_mask_run_end(free, words, placement->first_slot);
        while ((slot = lp_mask_next(free, words, slot)) != LP_NO_SLOT) {
            if (host->fit_at(host, route, core, slot, placement))
                return true;
            slot = lp_mask_run_end(free, words, slot);
        }
    }
    return false;
}

/* Sets `placements` to the first blocks in which the request fits, and returns their number. */
static uint32_t find_blocks(struct lp_host *host, const struct lp_route *route, uint32_t most,
                            struct lp_placement *placements)
{
    if (!host->first_fit(host, route, &placements[0]))
        return 0;
    uint32_t count = 1;
    for (; count < most; count++) {
        placements[count] = placements[count - 1];
        if (!find_next_block(host, route, &placements[count]))
            break;
    }
    return count;
}

struct free_count {
    uint32_t slots, blocks;
};

static void count_free(const uint64_t *free, uint32_t words, struct free_count *count)
{
    uint64_t below = 0; /* whether the slot below this word is free */
    for (uint32_t word = 0; word < words; word++) {
        count->slots += lp_mask_count_word(free[word]);
        count->blocks += lp_mask_count_word(free[word] & ~(free[word] << 1 | below));
        below = free[word] >> 63;
    }
}

/* The features and their scales are those of DeepRMSA (Chen et al., JLT 2019). The cores of a fibre
 * count as one row of slots. `features` is filled with MISSING. */
static void describe_route(const struct agent *agent, struct lp_host *host,
                           const struct lp_request *request, const struct lp_route *route,
                           const struct lp_placement *blocks, uint32_t block_count, float *features)
{
    const struct lp_network *network = host->network;
    float per_half_row = 2 / (float)(network->cores * network->slots);
    struct free_count count = {0};
    for (uint32_t core = 0, block = 0; core < network->cores; core++) {
        uint64_t free[LP_MAX_MASK_WORDS];
        host->route_slots(host, route, core, free);
        count_free(free, network->mask_words, &count);
        for (; block < block_count && blocks[block].core == core; block++) {
            uint32_t start = blocks[block].first_slot;
            uint32_t size = lp_mask_run_end(free, network->mask_words, start) - start;
            float *own = features + (size_t)FEATURES_OF_A_BLOCK * block;
            own[0] = (float)(core * network->slots + start) * per_half_row - 1;
            own[1] = (float)size / 8 - 1;
        }
    }
    float *totals = features + (size_t)FEATURES_OF_A_BLOCK * agent->blocks;
    uint32_t width =
        block_count ? request->width[blocks[0].format] : lp_width_on(network, request, route);
    if (width)
        totals[0] = ((float)(width < LP_MAX_SLOTS ? width : LP_MAX_SLOTS) - 5.5F) * (1 / 3.5F);
    totals[1] = (float)count.slots * per_half_row - 1;
    if (count.blocks)
        totals[2] = (float)count.slots / (float)count.blocks / 4 - 1;
}

static void describe_spectrum(struct lp_host *host, float *features)
{
    const struct lp_network *network = host->network;
    for (uint32_t fibre = 0; fibre < network->fibre_count; fibre++) {
        for (uint32_t core = 0; core < network->cores; core++) {
            uint64_t free[LP_MAX_MASK_WORDS];
            host->free_slots(host, fibre, core, free);
            for (uint32_t slot = 0; slot < network->slots; slot++)
                *features++ = (float)(int)(free[slot / 64] >> slot % 64 & 1);
        }
    }
}

static void mark_first_slots(struct lp_host *host, const struct lp_route *route, bool *mask)
{
    const struct lp_network *network = host->network;
    for (uint32_t core = 0; core < network->cores; core++) {
        uint64_t starts[LP_MAX_MASK_WORDS];
        host->first_slots(host, route, core, starts);
        for (uint32_t slot = 0; slot < network->slots; slot++)
            *mask++ = starts[slot / 64] >> slot % 64 & 1;
    }
}

/* `features` is NULL if the agent sees none of the routes. */
static void observe_route(const struct agent *agent, struct lp_host *host,
                          const struct lp_request *request, const struct lp_route *route,
                          float *features, bool *mask)
{
    struct lp_placement blocks[AGENT_MAX_BLOCKS];
    uint32_t count = find_blocks(host, route, agent->blocks, blocks);
    if (features)
        describe_route(agent, host, request, route, blocks, count, features);
    if (agent->chooses_slot) {
        mark_first_slots(host, route, mask);
        return;
    }
    for (uint32_t block = 0; block < agent->blocks; block++)
        mask[block] = block < count;
}

void agent_observe(const struct agent *agent, struct lp_host *host,
                   const struct lp_request *request, float *observation, bool *mask)
{
    const struct lp_network *network = host->network;
    memset(observation, 0, features_of_request(network) * sizeof *observation);
    observation[0] = (float)request->gbps / 100;
    observation[1 + request->source] = 1;
    observation[1 + network->node_count + request->destination] = 1;

    float *rest = observation + features_of_request(network);
    if (agent->sees_spectrum) {
        describe_spectrum(host, rest);
    } else {
        for (size_t i = 0; i < agent->routes * features_per_route(agent); i++)
            rest[i] = MISSING;
    }
    memset(mask, 0, agent->action_count * sizeof *mask);
    if (agent->may_reject)
        mask[agent->action_count - 1] = true;
    for (uint32_t index = 0; index < agent->routes; index++) {
        const struct lp_route *route =
            host->nth_route(host, request->source, request->destination, agent->order, index);
        if (!route)
            break;
        float *features = agent->sees_spectrum ? NULL : rest + index * features_per_route(agent);
        observe_route(agent, host, request, route, features,
                      mask + index * actions_per_route(agent, network));
    }
}

bool agent_act(const struct agent *agent, struct lp_host *host, const struct lp_request *request,
               size_t action, struct lp_placement *placement)
{
    const struct lp_network *network = host->network;
    uint32_t per_route = (uint32_t)actions_per_route(agent, network);
    uint32_t index = (uint32_t)action / per_route, choice = (uint32_t)action % per_route;
    if (index == agent->routes) /* the action that rejects */
        return false;
    const struct lp_route *route =
        host->nth_route(host, request->source, request->destination, agent->order, index);
    if (agent->chooses_slot)
        return host->fit_at(host, route, choice / network->slots, choice % network->slots,
                            placement);
    bool found = host->first_fit(host, route, placement);
    for (; found && choice; choice--)
        found = find_next_block(host, route, placement);
    return found;
}

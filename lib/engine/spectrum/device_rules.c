#include "device_rules.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"
#include "text.h"

static void set_slot(uint64_t *mask, uint32_t slot, bool value)
{
    uint64_t bit = (uint64_t)1 << slot % 64;
    mask[slot / 64] = value ? mask[slot / 64] | bit : mask[slot / 64] & ~bit;
}

static uint64_t *make_mask(struct device_rules *rules, struct slot_range range)
{
    size_t size = rules->spectrum->words * sizeof(uint64_t);
    uint64_t *mask = memset(arena_alloc(&rules->memory, size), 0, size);
    for (uint32_t slot = range.first; slot < range.end && slot < rules->graph->slots; slot++)
        set_slot(mask, slot, true);
    return mask;
}

static uint64_t formats_named(const struct profile *profile, struct names names)
{
    uint64_t formats = 0;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        for (size_t i = 0; i < names.count; i++)
            formats |= (uint64_t)text_same(profile->formats[format].name, names.items[i]) << format;
    }
    return formats;
}

static void limit_node(struct device_rules *rules, const struct node_limits *limits,
                       const struct profile *profile, struct node_rules *node)
{
    node->passable =
        make_mask(rules, profile_slots_within(profile, limits->low_thz, limits->high_thz));
    for (uint32_t i = 0; i < limits->mode_list_count; i++)
        node->formats &= formats_named(profile, limits->modes[i]);
    if (limits->once_per_frequency) {
        size_t size = rules->graph->slots * sizeof *node->users;
        node->unused = make_mask(rules, (struct slot_range){0, rules->graph->slots});
        node->users = memset(arena_alloc(&rules->memory, size), 0, size);
    }
}

static void limit_lines(struct device_rules *rules, const struct node_limits *limits,
                        const struct network *network, uint32_t node)
{
    const struct graph *graph = rules->graph;
    for (uint32_t i = graph->first_out[node]; i < graph->first_out[node + 1]; i++) {
        uint32_t link = lp_link_of(graph->out[i]);
        uint64_t cores = 0;
        for (uint32_t line = 0; line < limits->line_count; line++) {
            if (network_find_link(network, limits->lines[line].link, NULL) == link)
                cores |= limits->lines[line].cores;
        }
        for (uint32_t fibre = 2 * link; fibre < 2 * link + 2; fibre++) {
            rules->fibres[fibre].cores &= cores;
            rules->fibres[fibre].shares_directions |=
                limits->shares_directions && !network->links[link].one_way;
        }
    }
}

struct device_rules *device_rules_create(const struct device_limits *limits,
                                         const struct network *network,
                                         const struct profile *profile, const struct graph *graph,
                                         const struct spectrum *spectrum)
{
    struct device_rules *rules = xmalloc(sizeof *rules);
    uint32_t grid = profile->grid_slots > 1 ? profile->grid_slots : 1;
    *rules = (struct device_rules){
        graph, spectrum, grid * (uint32_t)ceil(limits->least_width_ghz / SLOT_GHZ / grid - 1e-9),
        .nodes = xcalloc(graph->node_count, sizeof *rules->nodes),
        .fibres = xcalloc(graph->fibre_count, sizeof *rules->fibres)};
    for (uint32_t node = 0; node < graph->node_count; node++)
        rules->nodes[node].formats = UINT64_MAX;
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        rules->fibres[fibre].cores = UINT64_MAX;
    for (const struct node_limits *each = limits->nodes; each < limits->nodes + limits->node_count;
         each++) {
        uint32_t node = network_find_node(network, each->node, NULL);
        if (node == NO_INDEX)
            continue;
        limit_node(rules, each, profile, &rules->nodes[node]);
        limit_lines(rules, each, network, node);
    }
    return rules;
}

void device_rules_destroy(struct device_rules *rules)
{
    if (!rules)
        return;
    arena_free(&rules->memory);
    free(rules->nodes);
    free(rules->fibres);
    free(rules);
}

static void narrow_at(const struct device_rules *rules, uint32_t node, bool ends, uint64_t *mask)
{
    const struct node_rules *own = &rules->nodes[node];
    if (own->passable)
        lp_mask_and(mask, mask, own->passable, rules->spectrum->words);
    if (own->unused && ends)
        lp_mask_and(mask, mask, own->unused, rules->spectrum->words);
}

void device_rules_find_slots(const struct device_rules *rules, const struct lp_route *route,
                             uint32_t core, uint32_t source, uint32_t destination, uint64_t *mask)
{
    uint32_t words = rules->spectrum->words;
    memset(mask, 0xff, words * sizeof *mask);
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        uint32_t fibre = route->fibres[hop];
        const struct lp_fibre *shape = &rules->graph->fibres[fibre];
        if (!(rules->fibres[fibre].cores >> core & 1))
            memset(mask, 0, words * sizeof *mask);
        if (rules->fibres[fibre].shares_directions)
            lp_mask_and(mask, mask, spectrum_mask(rules->spectrum, lp_reverse_of(fibre), core),
                        words);
        narrow_at(rules, shape->from, shape->from == source, mask);
        narrow_at(rules, shape->to, shape->to == destination, mask);
    }
}

bool device_rules_allow(const struct device_rules *rules, const struct channel *channel)
{
    struct channel_ends ends = pools_of(rules->graph, channel);
    struct lp_route route = channel_route(channel);
    uint64_t mask[LP_MAX_MASK_WORDS];
    device_rules_find_slots(rules, &route, channel->core, ends.at[0].node, ends.at[1].node, mask);
    for (uint32_t slot = channel->first_slot; slot < channel_end_slot(channel); slot++) {
        if (!lp_mask_has(mask, rules->spectrum->words, slot))
            return false;
    }
    return true;
}

void device_rules_change(struct device_rules *rules, const struct channel *channel, int sign)
{
    struct channel_ends ends = pools_of(rules->graph, channel);
    for (int end = 0; end < 2 && !channel->foreign; end++) {
        struct node_rules *node = &rules->nodes[ends.at[end].node];
        for (uint32_t slot = channel->first_slot; node->users && slot < channel_end_slot(channel);
             slot++) {
            node->users[slot] += (uint32_t)sign;
            set_slot(node->unused, slot, !node->users[slot]);
        }
    }
}

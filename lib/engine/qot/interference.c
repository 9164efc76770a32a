#include "interference.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "core_layout.h"

enum {
    TABLE_SIZE = 16384, /* products of slots and half slots; larger ones are worked out each time */
    MOST_TABLES = 64,   /* kinds of glass; likewise */
};

#define FIXED_ONE 0x1p36

/* A channel on one core of one fibre. Positions are in half slots, so that its centre is whole. */
struct occupant {
    struct channel *channel;
    uint32_t direction;
    int32_t centre, slots;
    struct gn_colour colour;
};

/* In order of frequency. */
struct occupants {
    struct occupant *items;
    size_t count, capacity;
};

struct interference {
    const struct graph *graph;
    const struct profile *profile;
    const struct line *lines;
    struct occupants *occupants;                                 /* by fibre, then core */
    uint64_t adjacent[NETWORK_MAX_CORES + 1][NETWORK_MAX_CORES]; /* by a fibre's cores, then core */
    struct gn_colour *colours;                                   /* by centre */
    struct edge_table {
        double walk_off, *edges;
    } tables[MOST_TABLES];
    uint64_t trial;
};

uint64_t noise_to_fixed(double share)
{
    /* Noise that is stronger than the signal needs no telling apart, and no sum overflows. */
    return (uint64_t)(int64_t)((share < 2 ? share : 2) * FIXED_ONE);
}

double noise_from_fixed(uint64_t fixed)
{
    return (double)fixed / FIXED_ONE;
}

static double compute_edge(const struct line_term *term, int32_t product)
{
    return gn_edge(&term->span, product * (SLOT_GHZ * 1e9 * SLOT_GHZ * 1e9 / 2));
}

static void attach_table(struct interference *interference, struct line_term *term)
{
    for (size_t i = 0; i < MOST_TABLES && !term->edges; i++) {
        struct edge_table *table = &interference->tables[i];
        if (!table->edges) {
            *table = (struct edge_table){term->span.walk_off, xcalloc(TABLE_SIZE, sizeof(double))};
            for (int32_t product = 0; product < TABLE_SIZE; product++)
                table->edges[product] = compute_edge(term, product);
        }
        if (table->walk_off == term->span.walk_off)
            term->edges = table->edges;
    }
}

struct interference *interference_create(const struct graph *graph, const struct profile *profile,
                                         struct line *lines, struct error *error)
{
    struct interference *interference = xcalloc(1, sizeof *interference);
    interference->graph = graph;
    interference->profile = profile;
    interference->lines = lines;
    interference->occupants = xcalloc(graph->fibre_count * graph->cores, sizeof(struct occupants));
    interference->colours = xcalloc(2 * graph->slots, sizeof *interference->colours);
    for (uint32_t centre = 0; centre < 2 * graph->slots; centre++)
        interference->colours[centre] = gn_colour(profile_center_thz(profile, 0, centre) * 1e12);
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        uint32_t cores = graph->fibres[fibre].cores;
        if (profile->crosstalk &&
            !core_layout(profile, cores, interference->adjacent[cores], error)) {
            interference_destroy(interference);
            return NULL;
        }
        for (uint32_t i = 0; profile->qot == QOT_GN_LIVE && i < lines[fibre].term_count; i++)
            attach_table(interference, &lines[fibre].terms[i]);
    }
    return interference;
}

void interference_destroy(struct interference *interference)
{
    if (!interference)
        return;
    for (size_t i = 0; i < interference->graph->fibre_count * interference->graph->cores; i++)
        free(interference->occupants[i].items);
    for (size_t i = 0; i < MOST_TABLES; i++)
        free(interference->tables[i].edges);
    free(interference->occupants);
    free(interference->colours);
    free(interference);
}

static struct occupants *occupants_of(const struct interference *interference, uint32_t fibre,
                                      uint32_t core)
{
    return &interference->occupants[fibre * interference->graph->cores + core];
}

static struct occupant as_occupant(const struct interference *interference,
                                   const struct channel *channel, uint32_t direction)
{
    int32_t centre = (int32_t)(2 * channel->first_slot + channel->slots + channel->shifted);
    return (struct occupant){(struct channel *)channel, direction, centre, (int32_t)channel->slots,
                             interference->colours[centre]};
}

/* The first occupant that ends above the start of `own`. */
static size_t position(const struct occupants *list, const struct occupant *own)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle].centre + list->items[middle].slots <= own->centre - own->slots)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline double edge(const struct line_term *term, int32_t product)
{
    return term->edges && product < TABLE_SIZE ? term->edges[product] : compute_edge(term, product);
}

static inline uint64_t noise_between(const struct line *line, const struct occupant *victim,
                                     const struct occupant *source)
{
    int32_t distance = abs(victim->centre - source->centre);
    double noise = 0;
    for (const struct line_term *term = line->terms; term < line->terms + line->term_count; term++)
        noise += gn_nonlinearity(&term->span, victim->colour) *
                 gn_cross_overlap(edge(term, victim->slots * (distance - source->slots)),
                                  edge(term, victim->slots * (distance + source->slots)));
    return noise_to_fixed(noise);
}

/* In proportion to the part of the victim's spectrum that the source shares. */
static uint64_t crosstalk_between(const struct line *line, const struct occupant *victim,
                                  const struct occupant *source)
{
    int32_t shared = victim->slots + source->slots - abs(victim->centre - source->centre);
    int32_t narrower = 2 * (victim->slots < source->slots ? victim->slots : source->slots);
    return noise_to_fixed(line->crosstalk * (shared < narrower ? shared : narrower) /
                          (2 * victim->slots));
}

/* What is done to the other channel of each pair. */
enum effect {
    EFFECT_NONE,
    EFFECT_TRY,
    EFFECT_ADD,
    EFFECT_REMOVE,
};

/* A pass over the pairs that one channel is in. */
struct pass {
    const struct interference *interference;
    enum effect effect;
    struct occupant own;
    struct accumulated_noise accumulated; /* of `own` */
    struct qot_violation violation;
};

static inline bool check_limit(struct pass *pass, const struct channel *channel,
                               struct accumulated_noise accumulated)
{
    if (accumulated.noise <= channel->limit.noise &&
        accumulated.crosstalk <= channel->limit.crosstalk)
        return true;
    pass->violation =
        (struct qot_violation){channel, accumulated.crosstalk > channel->limit.crosstalk,
                               accumulated, pass->violation.steps};
    return false;
}

/* Returns false if this would push `other` past its limit. */
static inline bool affect(struct pass *pass, const struct occupant *other,
                          struct accumulated_noise change)
{
    struct channel *channel = other->channel;
    struct accumulated_noise *now = &channel->accumulated[other->direction];
    if (pass->effect == EFFECT_ADD)
        *now = (struct accumulated_noise){now->noise + change.noise,
                                          now->crosstalk + change.crosstalk};
    if (pass->effect == EFFECT_REMOVE)
        *now = (struct accumulated_noise){now->noise - change.noise,
                                          now->crosstalk - change.crosstalk};
    if (pass->effect != EFFECT_TRY)
        return true;
    if (channel->added_by != pass->interference->trial) {
        channel->added_by = pass->interference->trial;
        channel->added[0] = channel->accumulated[0];
        channel->added[1] = channel->accumulated[1];
    }
    struct accumulated_noise *then = &channel->added[other->direction];
    *then =
        (struct accumulated_noise){then->noise + change.noise, then->crosstalk + change.crosstalk};
    return check_limit(pass, channel, *then);
}

static bool pass_core(struct pass *pass, uint32_t fibre)
{
    const struct line *line = &pass->interference->lines[fibre];
    const struct occupants *list = occupants_of(pass->interference, fibre, pass->own.channel->core);
    pass->violation.steps += list->count;
    for (size_t i = 0; i < list->count; i++) {
        const struct occupant *other = &list->items[i];
        if (other->centre == pass->own.centre) /* the channel itself */
            continue;
        pass->accumulated.noise += noise_between(line, &pass->own, other);
        if (!affect(pass, other,
                    (struct accumulated_noise){.noise = noise_between(line, other, &pass->own)}))
            return false;
    }
    return true;
}

static bool pass_adjacent_cores(struct pass *pass, uint32_t fibre)
{
    const struct interference *interference = pass->interference;
    const struct line *line = &interference->lines[fibre];
    const struct occupant *own = &pass->own;
    uint64_t cores =
        interference->adjacent[interference->graph->fibres[fibre].cores][own->channel->core];
    for (; cores; cores &= cores - 1) {
        const struct occupants *list =
            occupants_of(interference, fibre, (uint32_t)__builtin_ctzll(cores));
        pass->violation.steps++;
        for (size_t i = position(list, own); i < list->count; i++) {
            const struct occupant *other = &list->items[i];
            if (other->centre - other->slots >= own->centre + own->slots)
                break;
            pass->accumulated.crosstalk += crosstalk_between(line, own, other);
            if (!affect(
                    pass, other,
                    (struct accumulated_noise){.crosstalk = crosstalk_between(line, other, own)}))
                return false;
        }
    }
    return true;
}

static bool pass_fibre(struct pass *pass, uint32_t fibre)
{
    const struct profile *profile = pass->interference->profile;
    return (!profile->crosstalk || pass_adjacent_cores(pass, fibre)) &&
           (profile->qot != QOT_GN_LIVE || pass_core(pass, fibre));
}

struct qot_violation interference_try(struct interference *interference, struct channel *candidate)
{
    struct pass pass = {interference, .effect = EFFECT_TRY};
    interference->trial++;
    for (uint32_t back = 0; back <= candidate->bidirectional; back++) {
        pass.own = as_occupant(interference, candidate, back);
        pass.accumulated = candidate->accumulated[back];
        for (uint32_t hop = 0; hop < candidate->hops; hop++) {
            if (!pass_fibre(&pass, candidate->fibres[hop] ^ back) ||
                !check_limit(&pass, candidate, pass.accumulated))
                return pass.violation;
        }
        candidate->accumulated[back] = pass.accumulated;
    }
    return pass.violation;
}

struct accumulated_noise interference_on_fibre(const struct interference *interference,
                                               const struct channel *channel, uint32_t fibre)
{
    struct pass pass = {interference, EFFECT_NONE, .own = as_occupant(interference, channel, 0)};
    pass_fibre(&pass, fibre);
    return pass.accumulated;
}

void interference_light(struct interference *interference, struct channel *channel)
{
    channel->added_by = 0;
    for (uint32_t back = 0; back <= channel->bidirectional; back++) {
        struct pass pass = {interference, EFFECT_ADD, as_occupant(interference, channel, back),
                            .accumulated = channel->accumulated[back]};
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            uint32_t fibre = channel->fibres[hop] ^ back;
            pass_fibre(&pass, fibre);
            struct occupants *list = occupants_of(interference, fibre, channel->core);
            size_t at = position(list, &pass.own);
            RESERVE(list->items, list->capacity, list->count + 1);
            memmove(&list->items[at + 1], &list->items[at], (list->count++ - at) * sizeof pass.own);
            list->items[at] = pass.own;
        }
        channel->accumulated[back] = pass.accumulated;
    }
}

void interference_put_out(struct interference *interference, const struct channel *channel)
{
    for (uint32_t back = 0; back <= channel->bidirectional; back++) {
        struct pass pass = {interference, EFFECT_REMOVE,
                            .own = as_occupant(interference, channel, back)};
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            uint32_t fibre = channel->fibres[hop] ^ back;
            struct occupants *list = occupants_of(interference, fibre, channel->core);
            size_t at = position(list, &pass.own);
            memmove(&list->items[at], &list->items[at + 1], (--list->count - at) * sizeof pass.own);
            pass_fibre(&pass, fibre);
        }
    }
}

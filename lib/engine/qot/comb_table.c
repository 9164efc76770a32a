#include "comb_table.h"

#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "decibel.h"
#include "light.h"
#include "transceiver.h"

enum {
    MEMORY_BYTES = 16 << 20,
    STEPS_FOR_CHANNEL = 4, /* through one element */
};

struct comb_table {
    const struct network *network;
    struct plant *plant;
    struct comb combs[PROFILE_MAX_FORMATS];       /* by format */
    struct hop_effect *hops[PROFILE_MAX_FORMATS]; /* by format, then fibre */
    uint32_t owner[PROFILE_MAX_FORMATS];          /* by format: the first that has its comb */
    uint32_t format_count;

    struct map sent; /* receptions by comb, direction and route */
    struct arena memory;
    uint32_t *key; /* has room for any route */
};

struct comb comb_of_format(const struct profile *profile, uint32_t format)
{
    const struct mode *mode = &profile->formats[format].mode;
    double spacing = profile->grid_slots > 1 ? profile->grid_slots * SLOT_GHZ : mode->spacing_ghz;
    const double *tuning = profile->tuning_thz;
    return transceiver_comb(mode, spacing, tuning[0] > 0 ? tuning[0] : profile->start_thz,
                            tuning[1] > 0 ? tuning[1]
                                          : profile_center_thz(profile, profile->slots, 0));
}

/* `lit` has the channels that count. `target_dbm` is minus infinity if there is none to reach. */
static struct roadm_effect find_roadm_effect(const struct light *lit,
                                             const struct crossing *crossing, double target_dbm)
{
    struct light light = {lit->comb, xcalloc(lit->count, sizeof *light.carriers),
                          .count = lit->count};
    for (size_t i = 0; i < light.count; i++)
        light.carriers[i] = (struct carrier){lit->carriers[i].frequency, .signal = 1};
    light_cross(&light, crossing, NULL);
    double through = 1;
    for (size_t i = 0; i < light.count; i++)
        through = fmin(through, light.carriers[i].signal);
    struct roadm_effect effect = {light_noise(&light), light.pmd_squared, light.pdl_squared,
                                  target_dbm - to_db(through)};
    light_free(&light);
    return effect;
}

static void note_arrival(const struct light *light, struct hop_effect *hop)
{
    double least_power = HUGE_VAL;
    for (const struct carrier *each = light->carriers; each < light->carriers + light->count;
         each++) {
        hop->ase = fmax(hop->ase, each->ase / each->signal);
        least_power = fmin(least_power, carrier_power(each));
    }
    hop->noise = fmin(light_noise(light), HOPELESS_NOISE);
    hop->ase = fmin(hop->ase, hop->noise);
    hop->distortion = light_distortion(light);
    hop->least_output_dbm = to_db(least_power) + 30;
    hop->channels = (uint32_t)light->count;
    hop->lowest_channel = light->count ? light->carriers[0].frequency : 0;
}

static struct hop_effect find_hop_effect(const struct plant *plant, const struct comb *comb,
                                         uint32_t fibre, const struct lp_fibre *shape)
{
    const struct chain *chain = &plant->chains[fibre];
    const struct roadm *start = &plant->roadms[shape->from], *end = &plant->roadms[shape->to];
    double target_dbm =
        power_target_dbm(chain->target, comb->baud, comb->spacing) + comb->offset_db;
    double low = 0, high = HUGE_VAL;
    chain_narrow_band(chain, &low, &high);
    struct light light;
    light_begin(&light, comb, low, high,
                start->is_terminal ? plant->equipment->tx_power_dbm : target_dbm);
    struct hop_effect hop = {
        .add = find_roadm_effect(&light, plant_crossing(start, NULL, chain), target_dbm),
        .express = find_roadm_effect(&light, &start->usual[CROSSING_EXPRESS], target_dbm),
        .drop = find_roadm_effect(&light, plant_crossing(end, chain, NULL), -HUGE_VAL),
        .express_varies = start->own_count,
    };
    for (size_t i = 0; i < chain->count; i++) {
        light_pass(&light, &chain->elements[i]);
        hop.spans += chain->elements[i].kind == ELEMENT_FIBRE;
    }
    note_arrival(&light, &hop);
    light_free(&light);
    return hop;
}

static bool same_comb(const struct comb *a, const struct comb *b)
{
    return a->baud == b->baud && a->spacing == b->spacing && a->offset_db == b->offset_db;
}

static void fill(struct comb_table *table, const struct graph *graph, uint32_t format)
{
    uint32_t owner = 0;
    while (!same_comb(&table->combs[owner], &table->combs[format]))
        owner++;
    table->owner[format] = owner;
    if (owner != format) {
        table->hops[format] = table->hops[owner];
        return;
    }
    struct hop_effect *hops = table->hops[format] = xcalloc(graph->fibre_count, sizeof *hops);
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        hops[fibre].ase = hops[fibre].noise = HOPELESS_NOISE;
        if (graph->present[fibre])
            hops[fibre] =
                find_hop_effect(table->plant, &table->combs[format], fibre, &graph->fibres[fibre]);
    }
}

bool comb_table_check_profile(const struct profile *profile, struct error *error)
{
    if (!profile->has_modes)
        return fail(error, ERROR_INVALID,
                    "the QoT model equipment needs modes, and the profile %s has none",
                    profile->name);
    for (uint32_t format = 0; format < profile->format_count; format++) {
        struct comb comb = comb_of_format(profile, format);
        if (comb.f_max < comb.f_min + comb.spacing || comb_size(&comb) > COMB_MAX_CHANNELS)
            return fail(error, ERROR_LIMIT,
                        "%.15g to %.15g THz must hold 1 to %d channels of mode \"%s\"",
                        comb.f_min / 1e12, comb.f_max / 1e12, COMB_MAX_CHANNELS,
                        profile->formats[format].name);
    }
    return true;
}

struct comb_table *comb_table_create(const struct network *network, const struct graph *graph,
                                     const struct profile *profile, struct error *error)
{
    struct plant *plant =
        comb_table_check_profile(profile, error)
            ? plant_create(network, profile->params.values[SPAN_LOSS_DB_KM], error)
            : NULL;
    if (!plant)
        return NULL;
    struct comb_table *table = xcalloc(1, sizeof *table);
    table->network = network;
    table->plant = plant;
    table->key = xcalloc(graph->node_count + 1, sizeof *table->key);
    table->format_count = profile->format_count;
    for (uint32_t format = 0; format < profile->format_count; format++) {
        table->combs[format] = comb_of_format(profile, format);
        fill(table, graph, format);
    }
    return table;
}

void comb_table_destroy(struct comb_table *table)
{
    if (!table)
        return;
    for (uint32_t format = 0; format < table->format_count; format++) {
        if (table->owner[format] == format)
            free(table->hops[format]);
    }
    plant_destroy(table->plant);
    map_clear(&table->sent);
    arena_free(&table->memory);
    free(table->key);
    free(table);
}

const struct plant *comb_table_plant(const struct comb_table *table)
{
    return table->plant;
}

const struct hop_effect *comb_table_hop(const struct comb_table *table, uint32_t format,
                                        uint32_t fibre)
{
    return &table->hops[format][fibre];
}

static struct reception send_comb(struct comb_table *table, uint32_t format,
                                  const struct lp_route *route, bool back)
{
    size_t size = (route->hops + 1) * sizeof *table->key;
    table->key[0] = 2 * table->owner[format] + back;
    memcpy(table->key + 1, route->fibres, size - sizeof *table->key);
    const union map_value *known = map_find(&table->sent, table->key, size);
    if (known)
        return *(const struct reception *)known->pointer;

    struct light light;
    light_send(&light, &table->combs[format],
               &(struct journey){table->plant, table->network, *route, .back = back});
    struct reception reception = {light_noise(&light), light_distortion(&light)};
    light_free(&light);
    if (table->memory.bytes > MEMORY_BYTES) {
        map_clear(&table->sent);
        arena_reset(&table->memory);
    }
    map_add(&table->sent, arena_copy(&table->memory, table->key, size), size)->pointer =
        arena_copy(&table->memory, &reception, sizeof reception);
    return reception;
}

/* It is the same whether or not the result is remembered, so that decisions do not depend on that.
 */
static uint64_t steps_to_send(const struct comb_table *table, uint32_t format,
                              const struct lp_route *route, bool back)
{
    uint64_t steps = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        uint32_t fibre = route->fibres[hop] ^ back;
        steps += table->plant->chains[fibre].count * table->hops[format][fibre].channels;
    }
    return STEPS_FOR_CHANNEL * steps;
}

static void cross(struct reception *reception, const struct roadm_effect *effect)
{
    reception->noise += effect->noise;
    reception->distortion.pmd_squared += effect->pmd_squared;
    reception->distortion.pdl_squared += effect->pdl_squared;
}

struct reception comb_table_receive(struct comb_table *table, uint32_t format,
                                    const struct lp_route *route, bool back, uint64_t *steps)
{
    struct reception reception = {0};
    const struct hop_effect *before = NULL;
    double line_noise = 0, input_dbm = table->plant->equipment->tx_power_dbm;
    bool regular = true;
    for (uint32_t step = 0; step < route->hops; step++) {
        const struct hop_effect *hop = &table->hops[format][route_fibre_at(route, step, back)];
        const struct roadm_effect *entry = before ? &hop->express : &hop->add;
        regular &= input_dbm >= entry->least_input_dbm;
        if (before)
            regular &= !hop->express_varies && hop->channels == before->channels &&
                       hop->lowest_channel == before->lowest_channel;
        cross(&reception, entry);
        line_noise = hop_add_noise(hop, line_noise);
        distortion_add(&reception.distortion, &hop->distortion);
        input_dbm = hop->least_output_dbm;
        before = hop;
    }
    if (!regular) {
        *steps += steps_to_send(table, format, route, back);
        return send_comb(table, format, route, back);
    }
    if (before)
        cross(&reception, &before->drop);
    reception.noise += line_noise;
    return reception;
}

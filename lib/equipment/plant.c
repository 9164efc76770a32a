#include "plant.h"

#include <stdlib.h>

#include "alloc.h"
#include "design.h"
#include "text.h"

static const json_t *parse(struct plant *plant, const char *text, json_type type,
                           struct error *error)
{
    json_t *json = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL);
    json_array_append_new(plant->documents, json);
    if (json && json_typeof(json) == type)
        return json;
    error_set(error, ERROR_INVALID, "what it has from GNPy is no JSON %s",
              type == JSON_ARRAY ? "list" : "object");
    return NULL;
}

static bool read_roadm(struct plant *plant, const json_t *element, struct roadm *roadm,
                       struct error *error)
{
    struct equipment *equipment = plant->equipment;
    if (text_same(key_text_or(element, "type", ""), "Transceiver")) {
        roadm_make_terminal(roadm);
        return true;
    }
    const char *name = "default";
    const json_t *params = NULL, *types = equipment_section(equipment, "Roadm");
    if (!key_read_text(element, "type_variety", &name, error) ||
        !key_read_object(element, "params", &params, error))
        return false;
    const json_t *type = key_find_type(types, name);
    if (!type && !element)
        type = json_array_get(types, 0);
    if (!type)
        return fail(error, ERROR_INVALID,
                    "\"type_variety\" is \"%.100s\", which is no Roadm of the equipment file",
                    name);
    return roadm_read(type, params, &equipment->arena, roadm, error) &&
           equipment_check_amplifiers(equipment, "booster_variety_list", roadm->boosters, error) &&
           equipment_check_amplifiers(equipment, "preamp_variety_list", roadm->preamps, error);
}

static bool make_roadm(struct plant *plant, const struct node *node, struct roadm *roadm,
                       struct error *error)
{
    const json_t *element = node->roadm ? parse(plant, node->roadm, JSON_OBJECT, error) : NULL;
    if (node->roadm && !element)
        return fail_in(error, "node \"%s\"", node->name);
    const char *uid = key_text_or(element, "uid", NULL);
    if (!uid)
        uid = arena_printf(&plant->equipment->arena, "roadm %s", node->name);
    if (!read_roadm(plant, element, roadm, error))
        return fail_in(error, "element \"%.300s\"", uid);
    roadm->uid = uid;
    return true;
}

static bool make_chain(struct plant *plant, const struct network *network, uint32_t index,
                       double loss_db_km, struct error *error)
{
    const struct link *link = &network->links[lp_link_of(index)];
    const struct fibre *fibre = network_fibre(network, index);
    struct equipment *equipment = plant->equipment;
    struct chain *chain = &plant->chains[index];
    bool laid;
    if (fibre->elements) {
        const json_t *elements = parse(plant, fibre->elements, JSON_ARRAY, error);
        laid = elements && chain_read(elements, equipment, chain, error);
    } else {
        const char *name =
            arena_printf(&equipment->arena, "fibre (%s - %s)", network_fibre_start(network, index),
                         network_fibre_end(network, index));
        laid = chain_lay_fibre(fibre, name, loss_db_km, equipment, chain, error);
    }
    const struct roadm *ends[] = {&plant->roadms[link->ends[index % 2]],
                                  &plant->roadms[link->ends[1 - index % 2]]};
    return (laid && design_chain(chain, ends, equipment, error)) ||
           fail_in(error, "link \"%s\"", link->name);
}

static bool build(struct plant *plant, const struct network *network, double loss_db_km,
                  struct error *error)
{
    if (!network->equipment)
        return fail(error, ERROR_INVALID, "the QoT model equipment needs --equipment FILE");
    plant->equipment = equipment_parse(network->equipment, error);
    if (!plant->equipment)
        return fail_in(error, "the equipment file");
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (network_has_node(network, node) &&
            !make_roadm(plant, &network->nodes[node], &plant->roadms[node], error))
            return false;
    }
    for (uint32_t fibre = 0; fibre < plant->chain_count; fibre++) {
        if (network_has_fibre(network, fibre) &&
            !make_chain(plant, network, fibre, loss_db_km, error))
            return false;
    }
    return true;
}

struct plant *plant_create(const struct network *network, double loss_db_km, struct error *error)
{
    struct plant *plant = xmalloc(sizeof *plant);
    *plant = (struct plant){
        .roadms = xcalloc(network->node_count, sizeof *plant->roadms),
        .chains = xcalloc(2 * (size_t)network->link_count, sizeof *plant->chains),
        .chain_count = 2 * network->link_count,
        .documents = must(json_array()),
    };
    if (build(plant, network, loss_db_km, error))
        return plant;
    plant_destroy(plant);
    return NULL;
}

void plant_destroy(struct plant *plant)
{
    if (!plant)
        return;
    for (uint32_t fibre = 0; fibre < plant->chain_count; fibre++)
        free(plant->chains[fibre].elements);
    json_decref(plant->documents);
    equipment_destroy(plant->equipment);
    free(plant->chains);
    free(plant->roadms);
    free(plant);
}

const struct crossing *plant_crossing(const struct roadm *roadm, const struct chain *in,
                                      const struct chain *out)
{
    const char *from = NULL, *to = NULL;
    if (in)
        from = in->count ? in->elements[in->count - 1].uid : "";
    if (out)
        to = out->count ? out->elements[0].uid : "";
    return roadm_crossing(roadm, from, to);
}

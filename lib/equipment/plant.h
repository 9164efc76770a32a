/* A network's equipment, designed: a ROADM for each node, and a chain of elements for each fibre.
 */
#pragma once

#include "chain.h"

struct plant {
    struct equipment *equipment;
    struct roadm *roadms; /* by node */
    struct chain *chains; /* by fibre; empty for one that does not exist */
    uint32_t chain_count;
    json_t *documents; /* that the two borrow from */
};

/* What is not from GNPy gets the default ROADM, and fibre that loses `loss_db_km` unless it says
 * otherwise. Errors name the element and the key. */
struct plant *plant_create(const struct network *network, double loss_db_km, struct error *error);
void plant_destroy(struct plant *plant);

/* The way through a ROADM from the chain `in` to the chain `out`. NULL stands for a transceiver. */
const struct crossing *plant_crossing(const struct roadm *roadm, const struct chain *in,
                                      const struct chain *out);

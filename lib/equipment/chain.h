/* The elements of one direction of a link, from one ROADM to the next. */
#pragma once

#include "equipment.h"
#include "glass.h"
#include "network.h"
#include "roadm.h"

enum {
    CHAIN_MAX_ELEMENTS = 10000
};

enum element_kind {
    ELEMENT_FIBRE,
    ELEMENT_FUSED,
    ELEMENT_AMPLIFIER,
};

/* What is left open is NaN until the design sets it. */
struct amplifier {
    struct amplifier_type type; /* without a name while it is open */
    double gain, power_offset, out_voa, tilt;
    const json_t *candidates; /* the types that the design may choose, or NULL */
    bool chosen;              /* by the design */
};

struct element {
    enum element_kind kind;
    const char *uid;
    const char *type; /* its type_variety, or "" */
    union {
        struct glass glass;
        double loss_db;
        struct amplifier amplifier;
    };
};

struct chain {
    struct element *elements;
    size_t count, capacity;
    struct power_target target; /* of the ROADM that it leaves */
};

/* Appends an element. Fails if there are as many as there may be. */
bool chain_add(struct chain *chain, const struct element *element, struct error *error);

/* An amplifier of which nothing is settled. */
struct element chain_open_amplifier(const char *uid);

/* Appends the elements in the list `json`, and borrows from it. */
bool chain_read(const json_t *json, struct equipment *equipment, struct chain *chain,
                struct error *error);

/* Appends bare fibre for one that is not from GNPy, and calls it `name`. The loss of a section that
 * gives none is `loss_db_km`. */
bool chain_lay_fibre(const struct fibre *fibre, const char *name, double loss_db_km,
                     struct equipment *equipment, struct chain *chain, struct error *error);

/* Narrows a range of frequencies to what each amplifier that has a type passes. */
void chain_narrow_band(const struct chain *chain, double *low, double *high);

/* A ROADM: the power to which it sets each channel, and what it does to one that crosses it. */
#pragma once

#include "keys.h"

enum target_kind {
    TARGET_PER_CHANNEL,    /* in dBm */
    TARGET_PER_BAUD,       /* in mW for each GBd */
    TARGET_PER_SLOT_WIDTH, /* in mW for each GHz of spacing */
    TARGET_KINDS,
};

struct power_target {
    enum target_kind kind;
    double value;
};

/* For a signal of this symbol rate and spacing, in Hz. */
double power_target_dbm(struct power_target target, double baud, double spacing);

enum crossing_kind {
    CROSSING_ADD,
    CROSSING_EXPRESS,
    CROSSING_DROP,
    CROSSING_KINDS,
};

/* What one way through a ROADM does between two frequencies. */
struct crossing_range {
    double low, high;
    double loss_db, osnr_db; /* the OSNR is infinite if there is no noise */
    double pmd_s, pdl_db;
};

struct crossing {
    enum crossing_kind kind;
    double id;
    const struct crossing_range *ranges;
    size_t range_count;
};

/* The first range that holds `frequency`, or NULL: then the ROADM does not pass it. */
const struct crossing_range *crossing_at(const struct crossing *crossing, double frequency);

/* A crossing that one pair of neighbouring elements has for itself. */
struct degree_crossing {
    const char *from, *to; /* uids */
    const struct crossing *crossing;
};

/* It borrows from the JSON that it was read from. */
struct roadm {
    const char *uid, *type;
    bool is_terminal; /* it is only a transceiver, at the end of a line that has no ROADM */
    struct power_target target;
    const json_t *params;             /* of its element, or NULL */
    const json_t *boosters, *preamps; /* the types that auto-design may choose, or NULL for any */
    struct crossing usual[CROSSING_KINDS];
    const struct degree_crossing *own;
    size_t own_count;
};

/* Reads an entry of "Roadm", with the `params` of one element, or NULL, in place of its own. */
bool roadm_read(const json_t *type, const json_t *params, struct arena *arena, struct roadm *roadm,
                struct error *error);

/* Sets up a node that has no ROADM. */
void roadm_make_terminal(struct roadm *roadm);

/* Sets `target` to that for the degree whose first element is `uid`. */
bool roadm_target_towards(const struct roadm *roadm, const char *uid, struct power_target *target,
                          struct error *error);

/* The crossing from the element `from` to the element `to`. NULL stands for a transceiver. */
const struct crossing *roadm_crossing(const struct roadm *roadm, const char *from, const char *to);

/* The keys of `params` that hold targets for single degrees, by kind. */
extern const char *const roadm_degree_keys[TARGET_KINDS];

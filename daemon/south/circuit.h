/* A circuit: what the devices must have for one path of a lightpath. */
#pragma once

#include "device.h"
#include "lightpath.h"
#include "text.h"

/* One carrier's way through one ROADM. */
struct passage {
    struct device_settings *roadm;
    struct port *in, *out; /* line ports; NULL where the carrier is added, or dropped */
    uint32_t low_mhz, high_mhz;
    bool both_ways, at_regenerator;
    char format[NAME_MAX_BYTES + 1];

    struct port *add_drop; /* at an end, once it has been chosen */
};

struct circuit {
    uint64_t owner;
    struct passage *passages;
    size_t passage_count;
    char *gap; /* what the inventory lacks for it, or NULL */

    bool has_ports; /* all are chosen, and so it has its items */
    struct items items;

    /* For the reconciler. */
    enum circuit_state {
        CIRCUIT_UNKNOWN, /* its devices have not all been read */
        CIRCUIT_PENDING,
        CIRCUIT_INSTALLED,
        CIRCUIT_FAILED,
    } state;
    char *failure;
    bool begun;     /* items have been sent since it was last whole */
    bool withdrawn; /* its items are to go, so that it is not half lit */
    const struct device *refuser;
    double retry_at, back_off_s;
};

#define FOR_EACH_PASSAGE(each, circuit)                                                            \
    for (struct passage * (each) = (circuit)->passages;                                            \
         (each) < (circuit)->passages + (circuit)->passage_count; (each)++)

/* What the indexes in a path stand for. */
struct circuit_legend {
    const struct inventory *inventory;
    const struct network *network;
    const struct profile *profile;
};

/* Returns NULL if there is no path. */
struct circuit *circuit_create(const struct circuit_legend *legend, uint64_t owner,
                               struct path path);

/* Gives its ports back. Accepts NULL. */
void circuit_destroy(struct circuit *circuit);

/* Whether they ask the same of the devices. Either may be NULL. */
bool circuit_same(const struct circuit *a, const struct circuit *b);

/* Whether it has anything to do with the devices at a node. */
bool circuit_passes(const struct circuit *circuit, const struct device_settings *roadm);

/* For when all its add/drop ports are chosen. It may find a gap. */
void circuit_make_items(struct circuit *circuit);

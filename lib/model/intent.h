/* What a client asks of a lightpath, in its own names. It stays with the lightpath for life.
 * proto/lightpath.proto says what each field means. */
#pragma once

#include "demand.h"
#include "fields.h"

enum {
    INTENT_MAX_NOTE_BYTES = 4096,
    CONSTRAINTS_MAX_VIA = 16,
    CONSTRAINTS_MAX_AVOIDED = 1000,
    REQUEST_MAX_MOVES = 32, /* of other lightpaths, to make room for it */
};

#define INTENT_LAST_EXPIRY_MS 253402300799999 /* the end of the year 9999 */

/* Picks a lightpath by its name if it has one, and otherwise by its id. */
struct selector {
    uint64_t id;
    const char *name;
};

struct constraints {
    struct names avoid_nodes, avoid_links, avoid_risk_groups, via;
    double max_km;
    uint32_t max_hops;
    double max_latency_ms;
    const char *modulation;
    struct optional core;
    double low_thz, high_thz;
    uint32_t slots;
    const struct selector *disjoint_from; /* by id, once the lightpath exists */
    double min_margin_db;
    const char *mode;
};

/* A given route, and as much of the rest as was given. A lightpath has both lists. */
struct placement {
    struct names route, links;
    struct optional core, first_slot;
    const char *modulation;
};

/* Each pointer may be NULL. */
struct intent {
    const char *name;
    struct demand demand;
    const char *algorithm;  /* what placed it; a request leaves it out for the default */
    bool default_algorithm; /* the request left it out */
    bool protect, no_restore, regenerate, pinned;
    int32_t priority;
    const struct constraints *constraints;
    const struct placement *placement;
    const char *note;
    uint64_t expires_ms;          /* since 1970, UTC; 0 for never */
    const char *origin, *creator; /* the interface that it was made through, and the user */
    const char *tapi;             /* what TAPI keeps with it */
};

extern const struct field_table constraints_table, placement_table, intent_table;

/* Checks the numbers, and the lengths of the lists. */
bool constraints_check_limits(const struct constraints *constraints, struct error *error);

/* Whether it has any text, constraints or placement. Those of a simulation have none. */
bool intent_has_pointers(const struct intent *intent);

/* The id of the lightpath that it must keep apart from, or 0. */
static inline uint64_t intent_disjoint_from(const struct intent *intent)
{
    if (!intent->constraints || !intent->constraints->disjoint_from)
        return 0;
    return intent->constraints->disjoint_from->id;
}

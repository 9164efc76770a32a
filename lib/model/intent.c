#include "intent.h"

#define TABLE(type, fields)                                                                        \
    {                                                                                              \
        sizeof(struct type), fields, COUNT_OF(fields)                                              \
    }

/* The start of an entry for a member that is called like its field. */
#define MEMBER(type, member, kind) #member, kind, .offset = offsetof(struct type, member)

static const struct field selector_fields[] = {
    {MEMBER(selector, id, FIELD_ID)},
    {MEMBER(selector, name, FIELD_TEXT)},
};
static const struct field_table selector_table = TABLE(selector, selector_fields);

static const struct field constraints_fields[] = {
    {MEMBER(constraints, avoid_nodes, FIELD_NAMES)},
    {MEMBER(constraints, avoid_links, FIELD_NAMES)},
    {MEMBER(constraints, avoid_risk_groups, FIELD_NAMES)},
    {MEMBER(constraints, via, FIELD_NAMES)},
    {MEMBER(constraints, max_km, FIELD_REAL)},
    {MEMBER(constraints, max_hops, FIELD_COUNT)},
    {MEMBER(constraints, max_latency_ms, FIELD_REAL)},
    {MEMBER(constraints, modulation, FIELD_TEXT)},
    {MEMBER(constraints, core, FIELD_OPTIONAL)},
    {MEMBER(constraints, low_thz, FIELD_REAL)},
    {MEMBER(constraints, high_thz, FIELD_REAL)},
    {MEMBER(constraints, slots, FIELD_COUNT)},
    {MEMBER(constraints, disjoint_from, FIELD_PART), .part = &selector_table},
    {MEMBER(constraints, min_margin_db, FIELD_REAL)},
    {MEMBER(constraints, mode, FIELD_TEXT)},
};
const struct field_table constraints_table = TABLE(constraints, constraints_fields);

static const struct field placement_fields[] = {
    {MEMBER(placement, route, FIELD_NAMES)},     {MEMBER(placement, links, FIELD_NAMES)},
    {MEMBER(placement, core, FIELD_OPTIONAL)},   {MEMBER(placement, first_slot, FIELD_OPTIONAL)},
    {MEMBER(placement, modulation, FIELD_TEXT)},
};
const struct field_table placement_table = TABLE(placement, placement_fields);

#define OF_DEMAND(member, kind) #member, kind, .offset = offsetof(struct intent, demand.member)

/* A repeated request must agree in each field that has an `other`. */
static const struct field intent_fields[] = {
    {MEMBER(intent, name, FIELD_TEXT)},
    {OF_DEMAND(source, FIELD_COUNT), "other ends"},
    {OF_DEMAND(destination, FIELD_COUNT), "other ends"},
    {OF_DEMAND(gbps, FIELD_REAL), "another rate"},
    {OF_DEMAND(bidirectional, FIELD_FLAG), "other directions"},
    {MEMBER(intent, algorithm, FIELD_TEXT)},
    {MEMBER(intent, default_algorithm, FIELD_FLAG)},
    {MEMBER(intent, constraints, FIELD_PART), "other constraints", &constraints_table},
    {MEMBER(intent, protect, FIELD_FLAG), "another protection"},
    {MEMBER(intent, no_restore, FIELD_FLAG), "another restoration"},
    {MEMBER(intent, priority, FIELD_SIGNED), "another priority"},
    {MEMBER(intent, note, FIELD_TEXT), "another note"},
    {MEMBER(intent, placement, FIELD_PART), .part = &placement_table},
    {MEMBER(intent, expires_ms, FIELD_ID), "another expiry"},
    {MEMBER(intent, regenerate, FIELD_FLAG), "another regeneration"},
    {MEMBER(intent, pinned, FIELD_FLAG), "another pinning"},
    {MEMBER(intent, origin, FIELD_TEXT)},
    {MEMBER(intent, creator, FIELD_TEXT)},
    {MEMBER(intent, tapi, FIELD_TEXT)},
};
const struct field_table intent_table = TABLE(intent, intent_fields);

bool intent_has_pointers(const struct intent *intent)
{
    uintptr_t any = 0;
#pragma GCC unroll 32 /* so that the table is gone from the code */
    for (size_t i = 0; i < COUNT_OF(intent_fields); i++) {
        const struct field *field = &intent_fields[i];
        if (field->type == FIELD_TEXT || field->type == FIELD_NAMES || field->type == FIELD_PART)
            any |= (uintptr_t) * (void **)field_of(intent, field);
    }
    return any != 0;
}

bool constraints_check_limits(const struct constraints *constraints, struct error *error)
{
    const double numbers[] = {constraints->max_km, constraints->max_latency_ms,
                              constraints->low_thz, constraints->high_thz,
                              constraints->min_margin_db};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (!(numbers[i] >= 0 && numbers[i] <= 1e9))
            return fail(error, ERROR_INVALID,
                        "the numbers in constraints must be from 0 to 1e9, not %g", numbers[i]);
    }
    size_t avoided = constraints->avoid_links.count + constraints->avoid_nodes.count +
                     constraints->avoid_risk_groups.count;
    if (avoided > CONSTRAINTS_MAX_AVOIDED)
        return fail(error, ERROR_LIMIT, "more than the limit of %d things to avoid",
                    CONSTRAINTS_MAX_AVOIDED);
    if (constraints->via.count > CONSTRAINTS_MAX_VIA)
        return fail(error, ERROR_LIMIT, "more than the limit of %d nodes to pass",
                    CONSTRAINTS_MAX_VIA);
    if (constraints->slots > LP_MAX_SLOTS || constraints->core.value >= NETWORK_MAX_CORES)
        return fail(error, ERROR_LIMIT, "no fibre has more than %d cores or %d slots",
                    NETWORK_MAX_CORES, LP_MAX_SLOTS);
    return true;
}

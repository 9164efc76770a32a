#include "roadm.h"

#include "decibel.h"
#include "text.h"

static const struct number_key target_keys[TARGET_KINDS] = {
    [TARGET_PER_CHANNEL] = {"target_pch_out_db", -80, .most = 40},
    [TARGET_PER_BAUD] = {"target_psd_out_mWperGHz", 1e-12, .most = 1e3},
    [TARGET_PER_SLOT_WIDTH] = {"target_out_mWperSlotWidth", 1e-12, .most = 1e3},
};

const char *const roadm_degree_keys[TARGET_KINDS] = {
    [TARGET_PER_CHANNEL] = "per_degree_pch_out_db",
    [TARGET_PER_BAUD] = "per_degree_psd_out_mWperGHz",
    [TARGET_PER_SLOT_WIDTH] = "per_degree_psd_out_mWperSlotWidth",
};

static const char *const crossing_keys[CROSSING_KINDS] = {
    [CROSSING_ADD] = "roadm-add-path",
    [CROSSING_EXPRESS] = "roadm-express-path",
    [CROSSING_DROP] = "roadm-drop-path",
};

static const struct crossing_range harmless = {.high = HUGE_VAL, .osnr_db = HUGE_VAL};

double power_target_dbm(struct power_target target, double baud, double spacing)
{
    if (target.kind == TARGET_PER_CHANNEL)
        return target.value;
    return to_db(target.value * (target.kind == TARGET_PER_BAUD ? baud : spacing) / 1e9);
}

const struct crossing_range *crossing_at(const struct crossing *crossing, double frequency)
{
    for (size_t i = 0; i < crossing->range_count; i++) {
        if (frequency >= crossing->ranges[i].low && frequency <= crossing->ranges[i].high)
            return &crossing->ranges[i];
    }
    return NULL;
}

/* Sets `target` if `object` has a number of that kind at `name`. */
static bool read_target_at(const json_t *object, const char *name, enum target_kind kind,
                           struct power_target *target, struct error *error)
{
    if (!key_value(object, name))
        return true;
    target->kind = kind;
    const struct number_key keys[] = {
        {name, target_keys[kind].least, target_keys[kind].most, .value = &target->value}, {0}};
    return key_read_numbers(object, keys, error);
}

static bool read_target(const json_t *object, struct power_target *target, struct error *error)
{
    const char *found = NULL;
    for (enum target_kind kind = 0; kind < TARGET_KINDS; kind++) {
        const char *name = target_keys[kind].name;
        if (found && key_value(object, name))
            return fail(error, ERROR_INVALID, "it has both \"%s\" and \"%s\"", found, name);
        if (key_value(object, name))
            found = name;
        if (!read_target_at(object, name, kind, target, error))
            return false;
    }
    return true;
}

bool roadm_target_towards(const struct roadm *roadm, const char *uid, struct power_target *target,
                          struct error *error)
{
    *target = roadm->target;
    const json_t *listed = key_value(roadm->params, "per_degree_power_targets"); /* the YANG form */
    for (enum target_kind kind = TARGET_KINDS; kind--;) {
        const char *key = roadm_degree_keys[kind];
        const json_t *by_uid = NULL;
        if (!key_read_object(roadm->params, key, &by_uid, error))
            return false;
        if (!read_target_at(by_uid, uid, kind, target, error))
            return fail_in(error, "\"%s\"", key);
        for (size_t i = 0; i < json_array_size(listed); i++) {
            const json_t *entry = json_array_get(listed, i);
            if (text_same(key_text_or(entry, "degree_uid", NULL), uid) &&
                !read_target_at(entry, key, kind, target, error))
                return false;
        }
    }
    return true;
}

/* The plain figures: half the add and drop noise is at each end of a route. */
static bool read_plain_crossings(const json_t *type, const json_t *params, struct arena *arena,
                                 struct roadm *roadm, struct error *error)
{
    struct crossing_range range = harmless;
    double add_drop_osnr = 100;
    const struct number_key keys[] = {
        {"add_drop_osnr", 0, 1000, .value = &add_drop_osnr},
        {"pmd", 0, 1e-9, .value = &range.pmd_s},
        {"pdl", 0, 30, .value = &range.pdl_db},
        {0},
    };
    if (!key_read_numbers(type, keys, error) || !key_read_numbers(params, keys, error))
        return false;
    for (enum crossing_kind kind = 0; kind < CROSSING_KINDS; kind++) {
        range.osnr_db = kind == CROSSING_EXPRESS ? HUGE_VAL : add_drop_osnr + to_db(2);
        roadm->usual[kind] =
            (struct crossing){kind, NAN, arena_copy(arena, &range, sizeof range), 1};
    }
    return true;
}

static bool read_range(const json_t *entry, struct crossing_range *range, struct error *error)
{
    *range = harmless;
    const struct number_key edges[] = {
        {"lower-frequency", 0, 1e15, .value = &range->low},
        {"upper-frequency", 0, 1e15, .value = &range->high},
        {0},
    };
    const struct number_key effects[] = {
        {"roadm-maxloss", 0, 100, .value = &range->loss_db},
        {"roadm-osnr", 0, 1000, .value = &range->osnr_db},
        {"roadm-pmd", 0, 1e-9, .value = &range->pmd_s},
        {"roadm-pdl", 0, 30, .value = &range->pdl_db},
        {0},
    };
    return key_read_numbers(key_value(entry, "frequency-range"), edges, error) &&
           key_read_numbers(entry, effects, error);
}

static bool read_crossing(const json_t *entry, struct arena *arena, struct crossing *crossing,
                          struct error *error)
{
    const json_t *list = NULL;
    for (enum crossing_kind kind = 0; kind < CROSSING_KINDS && !list; kind++) {
        crossing->kind = kind;
        if (!key_read_array(entry, crossing_keys[kind], &list, error))
            return false;
    }
    if (!list)
        return fail(error, ERROR_INVALID, "it has none of \"%s\", \"%s\" and \"%s\"",
                    crossing_keys[0], crossing_keys[1], crossing_keys[2]);
    struct crossing_range *ranges = arena_alloc(arena, json_array_size(list) * sizeof *ranges);
    crossing->ranges = ranges;
    crossing->range_count = json_array_size(list);
    for (size_t i = 0; i < crossing->range_count; i++) {
        if (!read_range(json_array_get(list, i), &ranges[i], error))
            return false;
    }
    const struct number_key id[] = {{"roadm-path-impairments-id", 0, 1e9, &crossing->id, true},
                                    {0}};
    return key_read_numbers(entry, id, error);
}

struct crossings {
    struct crossing *items;
    size_t count;
};

static bool read_own_crossing(const json_t *entry, struct crossings known,
                              struct degree_crossing *own, struct error *error)
{
    double id = 0;
    *own = (struct degree_crossing){key_text_or(entry, "from_degree", NULL),
                                    key_text_or(entry, "to_degree", NULL), NULL};
    if (!own->from || !own->to)
        return key_is_missing(own->from ? "to_degree" : "from_degree", error);
    if (!key_read_numbers(entry, (struct number_key[]){{"impairment_id", 0, 1e9, &id, true}, {0}},
                          error))
        return false;
    for (size_t i = 0; i < known.count; i++) {
        if (known.items[i].id == id)
            own->crossing = &known.items[i];
    }
    return own->crossing ||
           fail(error, ERROR_INVALID, "the ROADM's type has no \"impairment_id\" %g", id);
}

static bool read_detailed_crossings(const json_t *type, const json_t *params, struct arena *arena,
                                    struct roadm *roadm, struct error *error)
{
    const json_t *entries = NULL, *degrees = NULL;
    if (!key_read_array(type, "roadm-path-impairments", &entries, error) ||
        !key_read_array(params, "roadm-path-impairments", &entries, error) ||
        !key_read_array(params, "per_degree_impairments", &degrees, error))
        return false;
    struct crossings known = {.count = json_array_size(entries)};
    known.items = arena_alloc(arena, known.count * sizeof *known.items);
    for (size_t i = known.count; i--;) { /* so that the first of each kind is the usual one */
        if (!read_crossing(json_array_get(entries, i), arena, &known.items[i], error))
            return fail_in(error, "entry %zu of \"roadm-path-impairments\"", i + 1);
        roadm->usual[known.items[i].kind] = known.items[i];
    }
    struct degree_crossing *own = arena_alloc(arena, json_array_size(degrees) * sizeof *own);
    roadm->own = own;
    roadm->own_count = json_array_size(degrees);
    for (size_t i = 0; i < roadm->own_count; i++) {
        if (!read_own_crossing(json_array_get(degrees, i), known, &own[i], error))
            return fail_in(error, "entry %zu of \"per_degree_impairments\"", i + 1);
    }
    return true;
}

static bool read_restrictions(const json_t *object, struct roadm *roadm, struct error *error)
{
    const json_t *restrictions = NULL;
    return key_read_object(object, "restrictions", &restrictions, error) &&
           key_read_array(restrictions, "booster_variety_list", &roadm->boosters, error) &&
           key_read_array(restrictions, "preamp_variety_list", &roadm->preamps, error);
}

bool roadm_read(const json_t *type, const json_t *params, struct arena *arena, struct roadm *roadm,
                struct error *error)
{
    *roadm = (struct roadm){.type = key_text_or(type, "type_variety", "default"),
                            .target.value = NAN,
                            .params = params};
    if (!read_target(type, &roadm->target, error))
        return false;
    if (isnan(roadm->target.value))
        return fail(error, ERROR_INVALID, "it has none of \"%s\", \"%s\" and \"%s\"",
                    target_keys[0].name, target_keys[1].name, target_keys[2].name);
    return read_target(params, &roadm->target, error) && read_restrictions(type, roadm, error) &&
           read_restrictions(params, roadm, error) &&
           read_plain_crossings(type, params, arena, roadm, error) &&
           read_detailed_crossings(type, params, arena, roadm, error);
}

void roadm_make_terminal(struct roadm *roadm)
{
    *roadm = (struct roadm){.type = "", .is_terminal = true, .target.value = HUGE_VAL};
    for (enum crossing_kind kind = 0; kind < CROSSING_KINDS; kind++)
        roadm->usual[kind] = (struct crossing){kind, NAN, &harmless, 1};
}

const struct crossing *roadm_crossing(const struct roadm *roadm, const char *from, const char *to)
{
    enum crossing_kind kind = CROSSING_EXPRESS;
    if (!from || !to)
        kind = from ? CROSSING_DROP : CROSSING_ADD;
    for (size_t i = 0; i < roadm->own_count; i++) {
        const struct degree_crossing *own = &roadm->own[i];
        if ((!from || text_same(own->from, from)) && (!to || text_same(own->to, to)) &&
            (kind == CROSSING_EXPRESS || own->crossing->kind == kind))
            return own->crossing;
    }
    return &roadm->usual[kind];
}

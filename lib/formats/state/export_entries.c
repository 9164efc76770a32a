#include "export_entries.h"

#include <inttypes.h>

#include "fields_json.h"

#define DETAIL "imported"

static bool misshapen(const char *what, const json_error_t *cause, struct error *error)
{
    return fail(error, ERROR_INVALID, "%s is not as in an export: %s", what, cause->text);
}

static uint32_t index_or_none(json_int_t number)
{
    return number >= 0 && number < NO_INDEX ? (uint32_t)number : NO_INDEX;
}

bool export_restore_fault(struct control *control, json_t *json, struct arena *arena,
                          struct error *error)
{
    (void)arena;
    const char *kind_name, *name;
    json_error_t cause;
    unsigned kind;
    if (json_unpack_ex(json, &cause, JSON_STRICT, "{ss ss}", "kind", &kind_name, "name", &name) !=
        0)
        return misshapen("a fault", &cause, error);
    if (!text_choose(kind_name, "the kind of a fault", fault_kind_names, &kind, error))
        return false;
    /* A risk group that is down may have lost its last link. */
    struct fault fault = {kind, name};
    return (kind == FAULT_RISK_GROUP ||
            fault_resolve(&fault, control_system(control)->network, error)) &&
           control_take(control,
                        &(struct change){CHANGE_DOWN, fault.name, kind_name, .fault = kind}, error);
}

bool export_restore_reservation(struct control *control, json_t *json, struct arena *arena,
                                struct error *error)
{
    (void)arena;
    const struct network *network = control_system(control)->network;
    const char *link, *note = NULL;
    json_int_t core = 0, first_slot, slots;
    json_error_t cause;
    if (json_unpack_ex(json, &cause, JSON_STRICT, "{ss s?I sI sI s?s}", "link", &link, "core",
                       &core, "first_slot", &first_slot, "slots", &slots, "note", &note) != 0)
        return misshapen("a reservation", &cause, error);
    if (core < 0 || core >= NETWORK_MAX_CORES)
        return fail(error, ERROR_INVALID, "there is no core %" JSON_INTEGER_FORMAT, core);
    struct reservation range = {network_find_link(network, link, error),
                                json_object_get(json, "core") ? (uint32_t)core : NO_INDEX,
                                index_or_none(first_slot), index_or_none(slots), note};
    return range.link != NO_INDEX && (!note || text_check_name(note, "reservation", error)) &&
           control_take(control,
                        &(struct change){CHANGE_RESERVED, network->links[range.link].name, DETAIL,
                                         .reservation = &range},
                        error);
}

/* Finds the fibre of a link that goes from one node to the next. */
static bool read_hop(const struct network *network, const json_t *route, const json_t *links,
                     size_t hop, uint32_t *fibre, struct error *error)
{
    const char *name = json_string_value(json_array_get(links, hop));
    const char *from = json_string_value(json_array_get(route, hop));
    const char *to = json_string_value(json_array_get(route, hop + 1));
    if (!name || !from || !to)
        return fail(error, ERROR_INVALID, "a route and its links must be lists of names");
    uint32_t link = network_find_link(network, name, error);
    if (link == NO_INDEX)
        return false;
    for (*fibre = 2 * link; *fibre < 2 * link + 2; ++*fibre) {
        if (strcmp(network_fibre_start(network, *fibre), from) == 0 &&
            strcmp(network_fibre_end(network, *fibre), to) == 0)
            return true;
    }
    return fail(error, ERROR_INVALID, "link %s does not join %.300s and %.300s", name, from, to);
}

static bool read_segment(const struct engine *engine, json_t *json, struct arena *arena,
                         struct channel **made, struct error *error)
{
    json_t *route, *links;
    const char *format;
    json_int_t core, first_slot, slots;
    int shifted = false;
    json_error_t cause;
    if (json_unpack_ex(json, &cause, JSON_STRICT, "{so so ss sI sI sI s?b}", "route", &route,
                       "links", &links, "modulation", &format, "core", &core, "first_slot",
                       &first_slot, "slots", &slots, "shifted", &shifted) != 0)
        return misshapen("a segment", &cause, error);
    size_t hops = json_array_size(links);
    if (!hops || json_array_size(route) != hops + 1)
        return fail(error, ERROR_INVALID, "a route must have links, and one more node than links");
    struct channel *segment = arena_alloc(arena, sizeof *segment + hops * sizeof *segment->fibres);
    *segment = (struct channel){.core = index_or_none(core),
                                .first_slot = index_or_none(first_slot),
                                .slots = index_or_none(slots),
                                .shifted = shifted,
                                .hops = (uint32_t)hops};
    for (size_t hop = 0; hop < hops; hop++) {
        if (!read_hop(engine_network(engine), route, links, hop, &segment->fibres[hop], error))
            return false;
    }
    *made = segment;
    return profile_find_format(engine_profile(engine), format, &segment->format, error);
}

static bool read_path(const struct engine *engine, const json_t *json, struct arena *arena,
                      struct path *path, struct error *error)
{
    if (!json)
        return true;
    if (!json_array_size(json))
        return fail(error, ERROR_INVALID, "a path must be a list of segments");
    struct channel **end = &path->first;
    for (size_t i = 0; i < json_array_size(json); i++, end = &(*end)->next) {
        if (!read_segment(engine, json_array_get(json, i), arena, end, error))
            return false;
    }
    return true;
}

/* Takes out of `json` all that is not a field of the intent as its table has it. */
static bool read_intent(const struct network *network, json_t *json, struct arena *arena,
                        struct intent *intent, struct error *error)
{
    static const char *const others[] = {"id",     "created_ms", "state",      "working",
                                         "backup", "source",     "destination"};
    struct demand ends;
    if (!demand_find_ends(&ends, network, json_string_value(json_object_get(json, "source")),
                          json_string_value(json_object_get(json, "destination")), error))
        return false;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        json_object_del(json, others[i]);
    const struct intent *read = fields_from_json(&intent_table, json, arena, error);
    if (!read)
        return false;
    *intent = *read;
    intent->demand.source = ends.source;
    intent->demand.destination = ends.destination;
    return true;
}

static bool read_lightpath(const struct control *control, json_t *json, struct arena *arena,
                           struct lightpath *lightpath, struct error *error)
{
    const struct engine *engine = control_engine(control);
    json_int_t id, created_ms;
    const char *state_name, *source, *destination;
    json_error_t cause;
    unsigned state;
    if (json_unpack_ex(json, &cause, 0, "{sI sI ss ss ss}", "id", &id, "created_ms", &created_ms,
                       "state", &state_name, "source", &source, "destination", &destination) != 0)
        return misshapen("a lightpath", &cause, error);
    if (id < 1 || (uint64_t)id > control_status(control).last_id)
        return fail(error, ERROR_INVALID,
                    "the id %" JSON_INTEGER_FORMAT " is not from 1 to last_id", id);
    *lightpath = (struct lightpath){(uint64_t)id, .created_ms = created_ms};
    if (control_next(control, lightpath->id))
        return fail(error, ERROR_INVALID, "the lightpaths must be in order of their ids");
    if (created_ms < 0 || created_ms > INTENT_LAST_EXPIRY_MS)
        return fail(error, ERROR_INVALID, "created_ms is not a time from 1970 to 9999");
    if (!text_choose(state_name, "the state", lightpath_state_names, &state, error))
        return false;
    lightpath->state = state;
    return (read_path(engine, json_object_get(json, "working"), arena, &lightpath->working,
                      error) &&
            read_path(engine, json_object_get(json, "backup"), arena, &lightpath->backup, error) &&
            read_intent(engine_network(engine), json, arena, &lightpath->intent, error)) ||
           fail_in(error, "lightpath %" PRIu64, lightpath->id);
}

bool export_restore_lightpath(struct control *control, json_t *json, struct arena *arena,
                              struct error *error)
{
    struct lightpath lightpath = {0};
    return read_lightpath(control, json, arena, &lightpath, error) &&
           control_take(control,
                        &(struct change){CHANGE_CREATED, .detail = DETAIL, .after = &lightpath},
                        error) &&
           control_check_links_up(control, &lightpath, error);
}

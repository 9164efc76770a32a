#include "export.h"

#include <inttypes.h>
#include <stdlib.h>

#include "fields_json.h"
#include "json_text.h"
#include "network_file.h"

/* Whether 15 digits, which read best, give back each number in `json` exactly. */
static bool is_exact_when_short(json_t *json)
{
    if (json_is_real(json)) {
        char text[40];
        snprintf(text, sizeof text, "%.15g", json_real_value(json));
        return strtod(text, NULL) == json_real_value(json);
    }
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        if (!is_exact_when_short(json_object_iter_value(at)))
            return false;
    }
    return true;
}

/* Writes an element of a list on a line of its own, and releases it. */
static void write_element(json_t *json, bool first, FILE *out)
{
    char *text = must(json_dumps(json, is_exact_when_short(json) ? JSON_TEXT_PRECISION : 0));
    fputs(first ? "\n    " : ",\n    ", out);
    fputs(text, out);
    free(text);
    json_decref(json);
}

static void write_document(const char *key, const char *document, FILE *out)
{
    size_t size = strlen(document);
    while (size && document[size - 1] == '\n')
        size--;
    fprintf(out, "  \"%s\": ", key);
    for (size_t i = 0; i < size; i++) {
        fputc(document[i], out);
        if (document[i] == '\n')
            fputs("  ", out);
    }
    fputs(",\n", out);
}

static void write_system(const struct system *system, FILE *out)
{
    fprintf(out, "  \"uuid\": \"%s\",\n  \"network_digest\": \"%016" PRIx64 "\",\n",
            uuid_format(&system->uuid).text, system->network_digest);
    char *network = network_to_document(system->network);
    write_document("network", network, out);
    write_document("profile", system->profile_document, out);
    free(network);
}

static json_t *segment_json(const struct engine *engine, const struct channel *segment)
{
    const struct network *network = engine_network(engine);
    json_t *route = json_pack("[s]", network_fibre_start(network, segment->fibres[0]));
    json_t *links = json_array();
    for (uint32_t hop = 0; hop < segment->hops; hop++) {
        uint32_t fibre = segment->fibres[hop];
        json_array_append_new(route, json_string_nocheck(network_fibre_end(network, fibre)));
        json_array_append_new(links, json_string_nocheck(network->links[lp_link_of(fibre)].name));
    }
    return json_pack("{so so ss si si si so*}", "route", route, "links", links, "modulation",
                     engine_profile(engine)->formats[segment->format].name, "core", segment->core,
                     "first_slot", segment->first_slot, "slots", segment->slots, "shifted",
                     segment->shifted ? json_true() : NULL);
}

static json_t *path_json(const struct engine *engine, struct path path)
{
    json_t *segments = path.first ? json_array() : NULL;
    FOR_EACH_SEGMENT (segment, path)
        json_array_append_new(segments, segment_json(engine, segment));
    return segments;
}

static json_t *lightpath_json(const struct engine *engine, const struct lightpath *lightpath)
{
    const struct node *nodes = engine_network(engine)->nodes;
    const struct intent *intent = &lightpath->intent;
    json_t *json = json_pack("{sI ss* ss ss}", "id", (json_int_t)lightpath->id, "name",
                             intent->name, "source", nodes[intent->demand.source].name,
                             "destination", nodes[intent->demand.destination].name);
    json_object_update_missing_new(json, fields_to_json(&intent_table, intent));
    json_object_set_new(json, "created_ms", json_integer(lightpath->created_ms));
    json_object_set_new(json, "state", json_string(lightpath_state_names[lightpath->state]));
    json_object_set_new(json, "working", path_json(engine, lightpath->working));
    json_object_set_new(json, "backup", path_json(engine, lightpath->backup));
    return json;
}

static json_t *reservation_json(const struct network *network, const struct reservation *range)
{
    return json_pack("{ss so* si si ss*}", "link", network->links[range->link].name, "core",
                     range->core == NO_INDEX ? NULL : json_integer(range->core), "first_slot",
                     range->first_slot, "slots", range->slots, "note", range->note);
}

void export_write(const struct control *control, FILE *out)
{
    const struct engine *engine = control_engine(control);
    struct control_status now = control_status(control);
    fprintf(out, "{\n  \"format\": \"" EXPORT_FORMAT "\",\n  \"version\": %d,\n", EXPORT_VERSION);
    fprintf(out, "  \"last_id\": %" PRIu64 ",\n", now.last_id);
    write_system(control_system(control), out);

    fputs("  \"faults\": [", out);
    for (size_t i = 0; i < now.faults->count; i++) {
        const struct fault *fault = &now.faults->items[i];
        write_element(
            json_pack("{ss ss}", "kind", fault_kind_names[fault->kind], "name", fault->name),
            i == 0, out);
    }
    fputs("\n  ],\n  \"reservations\": [", out);
    for (size_t i = 0; i < now.reservation_count; i++)
        write_element(reservation_json(engine_network(engine), now.reservations[i]), i == 0, out);
    fputs("\n  ],\n  \"lightpaths\": [", out);
    const struct lightpath *first = control_next(control, 0);
    for (const struct lightpath *each = first; each; each = control_after(control, each))
        write_element(lightpath_json(engine, each), each == first, out);
    fputs("\n  ]\n}\n", out);
}

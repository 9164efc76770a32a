#include "render.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "alloc.h"
#include "message.h"
#include "render_deployment.h"

struct enum_name render_enum(const ProtobufCEnumDescriptor *type, int value)
{
    const ProtobufCEnumValue *known = protobuf_c_enum_descriptor_get_value(type, value);
    struct enum_name name;
    snprintf(name.text, sizeof name.text, "%s", known ? known->name : "unknown");
    for (char *letter = name.text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return name;
}

json_t *render_strings_json(char *const *strings, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_string(strings[i]));
    return array;
}

static json_t *string_or_null(const char *text)
{
    return *text ? json_string(text) : json_null();
}

static struct enum_name state_name(const Lightpath__Lightpath *lightpath)
{
    return render_enum(&lightpath__lightpath__state__descriptor, (int)lightpath->state);
}

static bool is_unprotected(const Lightpath__Lightpath *lightpath)
{
    return lightpath->protect && !lightpath->backup &&
           lightpath->state == LIGHTPATH__LIGHTPATH__STATE__ACTIVE;
}

static void add_quality(json_t *object, const Lightpath__Channel *channel)
{
    const Lightpath__Quality *quality = channel->quality;
    json_object_set_new(object, "gsnr_db", json_text_number(quality->gsnr_db));
    json_object_set_new(object, "required_gsnr_db", json_text_number(quality->required_db));
    json_object_set_new(object, "margin_db", json_text_number(quality->margin_db));
    if (quality->distortion)
        json_object_update_new(object, message_to_json(&quality->distortion->base, true));
    json_t *links = quality->n_links ? json_array() : NULL;
    for (size_t i = 0; i < quality->n_links && i < channel->n_links; i++) {
        const Lightpath__LinkQuality *link = quality->links[i];
        json_array_append_new(
            links, json_pack("{ss so si sf sf sf sf}", "link", channel->links[i], "km",
                             json_text_number(link->km), "spans", link->spans, "snr_ase_db",
                             link->snr_ase_db, "snr_nli_db", link->snr_nli_db, "gsnr_db",
                             link->gsnr_db, "total_gsnr_db", link->total_gsnr_db));
    }
    json_object_set_new(object, "link_quality", links);
}

static json_t *add_channel(json_t *object, const Lightpath__Channel *channel)
{
    json_object_set_new(object, "route", render_strings_json(channel->route, channel->n_route));
    json_object_set_new(object, "links", render_strings_json(channel->links, channel->n_links));
    json_object_set_new(object, "km", json_text_number(channel->km));
    json_object_set_new(object, "core", json_integer(channel->core));
    json_object_set_new(object, "first_slot", json_integer(channel->first_slot));
    json_object_set_new(object, "slots", json_integer(channel->slots));
    json_object_set_new(object, "guard_slots", json_integer(channel->guard_slots));
    json_object_set_new(object, "modulation", json_string(channel->modulation));
    json_object_set_new(object, "center_thz", json_text_number(channel->center_thz));
    json_object_set_new(object, "width_ghz", json_text_number(channel->width_ghz));
    if (channel->shifted)
        json_object_set_new(object, "shifted", json_true());
    if (*channel->band)
        json_object_set_new(object, "band", json_string(channel->band));
    if (channel->carriers)
        json_object_update_new(object, json_pack("{ss si so}", "mode", channel->mode, "carriers",
                                                 channel->carriers->count, "symbol_rate_gbd",
                                                 json_text_number(channel->carriers->gbd)));
    if (channel->quality)
        add_quality(object, channel);
    if (channel->crosstalk_case)
        json_object_set_new(object, "crosstalk_db", json_text_number(channel->crosstalk_db));
    return object;
}

/* A lightpath that asks for regenerators lists its segments even if it needs only one. */
json_t *render_path_json(json_t *object, const Lightpath__Channel *channel, bool regenerate)
{
    add_channel(object, channel);
    if (!regenerate)
        return object;
    json_t *segments = json_array();
    for (size_t i = 0; i < render_segment_count(channel); i++)
        json_array_append_new(segments, add_channel(json_object(), render_segment(channel, i)));
    json_object_set_new(object, "segments", segments);
    return object;
}

json_t *render_lightpath_json(json_t *object, const Lightpath__Lightpath *lightpath)
{
    json_object_set_new(object, "id",
                        lightpath->id ? json_integer((json_int_t)lightpath->id) : json_null());
    json_object_set_new(object, "name", string_or_null(lightpath->name));
    json_object_set_new(object, "source", json_string(lightpath->source));
    json_object_set_new(object, "destination", json_string(lightpath->destination));
    json_object_set_new(object, "gbps", json_text_number(lightpath->gbps));
    json_object_set_new(object, "bidirectional", json_boolean(lightpath->bidirectional));
    json_object_set_new(object, "state", json_string(state_name(lightpath).text));
    render_deployment_json(object, lightpath);
    if (lightpath->channel)
        render_path_json(object, lightpath->channel, lightpath->regenerate);
    if (lightpath->backup)
        json_object_set_new(
            object, "backup",
            render_path_json(json_object(), lightpath->backup, lightpath->regenerate));
    if (lightpath->constraints)
        json_object_set_new(object, "constraints",
                            message_to_json(&lightpath->constraints->base, false));
    if (lightpath->placement)
        json_object_set_new(object, "placement",
                            message_to_json(&lightpath->placement->base, false));
    json_object_set_new(object, "protect", json_boolean(lightpath->protect));
    if (is_unprotected(lightpath))
        json_object_set_new(object, "unprotected", json_true());
    json_object_set_new(object, "restore", json_boolean(!lightpath->no_restore));
    if (lightpath->regenerate)
        json_object_set_new(object, "regenerate", json_true());
    if (lightpath->pinned)
        json_object_set_new(object, "pinned", json_true());
    if (*lightpath->origin)
        json_object_set_new(object, "origin", json_string(lightpath->origin));
    if (*lightpath->creator)
        json_object_set_new(object, "creator", json_string(lightpath->creator));
    json_object_set_new(object, "priority", json_integer(lightpath->priority));
    if (*lightpath->note)
        json_object_set_new(object, "note", json_string(lightpath->note));
    json_object_set_new(object, "algorithm", string_or_null(lightpath->algorithm));
    if (lightpath->created_ms)
        json_object_set_new(object, "created", json_string(text_time(lightpath->created_ms).text));
    if (lightpath->lease_case)
        json_object_set_new(object, "expires", json_string(text_time(lightpath->expires_ms).text));
    return object;
}

static json_t *render_blocked_json(json_t *object, const Lightpath__Blocked *blocked)
{
    struct enum_name reason =
        render_enum(&lightpath__blocked__reason__descriptor, (int)blocked->reason);
    json_object_set_new(object, "reason", json_string(reason.text));
    json_object_set_new(object, "detail", json_string(blocked->detail));
    return object;
}

json_t *render_decision_json(json_t *object, const Lightpath__Lightpath *lightpath,
                             const Lightpath__Blocked *blocked)
{
    json_object_set_new(object, "accepted", json_boolean(lightpath));
    return lightpath ? render_lightpath_json(object, lightpath)
                     : render_blocked_json(object, blocked);
}

char *render_route(const Lightpath__Channel *channel)
{
    char *text = NULL;
    size_t size;
    FILE *out = must(open_memstream(&text, &size));
    for (size_t i = 0; channel && i < channel->n_route; i++)
        fprintf(out, "%s%s", i ? " > " : "", channel->route[i]);
    fclose(out);
    return must(text);
}

void render_regenerators(const Lightpath__Channel *channel, char *out, size_t size)
{
    for (size_t i = 1; i < channel->n_segments; i++) {
        if (channel->segments[i]->n_route)
            text_append_item(out, size, channel->segments[i]->route[0]);
    }
}

/* Like ", regenerated at Denver"; or nothing. */
struct regeneration_note {
    char text[600];
};

static struct regeneration_note note_regenerators(const Lightpath__Channel *channel)
{
    struct regeneration_note note = {""};
    char nodes[512] = "";
    render_regenerators(channel, nodes, sizeof nodes);
    if (*nodes)
        text_append(note.text, sizeof note.text, ", regenerated at %s", nodes);
    return note;
}

static const char *protection_suffix(const Lightpath__Lightpath *lightpath)
{
    if (is_unprotected(lightpath))
        return ", UNPROTECTED";
    return lightpath->backup ? ", protected" : "";
}

void render_place(struct table *table, const Lightpath__Lightpath *lightpath)
{
    const Lightpath__Channel *channel = lightpath->channel;
    char *route = render_route(channel);
    if (channel->carriers && channel->carriers->count > 1)
        table_add(table, "%u x %s", channel->carriers->count, channel->mode);
    else
        table_add(table, "%s", render_format_name(channel));
    double first = channel->first_slot + (channel->shifted ? 0.5 : 0);
    table_add(table, "%u|%g-%g%s|%.0f|%s%s%s%s%s", channel->core, first, first + channel->slots - 1,
              channel->n_segments ? ", ..." : "", channel->km, route,
              lightpath->bidirectional ? " and back" : "", note_regenerators(channel).text,
              protection_suffix(lightpath), render_deployment_suffix(lightpath));
    free(route);
}

static void add_signal_rows(struct table *table, const Lightpath__Channel *channel)
{
    const Lightpath__Carriers *carriers = channel->carriers;
    if (carriers)
        table_add(table, "mode|%s: %u carrier%s of %.15g Gb/s at %.15g GBd", channel->mode,
                  carriers->count, carriers->count == 1 ? "" : "s", carriers->gbps, carriers->gbd);
    else
        table_add(table, "modulation|%s", channel->modulation);
    table_add(table, "spectrum|core %u, %u slot%s from slot %u%s, and %u as guard", channel->core,
              channel->slots, channel->slots == 1 ? "" : "s", channel->first_slot,
              channel->shifted ? ".5" : "", channel->guard_slots);
    table_add(table, "frequency|%.15g THz, %.15g GHz wide%s%s", channel->center_thz,
              channel->width_ghz, *channel->band ? ", in band " : "", channel->band);
    if (channel->quality)
        table_add(table, "GSNR|%.2f dB, with a margin of %.2f dB over the %.2f required",
                  channel->quality->gsnr_db, channel->quality->margin_db,
                  channel->quality->required_db);
    if (channel->crosstalk_case)
        table_add(table, "crosstalk|%.2f dB", channel->crosstalk_db);
    const Lightpath__Distortion *distortion =
        channel->quality ? channel->quality->distortion : NULL;
    if (distortion)
        table_add(
            table,
            "penalty|%.2f dB, for %.0f ps/nm of dispersion, %.1f ps of PMD and %.1f dB of PDL",
            distortion->penalty_db, distortion->cd_ps_nm, distortion->pmd_ps, distortion->pdl_db);
}

static void add_channel_rows(struct table *table, const Lightpath__Channel *channel)
{
    char *route = render_route(channel);
    table_add(table, "route|%s (%.15g km)%s", route, channel->km, note_regenerators(channel).text);
    free(route);
    if (!channel->n_segments)
        add_signal_rows(table, channel);
    for (size_t i = 0; i < channel->n_segments; i++) {
        route = render_route(channel->segments[i]);
        table_add(table, "segment %zu|%s (%.15g km)", i + 1, route, channel->segments[i]->km);
        free(route);
        add_signal_rows(table, channel->segments[i]);
    }
}

static void print_links(const Lightpath__Channel *channel)
{
    if (!channel->quality || !channel->quality->n_links)
        return;
    struct table table = {.alignment = "lrrrrrr"};
    table_add(&table, "LINK|KM|SPANS|SNR ASE|SNR NLI|GSNR|SO FAR");
    for (size_t i = 0; i < channel->quality->n_links && i < channel->n_links; i++) {
        const Lightpath__LinkQuality *link = channel->quality->links[i];
        table_add(&table, "%s|%.15g|%u|%.2f|%.2f|%.2f|%.2f", channel->links[i], link->km,
                  link->spans, link->snr_ase_db, link->snr_nli_db, link->gsnr_db,
                  link->total_gsnr_db);
    }
    putchar('\n');
    table_print(&table, stdout);
}

static void add_given_row(struct table *table, const Lightpath__Placement *given)
{
    char *route =
        render_route(&(Lightpath__Channel){.route = given->route, .n_route = given->n_route});
    char rest[128] = "";
    if (*given->modulation)
        text_append(rest, sizeof rest, ", %s", given->modulation);
    if (given->core_choice_case)
        text_append(rest, sizeof rest, ", core %u", given->core);
    if (given->first_slot_choice_case)
        text_append(rest, sizeof rest, ", from slot %u", given->first_slot);
    table_add(table, "given|%s%s", route, rest);
    free(route);
}

static void add_request_rows(struct table *table, const Lightpath__Lightpath *lightpath)
{
    const Lightpath__Channel *backup = lightpath->backup;
    char *route = render_route(backup), note[1024] = "";
    if (backup)
        table_add(table, "backup|%s (%.15g km), %s on core %u from slot %u%s", route, backup->km,
                  render_format_name(backup), backup->core, backup->first_slot,
                  note_regenerators(backup).text);
    else if (lightpath->protect)
        table_add(table, "backup|none can be found now");
    free(route);
    if (lightpath->constraints) {
        json_t *json = message_to_json(&lightpath->constraints->base, false);
        char *text = must(json_dumps(json, JSON_EMBED | JSON_TEXT_PRECISION));
        table_add(table, "constraints|%s", text);
        free(text);
        json_decref(json);
    }
    if (lightpath->placement)
        add_given_row(table, lightpath->placement);
    if (lightpath->no_restore || lightpath->priority)
        table_add(table, "restoration|%s, priority %d", lightpath->no_restore ? "off" : "on",
                  lightpath->priority);
    if (lightpath->pinned)
        table_add(table, "pinned|it is not moved to make room");
    if (*lightpath->creator || (*lightpath->origin && !text_same(lightpath->origin, "api")))
        table_add(table, "made|through %s%s%s", lightpath->origin,
                  *lightpath->creator ? ", by " : "", lightpath->creator);
    text_append(note, sizeof note, "%s", lightpath->note);
    if (*note)
        table_add(table, "note|%s", note);
}

void render_lightpath(const Lightpath__Lightpath *lightpath)
{
    struct table table = {.alignment = "ll"};
    if (lightpath->id)
        table_add(&table, "id|%" PRIu64, lightpath->id);
    if (*lightpath->name)
        table_add(&table, "name|%s", lightpath->name);
    table_add(&table, "state|%s",
              lightpath->id ? state_name(lightpath).text : "dry run: nothing is reserved");
    table_add(&table, "request|%s to %s, %.15g Gb/s%s", lightpath->source, lightpath->destination,
              lightpath->gbps, lightpath->bidirectional ? " each way" : "");
    if (lightpath->channel)
        add_channel_rows(&table, lightpath->channel);
    add_request_rows(&table, lightpath);
    render_deployment_rows(&table, lightpath);
    table_add(&table, "algorithm|%s",
              *lightpath->algorithm ? lightpath->algorithm : "none: the route was given");
    if (lightpath->id)
        table_add(&table, "created|%s", text_time(lightpath->created_ms).text);
    if (lightpath->lease_case)
        table_add(&table, "expires|%s", text_time(lightpath->expires_ms).text);
    table_print(&table, stdout);
    for (size_t i = 0; lightpath->channel && i < render_segment_count(lightpath->channel); i++)
        print_links(render_segment(lightpath->channel, i));
}

#include "route_report.h"

#include <stdlib.h>

#include "alloc.h"
#include "json_text.h"
#include "light.h"
#include "table.h"

static void set_number(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_text_number(value));
}

static void set_distortion(json_t *report, const struct distortion *distortion)
{
    set_number(report, "cd_ps_nm", distortion_of(distortion, PENALTY_CD));
    set_number(report, "pmd_ps", distortion_of(distortion, PENALTY_PMD));
    set_number(report, "pdl_db", distortion_of(distortion, PENALTY_PDL));
}

/* In the order in which the profile, or the equipment file, lists them. */
static uint32_t listed_format(const struct profile *profile, uint32_t place)
{
    uint32_t format = 0;
    while (profile->formats[format].listed != place)
        format++;
    return format;
}

struct judgement {
    double gsnr_db, penalty_db, margin_db;
    bool feasible;
};

static json_t *mode_json(const struct profile *profile, uint32_t index, double margin_db,
                         struct judgement verdict)
{
    const struct format *format = &profile->formats[index];
    json_t *json = json_pack("{ss}", "mode", format->name);
    if (profile->has_modes) {
        set_number(json, "gbps", format->mode.gbps);
        set_number(json, "gbd", format->mode.gbd);
        set_number(json, "spacing_ghz", format->mode.spacing_ghz);
    }
    set_number(json, "min_gsnr_db", verdict.gsnr_db);
    set_number(json, "required_db", format->snr_db + margin_db);
    set_number(json, "penalty_db", verdict.penalty_db);
    set_number(json, "margin_db", verdict.margin_db);
    json_object_set_new(json, "feasible", json_boolean(verdict.feasible));
    return json;
}

/* GNPy judges each channel with its own penalty, and rounds the worst OSNR to 0.01 dB. */
static struct judgement judge(const struct light *light, const struct mode *mode, double margin_db)
{
    struct distortion distortion = light_distortion(light);
    double transmitter = osnr_to_noise(mode->tx_osnr_db, mode->gbd), worst = HUGE_VAL;
    struct judgement verdict = {-to_db(light_noise(light) + transmitter),
                                .penalty_db = mode_penalty_db(mode, &distortion)};
    for (const struct carrier *each = light->carriers; each < light->carriers + light->count;
         each++) {
        distortion.cd_ps_nm[0] = distortion.cd_ps_nm[1] = each->cd_ps_nm;
        worst = fmin(worst, -to_db(carrier_noise(each) + transmitter) -
                                mode_penalty_db(mode, &distortion));
    }
    double osnr_db =
        isfinite(verdict.gsnr_db) ? worst + to_db(mode->gbd / OSNR_BANDWIDTH_GHZ) : -HUGE_VAL;
    verdict.margin_db = osnr_db - mode->osnr_db - margin_db;
    verdict.feasible = round(osnr_db * 100) / 100 >= mode->osnr_db + margin_db;
    return verdict;
}

struct walk {
    json_t *elements;
    double transmitter_noise;
};

static void describe_element(json_t *json, const struct element *element,
                             struct operating_point point)
{
    static const char *const kinds[] = {
        [ELEMENT_FIBRE] = "fibre", [ELEMENT_FUSED] = "fused", [ELEMENT_AMPLIFIER] = "amplifier"};
    json_object_update_new(json, json_pack("{ss ss ss}", "uid", element->uid, "kind",
                                           kinds[element->kind], "type", element->type));
    if (element->kind == ELEMENT_FIBRE) {
        set_number(json, "km", element->glass.length_m / 1000);
        set_number(json, "gain_db", -glass_loss_db(&element->glass));
    } else if (element->kind == ELEMENT_FUSED) {
        set_number(json, "gain_db", -element->loss_db);
    } else {
        set_number(json, "gain_db", point.gain);
        set_number(json, "designed_gain_db", element->amplifier.gain);
        set_number(json, "out_voa_db", element->amplifier.out_voa);
        set_number(json, "noise_figure_db", point.noise_figure);
        set_number(json, "total_input_dbm", point.input_dbm);
        json_object_set_new(json, "chosen", json_boolean(element->amplifier.chosen));
    }
}

static void observe(void *context, const struct light *light, const struct roadm *roadm,
                    const struct element *element, struct operating_point point)
{
    struct walk *walk = context;
    json_t *json = json_object();
    if (element)
        describe_element(json, element, point);
    else
        json_object_update_new(json, json_pack("{ss ss ss}", "uid", roadm->uid, "kind",
                                               roadm->is_terminal ? "transceiver" : "roadm", "type",
                                               roadm->type));
    if (light->count)
        set_number(json, "channel_dbm",
                   to_db(carrier_power(&light->carriers[light->count / 2])) + 30);
    set_number(json, "min_gsnr_db", -to_db(light_noise(light) + walk->transmitter_noise));
    json_array_append_new(walk->elements, json);
}

static void add_elements(json_t *report, struct journey journey, const struct profile *profile,
                         uint32_t format)
{
    const struct equipment *equipment = journey.plant->equipment;
    struct comb comb = equipment->reference;
    double tx_osnr_db = equipment->tx_osnr_db;
    if (format != NO_INDEX) {
        comb = comb_of_format(profile, format);
        tx_osnr_db = profile->formats[format].mode.tx_osnr_db;
    }
    struct walk walk = {json_array(), osnr_to_noise(tx_osnr_db, comb.baud / 1e9)};
    journey.observe = observe;
    journey.context = &walk;
    struct light light;
    light_send(&light, &comb, &journey);
    struct distortion distortion = light_distortion(&light);
    if (light.count)
        distortion.cd_ps_nm[0] = distortion.cd_ps_nm[1] = light.carriers[light.count / 2].cd_ps_nm;
    set_distortion(report, &distortion);
    json_object_set_new(report, "signal",
                        json_string(format == NO_INDEX ? "SI" : profile->formats[format].name));
    json_object_set_new(report, "elements", walk.elements);
    light_free(&light);
}

json_t *route_report_by_equipment(const struct network *network, const struct profile *profile,
                                  const struct lp_route *route, uint32_t format,
                                  struct error *error)
{
    struct plant *plant =
        comb_table_check_profile(profile, error)
            ? plant_create(network, profile->params.values[SPAN_LOSS_DB_KM], error)
            : NULL;
    if (!plant)
        return NULL;
    json_t *report = json_object(), *modes = json_array();
    const struct journey journey = {plant, network, .route = *route};
    double margin_db = plant->equipment->margin_db;
    add_elements(report, journey, profile, format);
    for (uint32_t place = 0; place < profile->format_count; place++) {
        uint32_t each = listed_format(profile, place);
        struct comb comb = comb_of_format(profile, each);
        struct light light;
        light_send(&light, &comb, &journey);
        json_array_append_new(modes,
                              mode_json(profile, each, margin_db,
                                        judge(&light, &profile->formats[each].mode, margin_db)));
        light_free(&light);
    }
    json_object_set_new(report, "modes", modes);
    plant_destroy(plant);
    return report;
}

static json_t *links_json(const struct qot *qot, const struct lp_route *route, uint32_t format)
{
    json_t *links = json_array();
    for (uint32_t hop = 0; hop < route->hops; hop++) {
        uint32_t fibre = route->fibres[hop];
        struct signal_query so_far = {{route->fibres, hop + 1}, .format = format};
        json_t *link =
            json_pack("{ss ss so}", "uid", qot->network->links[lp_link_of(fibre)].name, "kind",
                      "link", "type", json_sprintf("%u spans", qot->lines[fibre].spans));
        set_number(link, "km", qot->graph->fibres[fibre].length_m / 1000.0);
        set_number(link, "min_gsnr_db", -to_db(route_signal(qot, &so_far, false).noise));
        json_array_append_new(links, link);
    }
    return links;
}

json_t *route_report_by_gn(const struct network *network, const struct profile *profile,
                           const struct lp_route *route, uint32_t format, struct error *error)
{
    struct engine *engine = engine_create(network, profile, 0, error);
    if (!engine)
        return NULL;
    const struct qot *qot = engine_qot(engine);
    json_t *report = json_object(), *modes = json_array();
    for (uint32_t place = 0; place < profile->format_count; place++) {
        struct signal_query query = {*route, .format = listed_format(profile, place)};
        struct route_signal signal = route_signal(qot, &query, false);
        struct judgement verdict = {-to_db(signal.noise), .penalty_db = signal.penalty_db};
        verdict.margin_db = verdict.gsnr_db - signal.penalty_db -
                            profile->formats[query.format].snr_db - qot->margin_db;
        verdict.feasible = verdict.margin_db >= 0;
        json_array_append_new(modes, mode_json(profile, query.format, qot->margin_db, verdict));
        if (profile->has_modes)
            set_distortion(report, &signal.distortion);
    }
    format = format == NO_INDEX ? 0 : format;
    json_object_update_new(report,
                           json_pack("{ss so so}", "signal", profile->formats[format].name,
                                     "elements", links_json(qot, route, format), "modes", modes));
    engine_destroy(engine);
    return report;
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static void add_cell(struct table *table, const json_t *object, const char *key, int decimals)
{
    const json_t *value = json_object_get(object, key);
    if (json_is_number(value))
        table_add(table, "%.*f", decimals, json_number_value(value) + 0.0);
    else
        table_add(table, "%s", value ? "-" : "");
}

static void print_elements(const json_t *report)
{
    const json_t *elements = json_object_get(report, "elements"), *element;
    bool only_links = text_same(text_at(json_array_get(elements, 0), "kind"), "link");
    struct table table = {.alignment = only_links ? "lrrl" : "lrrrrrl"};
    size_t i;
    table_add(&table, only_links ? "TYPE|KM|GSNR|LINK" : "TYPE|KM|GAIN|NF|DBM|GSNR|ELEMENT");
    json_array_foreach (elements, i, element) {
        const char *type = text_at(element, "type");
        bool is_plain = !*type || text_same(type, "default");
        table_add(&table, "%s%s", is_plain ? text_at(element, "kind") : type,
                  json_is_true(json_object_get(element, "chosen")) ? " (auto)" : "");
        add_cell(&table, element, "km", 1);
        if (!only_links) {
            add_cell(&table, element, "gain_db", 2);
            add_cell(&table, element, "noise_figure_db", 2);
            add_cell(&table, element, "channel_dbm", 2);
        }
        add_cell(&table, element, "min_gsnr_db", 2);
        table_add(&table, "%s", text_at(element, "uid"));
    }
    printf("The signal of %s after each element:\n", text_at(report, "signal"));
    table_print(&table, stdout);
}

static void print_modes(const json_t *report)
{
    struct table table = {.alignment = "lrrrrrrrl"};
    size_t i;
    const json_t *mode;
    table_add(&table, "MODE|GB/S|GBD|GHZ|GSNR|NEEDS|PENALTY|MARGIN|WORKS");
    json_array_foreach (json_object_get(report, "modes"), i, mode) {
        table_add(&table, "%s", text_at(mode, "mode"));
        add_cell(&table, mode, "gbps", 0);
        add_cell(&table, mode, "gbd", 2);
        add_cell(&table, mode, "spacing_ghz", 1);
        add_cell(&table, mode, "min_gsnr_db", 2);
        add_cell(&table, mode, "required_db", 2);
        add_cell(&table, mode, "penalty_db", 2);
        add_cell(&table, mode, "margin_db", 2);
        bool bears_it = json_is_number(json_object_get(mode, "penalty_db"));
        const char *refusal = bears_it ? "no" : "no: too much dispersion, PMD or PDL";
        table_add(&table, "%s", json_is_true(json_object_get(mode, "feasible")) ? "yes" : refusal);
    }
    table_print(&table, stdout);
}

void route_report_print(const json_t *report)
{
    print_elements(report);
    printf("\n%.15g km", json_number_value(json_object_get(report, "km")));
    if (json_object_get(report, "cd_ps_nm"))
        printf(", with %.0f ps/nm of dispersion, %.2f ps of PMD and %.2f dB of PDL",
               json_number_value(json_object_get(report, "cd_ps_nm")),
               json_number_value(json_object_get(report, "pmd_ps")),
               json_number_value(json_object_get(report, "pdl_db")));
    puts("\n");
    print_modes(report);
}

#include "profile_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"
#include "builtin.h"
#include "document.h"
#include "network.h"
#include "notice.h"
#include "number.h"
#include "paths.h"
#include "profile_grid.h"
#include "profile_modes.h"

#define TOP "lightpath-profile:profile"

static bool override_count(struct lyd_node *tree, const char *option, const char *text,
                           uint64_t maximum, struct error *error)
{
    uint64_t count;
    char digits[24];
    if (!text)
        return true;
    if (!number_parse_whole(text, option, 1, maximum, &count, error))
        return false;
    snprintf(digits, sizeof digits, "%" PRIu64, count);
    return document_set(tree, option + strlen("--"), digits, error);
}

static bool override_crosstalk(struct lyd_node *tree, const char *text, struct error *error)
{
    if (text && !text_is_among(text, "on off true false"))
        return fail(error, ERROR_INVALID, "--crosstalk must be on or off, not \"%.60s\"", text);
    return !text || document_set(tree, "crosstalk",
                                 text_is_among(text, "on true") ? "true" : "false", error);
}

static bool apply_overrides(struct lyd_node *tree, const struct profile_overrides *overrides,
                            struct error *error)
{
    unsigned model;
    if (override_count(tree, "--slots", overrides->slots, LP_MAX_SLOTS, error) &&
        override_count(tree, "--cores", overrides->cores, NETWORK_MAX_CORES, error) &&
        override_crosstalk(tree, overrides->crosstalk, error) &&
        (!overrides->qot || (text_choose(overrides->qot, "--qot", qot_model_names, &model, error) &&
                             document_set(tree, "qot", overrides->qot, error))))
        return true;
    return fail_usage(error);
}

static int compare_formats(const void *left, const void *right)
{
    const struct format *a = left, *b = right;
    if (a->gbps_per_slot == b->gbps_per_slot)
        return strcmp(a->name, b->name);
    return a->gbps_per_slot < b->gbps_per_slot ? -1 : 1;
}

/* Writes the usual thresholds into a format that has none, so that the stored profile keeps them.
 */
static bool add_usual_thresholds(struct lyd_node *format, struct error *error)
{
    static const struct {
        const char *names, *snr_db, *crosstalk_db;
    } usual[] = {
        {"BPSK DP-BPSK", "3.24", "-14"},          {"QPSK DP-QPSK", "6.25", "-17"},
        {"8QAM 8-QAM DP-8QAM", "10.41", "-20"},   {"16QAM 16-QAM DP-16QAM", "12.71", "-23"},
        {"32QAM 32-QAM DP-32QAM", "15.6", "-26"}, {"64QAM 64-QAM DP-64QAM", "18.43", "-29"},
    };
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        if (text_is_among(document_text(format, "name"), usual[i].names))
            return (document_text(format, "snr-db") ||
                    document_set(format, "snr-db", usual[i].snr_db, error)) &&
                   (document_text(format, "crosstalk-db") ||
                    document_set(format, "crosstalk-db", usual[i].crosstalk_db, error));
    }
    return true;
}

static bool read_thresholds(struct lyd_node *entry, const struct profile *profile,
                            struct format *format, struct error *error)
{
    if (!add_usual_thresholds(entry, error))
        return false;
    format->snr_db = document_number(entry, "snr-db", NAN);
    format->crosstalk_db = document_number(entry, "crosstalk-db", NAN);
    if (profile->qot == QOT_EQUIPMENT) /* then modes take its place */
        return true;
    if (profile->qot != QOT_REACH && isnan(format->snr_db))
        return fail(error, ERROR_INVALID, "format %s needs an snr-db under a GN model",
                    format->name);
    if (profile->crosstalk && isnan(format->crosstalk_db))
        return fail(error, ERROR_INVALID, "format %s needs a crosstalk-db", format->name);
    return true;
}

static void read_adjacency(const struct lyd_node *tree, struct profile *profile)
{
    for (const struct lyd_node *entry = document_child(tree, "adjacency"); entry;
         entry = document_next(entry)) {
        uint32_t core = document_count(entry, "core", 0);
        profile->has_adjacency = true;
        for (const struct lyd_node *next = document_child(entry, "neighbour"); next;
             next = document_next(next)) {
            unsigned long neighbour = strtoul(lyd_get_value(next), NULL, 10);
            profile->adjacent[core] |= (uint64_t)1 << neighbour;
            profile->adjacent[neighbour] |= (uint64_t)1 << core;
        }
    }
}

static bool read_formats(const struct lyd_node *tree, struct profile *profile, struct error *error)
{
    for (struct lyd_node *entry = document_child(tree, "format"); entry;
         entry = document_next(entry)) {
        struct format *format = &profile->formats[profile->format_count++];
        if (!text_check_name(document_text(entry, "name"), "format", error))
            return false;
        snprintf(format->name, sizeof format->name, "%s", document_text(entry, "name"));
        format->gbps_per_slot = document_number(entry, "gbps-per-slot", 0);
        format->reach_km = document_number(entry, "reach-km", 0);
        format->reach_hops = document_count(entry, "reach-hops", 0);
        if (!read_thresholds(entry, profile, format, error))
            return false;
    }
    if (!profile_modes_read(tree, profile, error))
        return false;
    for (uint32_t i = 0; i < profile->format_count; i++)
        profile->formats[i].listed = i;
    qsort(profile->formats, profile->format_count, sizeof *profile->formats, compare_formats);
    return true;
}

static void read_traffic(const struct lyd_node *node, struct traffic_mix *traffic)
{
    for (const struct lyd_node *rate = document_child(node, "rate-gbps"); rate;
         rate = document_next(rate))
        traffic->rates_gbps[traffic->rate_count++] = strtod(lyd_get_value(rate), NULL);
    traffic->least_gbps = document_count(node, "least-gbps", 0);
    traffic->most_gbps = document_count(node, "most-gbps", 0);
    traffic->holding = document_enum(node, "holding");
    traffic->bidirectional = document_flag(node, "bidirectional");
}

static bool read_profile(struct lyd_node *tree, struct profile *profile, struct error *error)
{
    *profile = (struct profile){
        .cores = document_count(tree, "cores", 0),
        .qot = document_enum(tree, "qot"),
        .params = document_span_params(document_child(tree, "line")),
        .transceiver_snr_db = document_number(tree, "transceiver-snr-db", 0),
        .roadm_snr_db = document_number(tree, "roadm-snr-db", 0),
        .margin_db = document_number(tree, "margin-db", 0),
        .headroom_db = document_number(tree, "headroom-db", 0),
        .transceivers = document_optional(tree, "transceivers"),
        .regenerators = document_optional(tree, "regenerators"),
        .crosstalk = document_flag(tree, "crosstalk"),
    };
    read_adjacency(tree, profile);
    if (!text_check_name(document_text(tree, "name"), "profile", error))
        return false;
    snprintf(profile->name, sizeof profile->name, "%s", document_text(tree, "name"));
    read_traffic(document_child(tree, "traffic"), &profile->traffic);
    return profile_grid_read(tree, profile, error) && read_formats(tree, profile, error);
}

static bool name_after_file(struct lyd_node *tree, const char *file, struct error *error)
{
    char *stem = path_stem(file);
    bool ok = document_text(tree, "name") || document_set(tree, "name", stem, error);
    free(stem);
    return ok;
}

static void add_if_written(struct notice *notice, const struct lyd_node *parent, const char *name)
{
    const struct lyd_node *leaf = document_child(parent, name);
    if (leaf && !(leaf->flags & LYD_DEFAULT))
        notice_add_once(notice, name);
}

static void add_unused_of_formats(struct notice *unused, const struct lyd_node *tree,
                                  const struct profile *profile)
{
    bool by_reach = profile->qot == QOT_REACH;
    for (const struct lyd_node *entry =
             document_child(tree, profile->has_modes ? "mode" : "format");
         entry; entry = document_next(entry)) {
        if (!by_reach || profile_counts_hops(profile))
            add_if_written(unused, entry, "reach-km");
        if (!by_reach)
            add_if_written(unused, entry, "reach-hops");
        if (profile->qot != QOT_EQUIPMENT)
            add_if_written(unused, entry, "power-offset-db");
        for (enum penalty_kind kind = 0; by_reach && kind < PENALTY_KINDS; kind++)
            add_if_written(unused, entry, penalty_names[kind].leaf);
    }
}

/* Logs the settings in a user's file that its QoT model has no use for. */
static void notice_unused(const struct lyd_node *tree, const struct profile *profile,
                          const char *file)
{
    static const char *const of_noise[] = {"transceiver-snr-db", "roadm-snr-db",   "margin-db",
                                           "headroom-db",        "pmd-ps-sqrt-km", "roadm-pmd-ps",
                                           "roadm-pdl-db"};
    struct notice unused = {0};
    bool own_noise = profile->qot == QOT_GN || profile->qot == QOT_GN_LIVE;
    add_unused_of_formats(&unused, tree, profile);
    if (profile->has_modes)
        add_if_written(&unused, tree, "transceiver-snr-db");
    for (size_t i = 0; !own_noise && i < COUNT_OF(of_noise); i++)
        add_if_written(&unused, tree, of_noise[i]);
    for (size_t i = 0; !own_noise && i < SPAN_VALUES; i++) {
        if (i != SPAN_COUPLING_DB_KM && !(i == SPAN_LOSS_DB_KM && profile->qot == QOT_EQUIPMENT))
            add_if_written(&unused, document_child(tree, "line"), span_fields[i].name);
    }
    char what[96];
    snprintf(what, sizeof what, "the QoT model %s ignores these settings",
             qot_model_names[profile->qot]);
    notice_log(&unused, file, what);
}

/* Takes over `tree`, which is NULL after an error. */
static bool finish(struct lyd_node *tree, const char *file, bool is_users,
                   const struct profile_overrides *overrides, struct profile *profile,
                   char **document, struct error *error)
{
    bool ok = tree && apply_overrides(tree, overrides, error) &&
              ((name_after_file(tree, file, error) && read_profile(tree, profile, error)) ||
               fail_in(error, "%s", file));
    if (ok && is_users)
        notice_unused(tree, profile, file);
    if (ok && document) {
        lyd_print_mem(document, tree, LYD_JSON, LYD_PRINT_WD_ALL);
        must(*document);
    }
    lyd_free_all(tree);
    return ok;
}

bool profile_load(const char *name, const struct profile_overrides *overrides,
                  struct profile *profile, char **document, struct error *error)
{
    char *path = builtin_resolve("profile", name, error);
    bool ok = path && finish(document_read(path, TOP, error), path,
                             !builtin_exists("profile", name), overrides, profile, document, error);
    free(path);
    return ok;
}

bool profile_parse(const char *text, const char *file, const struct profile_overrides *overrides,
                   struct profile *profile, char **document, struct error *error)
{
    return finish(document_parse(text, file, TOP, error), file, false, overrides, profile, document,
                  error);
}

bool profile_take_modes(struct profile *profile, char **document, const char *equipment,
                        const char *transceiver, struct error *error)
{
    bool needs_modes = transceiver || (profile->qot == QOT_EQUIPMENT && !profile->has_modes);
    if (needs_modes && !equipment)
        return fail(error, ERROR_USAGE, "%s needs --equipment FILE",
                    transceiver ? "--transceiver" : "the QoT model equipment");
    if (!needs_modes && !(profile->modes_from_equipment && equipment))
        return true;
    char *adopted = profile_modes_adopt(*document, profile, equipment, transceiver, error);
    char *settled = NULL;
    bool ok = adopted && profile_parse(adopted, "the profile with the transceiver's modes",
                                       &(struct profile_overrides){0}, profile, &settled, error);
    free(adopted);
    if (ok) {
        free(*document);
        *document = settled;
    }
    return ok;
}

static struct lyd_node *parse_system(const char *text, struct error *error)
{
    static const char *const ignored[] = {"name", "description", "traffic"};
    struct lyd_node *tree = document_parse(text, "the profile", TOP, error);
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        lyd_free_tree(document_child(tree, ignored[i]));
    return tree;
}

bool profile_documents_same(const char *a, const char *b, struct error *error)
{
    struct lyd_node *first = parse_system(a, error), *second = parse_system(b, error);
    struct lyd_node *changes = NULL;
    bool same = first && second;
    if (same && lyd_diff_siblings(first, second, LYD_DIFF_DEFAULTS, &changes) != LY_SUCCESS)
        same = fail(error, ERROR_SYSTEM, "the profiles cannot be compared");
    if (same && changes) {
        const char *name = lyd_child(changes)->schema->name;
        const char *was = document_text(first, name), *now = document_text(second, name);
        if (was && now)
            same = fail(error, ERROR_CONFLICT, "%s %s against %s", name, was, now);
        else
            same = fail(error, ERROR_CONFLICT, "a difference in \"%s\"", name);
    }
    lyd_free_all(changes);
    lyd_free_all(first);
    lyd_free_all(second);
    return same;
}

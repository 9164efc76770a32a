#include "qot_model.h"

#include <stdlib.h>

#include "alloc.h"

static void init_reach(struct qot *qot)
{
    const struct profile *profile = qot->profile;
    bool by_hops = profile_counts_hops(profile);
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++)
        qot->impairment[fibre] = by_hops ? 1 : qot->graph->fibres[fibre].length_m;
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const struct format *format = &profile->formats[i];
        double reach = by_hops ? format->reach_hops : round(format->reach_km * 1000);
        qot->budget[i] = reach > 0 ? reach : HUGE_VAL;
    }
}

double qot_budget(const struct qot *qot, uint32_t format, double share)
{
    const struct format_limits *limits = &qot->limits[format];
    if (qot->profile->qot == QOT_REACH)
        return qot->budget[format];
    return (limits->noise * share * qot->headroom - limits->end_noise) / limits->scale;
}

/* What one fibre can do to a format that works, with a ROADM. */
struct hop_bounds {
    double least_noise, most_noise;
    struct distortion distortion;
};

static struct hop_bounds bounds_in_zones(const struct zones *zones, uint32_t fibre)
{
    struct hop_bounds bounds = {.least_noise = HOPELESS_NOISE};
    for (uint32_t zone = 0; zone < zones->count; zone++) {
        double noise = zones->noise[(size_t)fibre * zones->count + zone];
        bounds.least_noise = fmin(bounds.least_noise, noise);
        if (isfinite(noise))
            bounds.most_noise = fmax(bounds.most_noise, noise);
    }
    return bounds;
}

/* The noise so far, u, is between none and the format's limit. The fibre adds ase (1 + u), and its
 * nonlinear noise over (1 + u)^2, which is at least 1 - 2 u of it. */
static struct hop_bounds bounds_in_comb(const struct qot *qot, uint32_t format, uint32_t fibre)
{
    const struct hop_effect *hop = comb_table_hop(qot->combs, format, fibre);
    double limit = qot->limits[format].noise, nonlinear = hop->noise - hop->ase;
    double least = fmax(hop->noise - limit * fmax(2 * nonlinear - hop->ase, 0), hop->ase);
    struct hop_bounds bounds = {least, hop->noise + limit * hop->ase + hop->express.noise,
                                hop->distortion};
    bounds.distortion.pmd_squared += fmin(hop->add.pmd_squared, hop->express.pmd_squared);
    bounds.distortion.pdl_squared += fmin(hop->add.pdl_squared, hop->express.pdl_squared);
    return bounds;
}

static struct hop_bounds find_bounds(const struct qot *qot, uint32_t format, uint32_t fibre)
{
    if (qot->combs)
        return bounds_in_comb(qot, format, fibre);
    struct hop_bounds bounds = {qot->impairment[fibre], .most_noise = qot->impairment[fibre]};
    if (qot->zones)
        bounds = bounds_in_zones(qot->zones, fibre);
    if (qot->distortion)
        bounds.distortion = qot->distortion[fibre];
    return bounds;
}

static void init_limits(struct qot *qot)
{
    const struct profile *profile = qot->profile;
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const struct format *format = &profile->formats[i];
        struct format_limits *limits = &qot->limits[i];
        limits->noise = from_db(-format->snr_db - qot->margin_db);
        limits->scale = 1;
        limits->transmitter_noise = profile->has_modes
                                        ? osnr_to_noise(format->mode.tx_osnr_db, format->mode.gbd)
                                        : from_db(-profile->transceiver_snr_db);
        limits->end_noise = limits->transmitter_noise + qot->hop_noise;
        limits->has_penalties = mode_has_penalties(&format->mode);
        qot->detailed |= limits->has_penalties;
    }
}

static void init_distortion(struct qot *qot)
{
    const struct profile *profile = qot->profile;
    qot->end_distortion = (struct distortion){.pmd_squared = pow(profile->roadm_pmd_ps, 2),
                                              .pdl_squared = pow(profile->roadm_pdl_db, 2)};
    qot->distortion = xcalloc(qot->graph->fibre_count, sizeof *qot->distortion);
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        struct distortion *each = &qot->distortion[fibre];
        *each = qot->end_distortion;
        each->cd_ps_nm[0] = each->cd_ps_nm[1] = qot->lines[fibre].cd_ps_nm;
        each->pmd_squared +=
            pow(profile->pmd_ps_sqrt_km, 2) * qot->graph->fibres[fibre].length_m / 1000;
    }
}

static void init_gn(struct qot *qot)
{
    const struct profile *profile = qot->profile;
    bool live = profile->qot == QOT_GN_LIVE;
    qot->hop_noise = from_db(-profile->roadm_snr_db);
    qot->headroom = live ? from_db(-profile->headroom_db) : 1;
    init_limits(qot);
    if (profile->has_modes)
        init_distortion(qot);
    if (profile->band_count) {
        qot->zones = zones_create(qot->network, qot->graph, profile);
        qot->detailed = true;
    }
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        const struct line *line = &qot->lines[fibre];
        double noise = live ? line->ase_per_hz * profile->start_thz * 1e12
                            : line->worst.ase + line->worst.nonlinear;
        qot->impairment[fibre] =
            qot->zones ? bounds_in_zones(qot->zones, fibre).least_noise : qot->hop_noise + noise;
    }
}

/* Plugins know one impairment for each fibre, but each mode has a noise of its own. So a mode's
 * scale is the least ratio of its noise to the impairment. */
static void fit_scale(struct qot *qot, uint32_t format)
{
    double scale = HOPELESS_NOISE, add = HOPELESS_NOISE, drop = HOPELESS_NOISE;
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        const struct hop_effect *hop = comb_table_hop(qot->combs, format, fibre);
        if (hop->noise >= HOPELESS_NOISE)
            continue;
        scale =
            fmin(scale, bounds_in_comb(qot, format, fibre).least_noise / qot->impairment[fibre]);
        add = fmin(add, hop->add.noise);
        drop = fmin(drop, hop->drop.noise);
    }
    qot->limits[format].scale = fmax(scale, 1e-9);
    qot->limits[format].end_noise += add + drop;
}

/* The impairment is the noise of the mode that reaches furthest, so that the budget by which a
 * plugin gives up is the tightest. Another mode stands in on a fibre that does not pass that one.
 */
static double choose_impairment(const struct qot *qot, uint32_t furthest, uint32_t fibre)
{
    uint32_t count = qot->profile->format_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t format = (furthest + i) % count;
        if (comb_table_hop(qot->combs, format, fibre)->noise < HOPELESS_NOISE)
            return fmax(bounds_in_comb(qot, format, fibre).least_noise, 1e-12);
    }
    return HOPELESS_NOISE;
}

static uint32_t find_furthest_reaching(const struct qot *qot)
{
    uint32_t furthest = 0;
    double most = 0;
    for (uint32_t format = 0; format < qot->profile->format_count; format++) {
        double noise = 1e-12;
        for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++)
            noise +=
                qot->graph->present[fibre] ? comb_table_hop(qot->combs, format, fibre)->noise : 0;
        if (qot->limits[format].noise / noise > most) {
            most = qot->limits[format].noise / noise;
            furthest = format;
        }
    }
    return furthest;
}

static bool init_equipment(struct qot *qot, struct error *error)
{
    qot->combs = comb_table_create(qot->network, qot->graph, qot->profile, error);
    if (!qot->combs)
        return false;
    qot->margin_db = comb_table_plant(qot->combs)->equipment->margin_db;
    qot->detailed = true;
    init_limits(qot);
    uint32_t furthest = find_furthest_reaching(qot);
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++)
        qot->impairment[fibre] = choose_impairment(qot, furthest, fibre);
    for (uint32_t format = 0; format < qot->profile->format_count; format++)
        fit_scale(qot, format);
    return true;
}

static void find_least_distortion(struct qot *qot)
{
    struct distortion *least = &qot->least_for_metre;
    least->cd_ps_nm[0] = least->pmd_squared = qot->least_pdl_squared_for_hop = HOPELESS_NOISE;
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        double length_m = qot->graph->fibres[fibre].length_m;
        for (uint32_t i = 0; qot->graph->present[fibre] && i < qot->profile->format_count; i++) {
            struct distortion each = find_bounds(qot, i, fibre).distortion;
            least->cd_ps_nm[0] = fmin(least->cd_ps_nm[0], each.cd_ps_nm[0] / length_m);
            least->pmd_squared = fmin(least->pmd_squared, each.pmd_squared / length_m);
            qot->least_pdl_squared_for_hop = fmin(qot->least_pdl_squared_for_hop, each.pdl_squared);
        }
    }
}

static bool init_model(struct qot *qot, struct error *error)
{
    const struct profile *profile = qot->profile;
    if (profile->qot == QOT_REACH) {
        init_reach(qot);
        return true;
    }
    if (profile->qot != QOT_EQUIPMENT)
        init_gn(qot);
    else if (!init_equipment(qot, error))
        return false;
    for (uint32_t i = 0; i < profile->format_count; i++)
        qot->budget[i] = qot_budget(qot, i, 1);
    if (profile->has_modes)
        find_least_distortion(qot);
    return true;
}

bool qot_init(struct qot *qot, const struct network *network, const struct graph *graph,
              const struct profile *profile, struct error *error)
{
    *qot = (struct qot){network,
                        profile,
                        graph,
                        xcalloc(graph->fibre_count, sizeof(double)),
                        .margin_db = profile->margin_db,
                        .headroom = 1};
    if (profile->qot == QOT_GN || profile->qot == QOT_GN_LIVE || profile->crosstalk)
        qot->lines = lines_create(network, graph, profile);
    if (!init_model(qot, error))
        return false;
    for (uint32_t i = 0; i < profile->format_count; i++)
        qot->limits[i].crosstalk =
            profile->crosstalk ? from_db(profile->formats[i].crosstalk_db) : 0;
    if (profile->qot != QOT_GN_LIVE && !profile->crosstalk)
        return true;
    qot->interference = interference_create(graph, profile, qot->lines, error);
    return qot->interference != NULL;
}

void qot_free(struct qot *qot)
{
    interference_destroy(qot->interference);
    if (qot->lines)
        lines_destroy(qot->lines, qot->graph->fibre_count);
    zones_destroy(qot->zones);
    comb_table_destroy(qot->combs);
    free(qot->distortion);
    free(qot->impairment);
}

/* The nudge keeps a route that is exactly at a limit within it. */
static const double NUDGE = 1 - 1e-9;

double qot_best_share(const struct qot *qot, uint32_t format, uint64_t length_m, uint32_t hops)
{
    const struct penalty *penalties = qot->profile->formats[format].mode.penalties;
    const struct distortion *end = &qot->end_distortion;
    double length = (double)length_m * NUDGE, cd_for_metre = qot->least_for_metre.cd_ps_nm[0];

    /* Where some fibre compensates dispersion, a longer route may have less. */
    double cd = cd_for_metre >= 0 ? cd_for_metre * length : -HUGE_VAL;
    double pmd = sqrt(end->pmd_squared + qot->least_for_metre.pmd_squared * length);
    double pdl = sqrt(end->pdl_squared + qot->least_pdl_squared_for_hop * hops) * NUDGE;
    return from_db(-penalty_from(&penalties[PENALTY_CD], cd) -
                   penalty_from(&penalties[PENALTY_PMD], pmd) -
                   penalty_from(&penalties[PENALTY_PDL], pdl));
}

double qot_longest_m(const struct qot *qot, uint32_t format)
{
    const struct penalty *penalty = &qot->profile->formats[format].mode.penalties[PENALTY_CD];
    double for_metre = qot->least_for_metre.cd_ps_nm[0];
    if (!qot->limits[format].has_penalties || !penalty->count || for_metre <= 0)
        return HUGE_VAL;
    return fmax(penalty->points[penalty->count - 1].at / for_metre / NUDGE, 1);
}

/* The most that any fibre has for each unit of its impairment. */
static struct hop_bounds find_steepest(const struct qot *qot, uint32_t format)
{
    struct hop_bounds most = {0};
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        double impairment = qot->impairment[fibre];
        if (!qot->graph->present[fibre] || impairment >= HOPELESS_NOISE)
            continue;
        struct hop_bounds each = find_bounds(qot, format, fibre);
        struct distortion *steepest = &most.distortion;
        most.most_noise = fmax(most.most_noise, each.most_noise / impairment);
        steepest->cd_ps_nm[0] =
            fmin(steepest->cd_ps_nm[0], each.distortion.cd_ps_nm[0] / impairment);
        steepest->cd_ps_nm[1] =
            fmax(steepest->cd_ps_nm[1], each.distortion.cd_ps_nm[1] / impairment);
        steepest->pmd_squared =
            fmax(steepest->pmd_squared, each.distortion.pmd_squared / impairment);
        steepest->pdl_squared =
            fmax(steepest->pdl_squared, each.distortion.pdl_squared / impairment);
    }
    return most;
}

/* The most that the ends of a route add to what its fibres have. */
static struct reception find_worst_ends(const struct qot *qot, uint32_t format)
{
    if (!qot->combs)
        return (struct reception){qot->limits[format].end_noise, qot->end_distortion};
    struct roadm_effect worst = {0};
    for (uint32_t fibre = 0; fibre < qot->graph->fibre_count; fibre++) {
        const struct hop_effect *hop = comb_table_hop(qot->combs, format, fibre);
        if (hop->noise >= HOPELESS_NOISE)
            continue;
        worst.noise = fmax(worst.noise, hop->add.noise + hop->drop.noise);
        worst.pmd_squared = fmax(worst.pmd_squared, hop->drop.pmd_squared);
        worst.pdl_squared = fmax(worst.pdl_squared, hop->drop.pdl_squared);
    }
    return (struct reception){qot->limits[format].transmitter_noise + worst.noise,
                              {{0, 0}, worst.pmd_squared, worst.pdl_squared}};
}

double qot_safe_budget(const struct qot *qot, uint32_t format)
{
    double unsafe = qot->budget[format], safe = 0;
    if (!qot->detailed || unsafe <= 0)
        return unsafe;
    struct hop_bounds steepest = find_steepest(qot, format);
    const struct distortion *rate = &steepest.distortion;
    struct reception ends = find_worst_ends(qot, format);
    for (int halving = 0; halving < 40; halving++) {
        double budget = (safe + unsafe) / 2;
        struct distortion distortion = {{budget * rate->cd_ps_nm[0], budget * rate->cd_ps_nm[1]},
                                        budget * rate->pmd_squared,
                                        budget * rate->pdl_squared};
        distortion_add(&distortion, &ends.distortion);
        double penalty = mode_penalty_db(&qot->profile->formats[format].mode, &distortion);
        if (ends.noise + budget * steepest.most_noise <=
            qot->limits[format].noise * from_db(-penalty))
            safe = budget;
        else
            unsafe = budget;
    }
    return safe;
}

#include "qot.h"

#include <stdlib.h>

#include "alloc.h"

static void init_reach(struct qot *qot, const struct graph *graph)
{
    const struct profile *profile = qot->profile;
    bool by_hops = profile_counts_hops(profile);
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        qot->impairment[fibre] = by_hops ? 1 : graph->fibres[fibre].length_m;
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const struct format *format = &profile->formats[i];
        double reach = by_hops ? format->reach_hops : round(format->reach_km * 1000);
        qot->budget[i] = reach > 0 ? reach : HUGE_VAL;
    }
}

double qot_budget(const struct qot *qot, uint32_t format, double share)
{
    if (qot->profile->qot == QOT_REACH)
        return qot->budget[format];
    return qot->limits[format].noise * share * qot->headroom - qot->end_noise;
}

static void init_gn(struct qot *qot, const struct graph *graph)
{
    const struct profile *profile = qot->profile;
    bool live = profile->qot == QOT_GN_LIVE;
    qot->hop_noise = from_db(-profile->roadm_snr_db);
    qot->end_noise = from_db(-profile->transceiver_snr_db) + qot->hop_noise;
    qot->headroom = live ? from_db(-profile->headroom_db) : 1;
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++) {
        const struct line *line = &qot->lines[fibre];
        qot->impairment[fibre] =
            qot->hop_noise + (live ? line->ase_per_hz * profile->start_thz * 1e12
                                   : line->worst.ase + line->worst.nonlinear);
    }
    for (uint32_t i = 0; i < profile->format_count; i++) {
        qot->limits[i].noise = from_db(-profile->formats[i].snr_db - profile->margin_db);
        qot->budget[i] = qot_budget(qot, i, 1);
    }
}

bool qot_init(struct qot *qot, const struct network *network, const struct graph *graph,
              const struct profile *profile, struct error *error)
{
    *qot = (struct qot){network, profile, .line_count = graph->fibre_count,
                        .impairment = xcalloc(graph->fibre_count, sizeof(double))};
    if (profile->qot != QOT_REACH || profile->crosstalk)
        qot->lines = lines_create(network, graph, profile);
    (profile->qot == QOT_REACH ? init_reach : init_gn)(qot, graph);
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
    lines_destroy(qot->lines, qot->line_count);
    free(qot->impairment);
}

static double one_way_impairment(const struct qot *qot, const struct lp_route *route, uint32_t back)
{
    double sum = 0;
    for (uint32_t hop = 0; hop < route->hops; hop++)
        sum += qot->impairment[route->fibres[hop] ^ back];
    return sum;
}

double qot_impairment(const struct qot *qot, const struct lp_route *route, bool bidirectional)
{
    double there = one_way_impairment(qot, route, 0);
    double back = bidirectional ? one_way_impairment(qot, route, 1) : 0;
    return there > back ? there : back;
}

/* The noise of a channel that is alone on `line`. */
static struct gn_noise lone_noise(const struct qot *qot, const struct channel *channel,
                                  const struct line *line)
{
    double frequency = profile_center_thz(qot->profile, channel->first_slot, channel->slots) * 1e12;
    struct gn_noise noise = {.ase = line->ase_per_hz * frequency};
    for (const struct line_term *term = line->terms; term < line->terms + line->term_count; term++)
        noise.nonlinear += gn_nonlinearity(&term->span, gn_colour(frequency)) *
                           gn_own_overlap(&term->span, channel->slots * SLOT_GHZ * 1e9);
    return noise;
}

/* Sets the limits of a channel, and its accumulated noise as if it were alone. */
static void accumulate_alone(const struct qot *qot, struct channel *channel, double headroom)
{
    channel->limit = (struct accumulated_noise){
        noise_to_fixed(qot->limits[channel->format].noise * channel->noise_share * headroom),
        noise_to_fixed(qot->limits[channel->format].crosstalk)};
    if (channel->foreign)
        channel->limit = (struct accumulated_noise){UINT64_MAX, UINT64_MAX};
    channel->accumulated[0] = channel->accumulated[1] = (struct accumulated_noise){0};
    for (uint32_t back = 0; qot->profile->qot == QOT_GN_LIVE && back <= channel->bidirectional;
         back++) {
        double sum = qot->end_noise;
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            struct gn_noise noise =
                lone_noise(qot, channel, &qot->lines[channel->fibres[hop] ^ back]);
            sum += noise.ase + noise.nonlinear + qot->hop_noise;
        }
        channel->accumulated[back].noise = noise_to_fixed(sum);
    }
}

static bool within_budget(const struct qot *qot, const struct channel *channel)
{
    struct lp_route route = channel_route(channel);
    return channel->foreign || qot_impairment(qot, &route, channel->bidirectional) <=
                                   qot_budget(qot, channel->format, channel->noise_share);
}

bool qot_admits(struct qot *qot, struct channel *channel, uint64_t *steps)
{
    if (!within_budget(qot, channel))
        return false;
    if (!qot->interference)
        return true;
    accumulate_alone(qot, channel, qot->headroom);
    struct qot_violation violation = interference_try(qot->interference, channel);
    *steps += violation.steps + 4 * channel->hops;
    return !violation.victim;
}

bool qot_tolerates(struct qot *qot, struct channel *channel)
{
    if (!qot->interference)
        return true;
    accumulate_alone(qot, channel, 1);
    return !interference_try(qot->interference, channel).victim;
}

void qot_light(struct qot *qot, struct channel *channel)
{
    if (qot->interference) {
        accumulate_alone(qot, channel, 1);
        interference_light(qot->interference, channel);
    }
}

void qot_put_out(struct qot *qot, const struct channel *channel)
{
    if (qot->interference)
        interference_put_out(qot->interference, channel);
}

static double required_db(const struct qot *qot, const struct channel *channel)
{
    return qot->profile->formats[channel->format].snr_db + qot->profile->margin_db;
}

struct quality qot_quality(const struct qot *qot, const struct channel *channel)
{
    const struct profile *profile = qot->profile;
    struct quality quality = {NAN, NAN, NAN, false};
    if (profile->qot != QOT_REACH) {
        struct lp_route route = channel_route(channel);
        double noise[2] = {0};
        for (uint32_t back = 0; back <= channel->bidirectional; back++)
            noise[back] = profile->qot == QOT_GN
                              ? qot->end_noise + one_way_impairment(qot, &route, back)
                              : noise_from_fixed(channel->accumulated[back].noise);
        quality.reverse = noise[1] > noise[0];
        quality.gsnr_db = -to_db(noise[quality.reverse]);
        quality.required_db = required_db(qot, channel);
    }
    if (profile->crosstalk)
        quality.crosstalk_db = to_db(fmax(noise_from_fixed(channel->accumulated[0].crosstalk),
                                          noise_from_fixed(channel->accumulated[1].crosstalk)));
    return quality;
}

bool qot_holds(const struct qot *qot, const struct channel *channel)
{
    struct quality quality = qot_quality(qot, channel);
    if (quality.crosstalk_db > qot->profile->formats[channel->format].crosstalk_db + 1e-3)
        return false;
    return qot->profile->qot == QOT_REACH ? within_budget(qot, channel)
                                          : quality.gsnr_db >= quality.required_db - 1e-3;
}

struct fibre_noise qot_fibre_noise(const struct qot *qot, const struct channel *channel,
                                   uint32_t fibre)
{
    const struct line *line = &qot->lines[fibre];
    struct gn_noise noise = line->worst;
    if (qot->profile->qot == QOT_GN_LIVE) {
        noise = lone_noise(qot, channel, line);
        noise.nonlinear +=
            noise_from_fixed(interference_on_fibre(qot->interference, channel, fibre).noise);
    }
    return (struct fibre_noise){line->spans, noise.ase, noise.nonlinear, qot->hop_noise};
}

static void explain_reach(const struct qot *qot, const struct channel *channel, char *out,
                          size_t size)
{
    const struct format *format = &qot->profile->formats[channel->format];
    struct lp_route route = channel_route(channel);
    if (format->reach_hops)
        text_append(out, size, "has %u hops; %s reaches %u", route.hops, format->name,
                    format->reach_hops);
    else
        text_append(out, size, "is %.15g km long; %s reaches %.15g km",
                    qot_impairment(qot, &route, channel->bidirectional) / 1000, format->name,
                    format->reach_km);
}

static void explain_need(const struct qot *qot, const struct channel *channel, bool crosstalk,
                         double headroom, char *out, size_t size)
{
    const struct format *format = &qot->profile->formats[channel->format];
    double needed = required_db(qot, channel) - to_db(headroom * channel->noise_share);
    if (crosstalk)
        text_append(out, size, "; %s allows %.2f dB", format->name, format->crosstalk_db);
    else
        text_append(out, size, "; %s needs %.2f dB, of which %.2f is margin", format->name, needed,
                    needed - format->snr_db);
}

/* Tries a copy of the channel again, this time to the end of its route. */
static void explain_violation(const struct qot *qot, const struct channel *channel, char *out,
                              size_t size)
{
    struct channel *copy = xmemdup(channel, sizeof *channel + channel->hops * sizeof(uint32_t));
    accumulate_alone(qot, copy, qot->headroom);
    struct accumulated_noise limit = copy->limit;
    copy->limit = (struct accumulated_noise){UINT64_MAX, UINT64_MAX};
    struct qot_violation violation = interference_try(qot->interference, copy);
    text_append(out, size, "at slot %u of core %u ", copy->first_slot, copy->core);
    const struct channel *victim = violation.victim;
    if (victim) {
        text_append(out, size, "would give the lightpath from %s to %s at slot %u ",
                    network_fibre_start(qot->network, victim->fibres[0]),
                    network_fibre_end(qot->network, victim->fibres[victim->hops - 1]),
                    victim->first_slot);
    } else {
        const struct accumulated_noise *ways = copy->accumulated;
        violation.accumulated.noise = ways[ways[1].noise > ways[0].noise].noise;
        violation.accumulated.crosstalk = ways[ways[1].crosstalk > ways[0].crosstalk].crosstalk;
        violation.by_crosstalk = violation.accumulated.crosstalk > limit.crosstalk;
        text_append(out, size, "has ");
    }
    if (violation.by_crosstalk)
        text_append(out, size, "crosstalk of %.2f dB",
                    to_db(noise_from_fixed(violation.accumulated.crosstalk)));
    else
        text_append(out, size, "a GSNR of %.2f dB",
                    -to_db(noise_from_fixed(violation.accumulated.noise)));
    explain_need(qot, victim ? victim : channel, violation.by_crosstalk, victim ? 1 : qot->headroom,
                 out, size);
    free(copy);
}

void qot_explain(const struct qot *qot, const struct channel *channel, bool placed, char *out,
                 size_t size)
{
    struct lp_route route = channel_route(channel);
    if (placed && qot->interference && within_budget(qot, channel)) {
        explain_violation(qot, channel, out, size);
    } else if (qot->profile->qot == QOT_REACH) {
        explain_reach(qot, channel, out, size);
    } else {
        text_append(out, size, "has a GSNR of %s%.2f dB",
                    qot->profile->qot == QOT_GN ? "" : "at most ",
                    -to_db(qot->end_noise + qot_impairment(qot, &route, channel->bidirectional)));
        explain_need(qot, channel, false, qot->headroom, out, size);
    }
}

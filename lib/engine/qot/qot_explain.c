#include "qot_explain.h"

#include <stdlib.h>

#include "alloc.h"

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
                         double headroom, double penalty_db, char *out, size_t size)
{
    const struct format *format = &qot->profile->formats[channel->format];
    double margin = qot->margin_db - to_db(headroom * channel->noise_share);
    if (crosstalk) {
        text_append(out, size, "; %s allows %.2f dB", format->name, format->crosstalk_db);
        return;
    }
    text_append(out, size, "; %s needs %.2f dB, of which %.2f is margin", format->name,
                format->snr_db + margin + penalty_db, margin);
    if (penalty_db >= 0.005)
        text_append(out, size, " and %.2f is penalty", penalty_db);
}

/* Tries a copy of the channel again, this time to the end of its route. */
static void explain_violation(const struct qot *qot, const struct channel *channel, char *out,
                              size_t size)
{
    struct channel *copy = xmemdup(channel, sizeof *channel + channel->hops * sizeof(uint32_t));
    qot_accumulate_alone(qot, copy, qot->headroom);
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
    const struct channel *sufferer = victim ? victim : copy;
    explain_need(qot, sufferer, violation.by_crosstalk, victim ? 1 : qot->headroom,
                 sufferer->foreign ? 0 : qot_quality(qot, sufferer).penalty_db, out, size);
    free(copy);
}

static void explain_distortion(const struct format *format, const struct distortion *distortion,
                               char *out, size_t size)
{
    for (enum penalty_kind kind = 0; kind < PENALTY_KINDS; kind++) {
        const struct penalty *penalty = &format->mode.penalties[kind];
        const struct penalty_name *named = &penalty_names[kind];
        double value = distortion_of(distortion, kind);
        if (kind == PENALTY_CD && isfinite(penalty_at(penalty, value)))
            value = distortion->cd_ps_nm[value == distortion->cd_ps_nm[0]];
        if (isfinite(penalty_at(penalty, value)))
            continue;
        text_append(out, size, "has a %s of %.*f %s; %s bears from %.15g to %.15g", named->name,
                    kind == PENALTY_CD ? 0 : 2, value, named->unit, format->name,
                    fmin(penalty->points[0].at, 0), penalty->points[penalty->count - 1].at);
        return;
    }
}

static void explain_signal(const struct qot *qot, const struct channel *channel, bool placed,
                           char *out, size_t size)
{
    struct signal_query query = qot_query(channel, placed);
    struct route_signal signal = route_signal(qot, &query, false);
    if (channel->bidirectional) {
        struct route_signal back = route_signal(qot, &query, true);
        if (back.noise * penalty_share(signal.penalty_db) >
            signal.noise * penalty_share(back.penalty_db))
            signal = back;
    }
    if (isinf(signal.penalty_db)) {
        explain_distortion(&qot->profile->formats[channel->format], &signal.distortion, out, size);
        return;
    }
    if (signal.noise >= HOPELESS_NOISE) {
        text_append(out, size, "%s",
                    qot->zones ? "has no band that all its links have" : "lets no signal through");
        return;
    }
    if (qot->zones && placed)
        text_append(out, size, "at slot %u ", channel->first_slot);
    bool is_bound = qot->profile->qot == QOT_GN_LIVE || (qot->zones && !placed);
    text_append(out, size, "has a GSNR of %s%.2f dB", is_bound ? "at most " : "",
                -to_db(signal.noise));
    explain_need(qot, channel, false, qot->headroom, signal.penalty_db, out, size);
}

void qot_explain(const struct qot *qot, const struct channel *channel, bool placed, char *out,
                 size_t size)
{
    if (placed && qot->interference && qot_works_alone(qot, channel, &(uint64_t){0}))
        explain_violation(qot, channel, out, size);
    else if (qot->profile->qot == QOT_REACH)
        explain_reach(qot, channel, out, size);
    else
        explain_signal(qot, channel, placed, out, size);
}

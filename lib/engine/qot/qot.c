#include "qot.h"

struct signal_query qot_query(const struct channel *channel, bool placed)
{
    struct signal_query query = {channel_route(channel), .format = channel->format};
    if (placed)
        query.slots = (struct slot_range){channel->first_slot,
                                          channel->first_slot + channel->slots + channel->shifted};
    return query;
}

/* The noise of a channel that is alone on `line`. */
static struct gn_noise lone_noise(const struct qot *qot, const struct channel *channel,
                                  const struct line *line)
{
    double frequency = channel_center_thz(channel, qot->profile) * 1e12;
    struct gn_noise noise = {.ase = line->ase_per_hz * frequency};
    for (const struct line_term *term = line->terms; term < line->terms + line->term_count; term++)
        noise.nonlinear += gn_nonlinearity(&term->span, gn_colour(frequency)) *
                           gn_own_overlap(&term->span, channel->slots * SLOT_GHZ * 1e9);
    return noise;
}

/* Of its worse direction. */
static double penalty_of(const struct qot *qot, const struct channel *channel)
{
    if (channel->foreign || !qot->limits[channel->format].has_penalties)
        return 0;
    struct signal_query query = qot_query(channel, true);
    double there = route_signal(qot, &query, false).penalty_db;
    return channel->bidirectional ? fmax(there, route_signal(qot, &query, true).penalty_db) : there;
}

void qot_accumulate_alone(const struct qot *qot, struct channel *channel, double headroom)
{
    const struct format_limits *limits = &qot->limits[channel->format];
    double limit = limits->noise * channel->noise_share * headroom;
    if (qot->profile->qot == QOT_GN_LIVE)
        limit *= penalty_share(penalty_of(qot, channel));
    channel->limit =
        (struct accumulated_noise){noise_to_fixed(limit), noise_to_fixed(limits->crosstalk)};
    if (channel->foreign)
        channel->limit = (struct accumulated_noise){UINT64_MAX, UINT64_MAX};
    channel->accumulated[0] = channel->accumulated[1] = (struct accumulated_noise){0};
    for (uint32_t back = 0; qot->profile->qot == QOT_GN_LIVE && back <= channel->bidirectional;
         back++) {
        double sum = limits->end_noise;
        for (uint32_t hop = 0; hop < channel->hops; hop++) {
            struct gn_noise noise =
                lone_noise(qot, channel, &qot->lines[channel->fibres[hop] ^ back]);
            sum += noise.ase + noise.nonlinear + qot->hop_noise;
        }
        channel->accumulated[back].noise = noise_to_fixed(sum);
    }
}

bool qot_works_alone(const struct qot *qot, const struct channel *channel, uint64_t *steps)
{
    struct lp_route route = channel_route(channel);
    if (channel->foreign)
        return true;
    if (qot_impairment(qot, &route, channel->bidirectional) >
        qot_budget(qot, channel->format, channel->noise_share))
        return false;
    if (!qot->detailed)
        return true;
    struct signal_query query = qot_query(channel, true);
    bool works = route_signal_works(qot, &query, channel->bidirectional, channel->noise_share);
    *steps += query.steps + channel->hops;
    return works;
}

bool qot_admits(struct qot *qot, struct channel *channel, uint64_t *steps)
{
    if (!qot_works_alone(qot, channel, steps))
        return false;
    if (!qot->interference)
        return true;
    qot_accumulate_alone(qot, channel, qot->headroom);
    struct qot_violation violation = interference_try(qot->interference, channel);
    *steps += violation.steps + 4 * channel->hops;
    return !violation.victim;
}

bool qot_tolerates(struct qot *qot, struct channel *channel)
{
    if (!qot->interference)
        return true;
    qot_accumulate_alone(qot, channel, 1);
    return !interference_try(qot->interference, channel).victim;
}

void qot_light(struct qot *qot, struct channel *channel)
{
    if (qot->interference) {
        qot_accumulate_alone(qot, channel, 1);
        interference_light(qot->interference, channel);
    }
}

void qot_put_out(struct qot *qot, const struct channel *channel)
{
    if (qot->interference)
        interference_put_out(qot->interference, channel);
}

static struct quality quality_of_way(const struct qot *qot, const struct channel *channel,
                                     bool back)
{
    struct signal_query query = qot_query(channel, true);
    struct route_signal signal = route_signal(qot, &query, back);
    if (qot->profile->qot == QOT_GN_LIVE)
        signal.noise = noise_from_fixed(channel->accumulated[back].noise);
    double threshold = qot->profile->formats[channel->format].snr_db;
    return (struct quality){-to_db(signal.noise),
                            threshold + qot->margin_db + signal.penalty_db,
                            signal.penalty_db,
                            signal.distortion,
                            NAN,
                            back};
}

struct quality qot_quality(const struct qot *qot, const struct channel *channel)
{
    const struct profile *profile = qot->profile;
    struct quality quality = {NAN, NAN, NAN, .crosstalk_db = NAN};
    if (profile->qot != QOT_REACH)
        quality = quality_of_way(qot, channel, false);
    if (profile->qot != QOT_REACH && channel->bidirectional) {
        struct quality back = quality_of_way(qot, channel, true);
        if (back.gsnr_db - back.penalty_db < quality.gsnr_db - quality.penalty_db)
            quality = back;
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
    return qot->profile->qot == QOT_REACH ? qot_works_alone(qot, channel, &(uint64_t){0})
                                          : quality.gsnr_db >= quality.required_db - 1e-3;
}

static struct gn_noise gn_fibre_noise(const struct qot *qot, const struct channel *channel,
                                      uint32_t fibre, uint32_t zone)
{
    const struct line *line = &qot->lines[fibre];
    if (qot->zones)
        return qot->zones->parts[(size_t)fibre * qot->zones->count + zone];
    if (qot->profile->qot != QOT_GN_LIVE)
        return line->worst;
    struct gn_noise noise = lone_noise(qot, channel, line);
    noise.nonlinear +=
        noise_from_fixed(interference_on_fibre(qot->interference, channel, fibre).noise);
    return noise;
}

/* The total is what a receiver would get if the route ended there. */
static struct fibre_noise
equipment_fibre_noise(const struct qot *qot, const struct channel *channel, uint32_t hop, bool back)
{
    const struct hop_effect *effect =
        comb_table_hop(qot->combs, channel->format, channel->fibres[hop] ^ back);
    struct signal_query so_far = {{channel->fibres, hop + 1}, .format = channel->format};
    if (back)
        so_far.route = (struct lp_route){channel->fibres + hop, channel->hops - hop};
    return (struct fibre_noise){effect->spans, effect->ase, effect->noise - effect->ase,
                                route_signal(qot, &so_far, back).noise};
}

void qot_trace(const struct qot *qot, const struct channel *channel, bool back,
               struct fibre_noise *noise)
{
    struct signal_query query = qot_query(channel, true);
    uint32_t zone = route_signal(qot, &query, back).zone;
    double total = qot->limits[channel->format].end_noise;
    for (uint32_t step = 0; step < channel->hops; step++) {
        uint32_t hop = back ? channel->hops - 1 - step : step, fibre = channel->fibres[hop] ^ back;
        if (qot->combs) {
            noise[hop] = equipment_fibre_noise(qot, channel, hop, back);
            continue;
        }
        struct gn_noise own = gn_fibre_noise(qot, channel, fibre, zone);
        total += own.ase + own.nonlinear + qot->hop_noise;
        noise[hop] = (struct fibre_noise){qot->lines[fibre].spans, own.ase, own.nonlinear, total};
    }
}

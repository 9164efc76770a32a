#include "route_signal.h"

#include <string.h>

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

static double penalty_db(const struct qot *qot, uint32_t format,
                         const struct distortion *distortion)
{
    if (!qot->limits[format].has_penalties)
        return 0;
    return mode_penalty_db(&qot->profile->formats[format].mode, distortion);
}

static struct distortion sum_distortion(const struct qot *qot, const struct lp_route *route,
                                        bool back)
{
    struct distortion sum = qot->end_distortion;
    for (uint32_t hop = 0; qot->distortion && hop < route->hops; hop++)
        distortion_add(&sum, &qot->distortion[route->fibres[hop] ^ back]);
    return sum;
}

/* The worst zone that the slots touch, or without slots the best of all. */
static double noise_in_zones(const struct zones *zones, const struct signal_query *query, bool back,
                             uint32_t *chosen)
{
    bool any = query->slots.first >= query->slots.end;
    uint32_t first = any ? 0 : query->slots.first / ZONE_SLOTS;
    uint32_t end = any ? zones->count : (query->slots.end - 1) / ZONE_SLOTS + 1;
    double sums[MOST_ZONES];
    *chosen = first < zones->count ? first : 0;
    if (end > zones->count || first >= end)
        return HUGE_VAL;
    zones_sum(zones, &query->route, back, first, end, sums);
    for (uint32_t zone = first + 1; zone < end; zone++) {
        if (any ? sums[zone] < sums[*chosen] : sums[zone] > sums[*chosen])
            *chosen = zone;
    }
    return sums[*chosen];
}

struct route_signal route_signal(const struct qot *qot, struct signal_query *query, bool back)
{
    const struct format_limits *limits = &qot->limits[query->format];
    struct route_signal signal = {0};
    if (qot->combs) {
        struct reception reception =
            comb_table_receive(qot->combs, query->format, &query->route, back, &query->steps);
        signal.noise = limits->transmitter_noise + reception.noise;
        signal.distortion = reception.distortion;
    } else {
        signal.noise =
            limits->end_noise + (qot->zones ? noise_in_zones(qot->zones, query, back, &signal.zone)
                                            : one_way_impairment(qot, &query->route, back));
        signal.distortion = sum_distortion(qot, &query->route, back);
    }
    signal.penalty_db = penalty_db(qot, query->format, &signal.distortion);
    return signal;
}

static double noise_limit(const struct qot *qot, uint32_t format, double share, double penalty)
{
    return qot->limits[format].noise * share * qot->headroom * penalty_share(penalty);
}

bool route_signal_works(const struct qot *qot, struct signal_query *query, bool bidirectional,
                        double share)
{
    for (uint32_t back = 0; back <= bidirectional; back++) {
        struct route_signal signal = route_signal(qot, query, back);
        if (signal.noise > noise_limit(qot, query->format, share, signal.penalty_db))
            return false;
    }
    return true;
}

bool route_signal_find_slots(const struct qot *qot, const struct signal_query *query,
                             bool bidirectional, double share, uint64_t *mask)
{
    const struct zones *zones = qot->zones;
    double end_noise = qot->limits[query->format].end_noise;
    uint64_t working = UINT64_MAX; /* by zone */
    for (uint32_t back = 0; back <= bidirectional; back++) {
        struct distortion distortion = sum_distortion(qot, &query->route, back);
        double limit =
            noise_limit(qot, query->format, share, penalty_db(qot, query->format, &distortion));
        double sums[MOST_ZONES];
        zones_sum(zones, &query->route, back, 0, zones->count, sums);
        uint64_t within = 0;
        for (uint32_t zone = 0; zone < zones->count; zone++)
            within |= (uint64_t)(end_noise + sums[zone] <= limit) << zone;
        working &= within;
    }
    _Static_assert(ZONE_SLOTS == 32, "a word of the mask holds two zones");
    for (uint32_t word = 0; 64 * word < qot->graph->slots; word++) {
        uint64_t pair = working >> 2 * word;
        mask[word] = (pair & 1) * UINT32_MAX | (pair >> 1 & 1) * UINT32_MAX << 32;
    }
    return working != 0;
}

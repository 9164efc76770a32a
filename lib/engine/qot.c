#include "qot.h"

#include <math.h>
#include <stdlib.h>

#include "alloc.h"

void qot_init(struct qot *qot, const struct graph *graph, const struct profile *profile)
{
    bool by_hops = profile_counts_hops(profile);
    qot->profile = profile;
    qot->impairment = xcalloc(graph->fibre_count, sizeof *qot->impairment);
    for (uint32_t fibre = 0; fibre < graph->fibre_count; fibre++)
        qot->impairment[fibre] = by_hops ? 1 : graph->fibres[fibre].length_m;
    for (uint32_t i = 0; i < profile->format_count; i++) {
        const struct format *format = &profile->formats[i];
        double reach = by_hops ? format->reach_hops : round(format->reach_km * 1000);
        qot->budget[i] = reach > 0 ? reach : (double)INFINITY;
    }
}

void qot_free(struct qot *qot)
{
    free(qot->impairment);
}

double qot_impairment(const struct qot *qot, const struct lp_route *route, bool bidirectional)
{
    double worst = 0;
    for (uint32_t back = 0; back <= bidirectional; back++) {
        double sum = 0;
        for (uint32_t hop = 0; hop < route->hops; hop++)
            sum += qot->impairment[route->fibres[hop] ^ back];
        worst = sum > worst ? sum : worst;
    }
    return worst;
}

bool qot_admits(const struct qot *qot, const struct channel *channel)
{
    struct lp_route route = channel_route(channel);
    return qot_impairment(qot, &route, channel->bidirectional) <= qot->budget[channel->format];
}

void qot_explain(const struct qot *qot, const struct channel *channel, char *out, size_t size)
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
